/*
 * The log in memory, for replays and simulations. Each topic has one group, whose coordinator is
 * the caller. Nothing here blocks.
 */
#pragma once

#include "common/base/clock.h"
#include "common/base/random.h"
#include "common/runtime/log.h"

struct memory_broker *memory_broker_new(const struct clock *clock, int32_t partition_count);
void memory_broker_free(struct memory_broker *broker);

void memory_broker_append(struct memory_broker *broker, const struct outgoing *outgoing);

struct records {
    const struct record *items;
    size_t count;
};

/* What a partition holds. Valid until the broker next changes. */
struct records memory_broker_records(const struct memory_broker *broker, enum topic topic,
                                     int32_t partition);
int64_t memory_broker_committed(const struct memory_broker *broker, enum topic topic,
                                int32_t partition);

/* Drops every record; offsets go on. Readers must have no more use for them. */
void memory_broker_discard(struct memory_broker *broker);

/* With `whim`, each poll returns an arbitrary share of what each partition has. */
struct log *memory_log_new(struct memory_broker *broker, enum topic input, bool is_transactional,
                           struct random *whim);

/* These take effect at the next poll, as a real group's would. Assigning fences the last owner. */
void memory_log_assign(struct log *log, const int32_t *partitions, size_t count);
void memory_log_revoke(struct log *log, enum membership how);
