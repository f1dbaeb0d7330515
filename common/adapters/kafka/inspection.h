/* Looks at topics and consumer groups from outside. It joins no group and moves no offset. */
#pragma once

#include "common/adapters/kafka/kafka.h"

enum {
    /* Up to this many offsets of a partition are read, so that transaction markers do not count. */
    BACKLOG_COUNTED_MAX = 2000
};

/* Where a topic's partitions ended when it was first looked at. Zeroed, that is still to come. */
struct end_offsets {
    ARRAY(int64_t) ends;
};

struct backlog {
    enum topic topic;
    const char *role; /* whose group reads it; NULL for all that the topic still holds */
    struct end_offsets *end_offsets; /* if not NULL, nothing beyond it counts */

    int64_t members;
    bool is_rebalancing;
    int64_t records;   /* past the committed offsets */
    int64_t oldest_ms; /* when the oldest of them was appended; INT64_MAX if there is none */
    bool is_estimate;  /* some were counted by their offsets alone */
};

struct inspection {
    int32_t partition_counts[TOPICS]; /* 0 for a topic that does not exist */
    bool ingress_has_producer_times;  /* false too where the topic's settings may not be read */
    struct backlog *backlogs;         /* the caller's, each of another topic */
    size_t backlog_count;
};

/* Never waits out an outage: each request gets `timeout_ms`, and the first failure is the end. */
MUST_USE bool kafka_inspect(const struct kafka_options *options, int64_t timeout_ms,
                            struct inspection *inspection, struct error *error);
