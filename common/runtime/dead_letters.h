/* Refused input goes to the dead-letters topic, with its bytes, its origin and the reason. */
#pragma once

#include "common/model/payment/refusal.h"
#include "common/runtime/stage.h"

enum {
    /* A record can have thousands of bad transactions. Its first letter always has its bytes. */
    REPEATED_BYTES_MAX = 1024 * 1024
};

/* What is known of a refused record, or of one transaction in it. */
struct refused {
    enum refusal refusal;
    struct text reason;
    int32_t position; /* -1 for the whole record */
    struct text tenant;
    struct text message_id;
};

MUST_USE bool dead_letter_send(struct stage_context *context, const struct record *record,
                               const struct refused *refused, struct error *error);

/* The record's traceparent header, if it is fit to pass on. */
struct text record_traceparent(const struct record *record);
