/* The records on Doria's topics, beyond payment.h and evaluation.h. schemas/ explains them. */
#pragma once

#include "common/model/verdict/evaluation.h"

/* How far one ingress partition, a source, has been forwarded. */
struct watermark {
    uint32_t source;
    int64_t through_ms;
    int64_t dated_ms;
};

struct progress_report {
    uint32_t source_count;
    struct watermark *watermarks;
    size_t watermark_count;
};

/* When a payment may be judged; see watermarks.h. */
struct readiness {
    int64_t ready_ms;
    int64_t patient_ms;
};

struct rule_request {
    bool is_progress;
    struct progress_report progress; /* that, or the rest */
    enum side side;
    struct text payment; /* encoded, here and below: it passes through every stage untouched */
    struct readiness readiness;
};

struct partial_result {
    enum side side;
    struct text payment;
    struct rule_result *results;
    size_t result_count;
    struct caveats caveats;
};

struct scored_payment {
    struct text payment;
    struct results results;
};

struct dead_letter {
    struct text code;
    struct text reason;
    struct text topic;
    struct origin origin;
    int32_t position;
    int64_t received_ms;
    struct text tenant;
    struct text message_id;
    struct text key;
    struct text tenant_header;
    struct text traceparent;
    struct text value;
    int64_t value_size;
    struct text time_zone_header;
};
