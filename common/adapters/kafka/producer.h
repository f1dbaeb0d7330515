/* The writing half of the Kafka log; see log.h. After any failure it must be replaced. */
#pragma once

#include "common/adapters/kafka/client.h"

/* A `transactional_id` that was in use before aborts whatever its last user left open. */
struct producer *producer_new(const struct kafka_options *options, const char *role,
                              const char *transactional_id, struct error *error);
void producer_free(struct producer *producer);

/* Its connections are never parked in a long fetch, so other requests go through it too. */
struct client *producer_client(struct producer *producer);

MUST_USE bool producer_send(struct producer *producer, const struct outgoing *outgoing,
                            struct error *error);
MUST_USE bool producer_flush(struct producer *producer, struct error *error);
MUST_USE bool producer_commit(struct producer *producer,
                              const rd_kafka_topic_partition_list_t *offsets,
                              const rd_kafka_consumer_group_metadata_t *group, struct error *error);

/* The brokers' clock, from the append times in their acknowledgements; ours until it is known. */
int64_t producer_now_ms(const struct producer *producer);
bool producer_knows_time(const struct producer *producer);
