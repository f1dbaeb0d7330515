/* The reading half of the Kafka log; see log.h. */
#pragma once

#include "common/adapters/kafka/client.h"

struct consumer *consumer_new(const struct kafka_options *options, const struct kafka_role *role,
                              int32_t partition_count, struct error *error);
void consumer_free(struct consumer *consumer);

MUST_USE bool consumer_poll(struct consumer *consumer, int64_t wait_ms, struct batch *batch,
                            struct error *error);
MUST_USE bool consumer_rewind(struct consumer *consumer, struct origin origin, struct error *error);

/* Goes back to the committed offsets. False if it is beyond repair and must be replaced. */
MUST_USE bool consumer_reset(struct consumer *consumer);

/* Sets the position of each surveyed partition that it owns. */
void consumer_add_positions(struct consumer *consumer, struct survey *survey);

/* The caller destroys the list. */
rd_kafka_topic_partition_list_t *consumer_offsets(const struct consumer *consumer,
                                                  struct checkpoints checkpoints);
void consumer_commit(struct consumer *consumer, const rd_kafka_topic_partition_list_t *offsets,
                     bool waits);

/* The generation that gave it its partitions, by which brokers fence it; NULL if it lost them. */
const rd_kafka_consumer_group_metadata_t *consumer_generation(const struct consumer *consumer);
