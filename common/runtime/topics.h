/* Doria's topics. Each is called <namespace>.<name> unless a setting says otherwise. */
#pragma once

#include "common/base/text.h"

#define TOPIC_TABLE(X)                            \
    X(TOPIC_INGRESS, "ingress")                   \
    X(TOPIC_RULE_REQUESTS, "rule-requests")       \
    X(TOPIC_RULE_RESULTS, "rule-results")         \
    X(TOPIC_TYPOLOGY_RESULTS, "typology-results") \
    X(TOPIC_EVALUATIONS, "evaluations")           \
    X(TOPIC_ALERTS, "alerts")                     \
    X(TOPIC_INTERDICTIONS, "interdictions")       \
    X(TOPIC_DEAD_LETTERS, "dead-letters")

enum topic {
#define X(constant, name) constant,
    TOPIC_TABLE(X)
#undef X
};

enum {
    TOPICS = TOPIC_DEAD_LETTERS + 1,
    /* Twice what ingest accepts, so that an oversized record is refused with a reason. */
    INGRESS_RECORD_BYTES_MAX = 32 * 1024 * 1024,
    RECORD_BYTES_MAX = INGRESS_RECORD_BYTES_MAX + 1024 * 1024, /* a dead letter of one */
};

const char *topic_name(enum topic topic);

/* Whether a setting can give each tenant its own copy of this topic. */
bool topic_is_per_tenant(enum topic topic);

/* The partition that Kafka's Java client would choose: murmur2. */
int32_t topic_partition_of(struct text key, int32_t partition_count);
