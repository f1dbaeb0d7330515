/* The log on Kafka, and its topics' administration. librdkafka is used only in this folder. */
#pragma once

#include "common/base/logger.h"
#include "common/runtime/log.h"

#include <stdatomic.h>

enum {
    KAFKA_PATIENCE_MS = 10000 /* with an outage, where there is no stop flag */
};

struct kafka_property {
    const char *name;
    const char *value;
};

/* All borrowed, for as long as anything made with it lives. */
struct kafka_options {
    const char *brokers;
    const char *name_space;
    const char *topics[TOPICS];
    bool tenant_topics;                      /* outputs go to <topic>-<tenant>, made on first use */
    const struct kafka_property *properties; /* the user's; they override our defaults */
    size_t property_count;
    const struct logger *logger;
    /* For a worker: outages are waited out until this is set. With NULL, they soon fail. */
    const atomic_bool *stop;
    atomic_bool *is_away; /* if not NULL, set while no broker answers */
};

enum kafka_reading {
    KAFKA_READ_NOTHING,
    KAFKA_READ_IN_GROUP,
    KAFKA_READ_FROM_START, /* alone, every partition, committing nothing */
    KAFKA_READ_FROM_END,
};

struct kafka_role {
    const char *name; /* the client's and, after the namespace, the group's */
    enum kafka_reading reading;
    enum topic input;
    bool is_transactional;
    int64_t fetch_interval_ms; /* 0 to fetch each record as soon as it is written */
};

/* NULL if the options are wrong or the input topic does not exist. */
struct log *kafka_log_new(const struct kafka_options *options, const struct kafka_role *role,
                          struct error *error);

struct topic_shape {
    int32_t partitions;
    int32_t replicas; /* -1 for the brokers' default */
};

/* Creates those that are missing, and logs that. Leaves the others as they are. */
MUST_USE bool kafka_create_topics(const struct kafka_options *options, struct topic_shape shape,
                                  struct error *error);

/* <topic>-<tenant>, with all but letters, digits and hyphens spelled as _ and two hex digits. */
const char *kafka_tenant_topic(const char *topic, struct text tenant, struct arena *arena);
