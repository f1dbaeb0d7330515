/* What the producer, the consumer and administration share. Not for use outside this folder. */
#pragma once

#include "common/adapters/kafka/kafka.h"

#include <librdkafka/rdkafka.h>

enum {
    KAFKA_ATTEMPT_MS = 1000, /* one try of something that is repeated through an outage */
};

/* The first member of whatever owns a handle, which librdkafka passes to its callbacks. */
struct client {
    const struct kafka_options *options;
    rd_kafka_t *handle;
    struct error last_trouble; /* the cause to give when something times out */
};

/* Takes `conf`, which has the caller's callbacks. `defaults` ends with a NULL name. */
MUST_USE bool client_open(struct client *client, rd_kafka_type_t type, rd_kafka_conf_t *conf,
                          const char *role, const struct kafka_property *defaults,
                          struct error *error);

/* After an attempt that timed out: true to try again, false with the reason to give up. */
MUST_USE bool client_keeps_waiting(struct client *client, int64_t started_ms, const char *operation,
                                   struct error *error);
void client_note_answer(struct client *client, bool answered);

/* `*count` is 0 if there is no such topic. */
MUST_USE bool client_count_partitions(struct client *client, const char *topic, int32_t *count,
                                      struct error *error);
/* The same, where that is a failure. */
MUST_USE bool client_require_topic(struct client *client, const char *topic, int32_t *count,
                                   struct error *error);

/* In topics.c. Succeeds if it exists already. */
MUST_USE bool client_create_topic(struct client *client, enum topic topic, const char *name,
                                  struct topic_shape shape, struct error *error);
