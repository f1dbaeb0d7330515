/* One seed's traffic: the messages in order of date, and when and where each reaches ingress. */
#pragma once

#include "common/base/random.h"
#include "common/runtime/log.h"

struct delivery {
    int64_t at_ms; /* from the start */
    size_t sequence;
    int32_t partition;
    struct text key;
    struct text document;
    struct text message_id; /* empty for a resend or a bad record */
    bool is_bad;            /* it must end as a dead letter */
};

struct workload {
    ARRAY(struct text) chronological;  /* the good messages, each once */
    ARRAY(struct delivery) deliveries; /* in order of time */
    struct arena arena;
};

/*
 * Keeps within what guarantee 3 covers: no message is more than `grace_ms` late for its date, and
 * those whose joins depend on their order share a partition. Half of the workloads are untidy.
 */
void workload_init(struct workload *workload, struct random *random, int32_t partition_count,
                   int64_t grace_ms);
void workload_fini(struct workload *workload);
