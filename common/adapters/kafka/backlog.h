/* Counts the records between two offsets by reading them. Not for use outside this folder. */
#pragma once

#include "common/adapters/kafka/inspection.h"

struct span {
    struct backlog *backlog;
    int32_t partition;
    int64_t start;
    int64_t end;
    int64_t records;
    bool is_done;
};

/* Adds each span to its backlog. What is too long, or not read in time, counts by its offsets. */
MUST_USE bool backlogs_measure(const struct kafka_options *options, struct span *spans,
                               size_t count, int64_t timeout_ms, struct error *error);
