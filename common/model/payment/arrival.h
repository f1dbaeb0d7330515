/*
 * One number that orders all messages by their arrival at ingress:
 *
 *     | ingress time in ms: 41 bits | partition: 10 bits | count within that ms: 12 bits |
 *
 * with time counted from 2020. The statuses that one group status stands for share an arrival;
 * nothing else does.
 */
#pragma once

#include "common/base/memory.h"

#include <stdbool.h>
#include <stdint.h>

#define ARRIVAL_EPOCH_MS INT64_C(1577836800000)
#define ARRIVAL_MS_MAX ((INT64_C(1) << 41) - 2)

enum {
    ARRIVAL_PARTITIONS_MAX = 1 << 10,
    ARRIVAL_COUNT_MAX = (1 << 12) - 1,
};

static inline int64_t arrival_time_ms(int64_t arrival)
{
    return (arrival >> 22) + ARRIVAL_EPOCH_MS;
}

/* The first arrival at `ingress_ms` on a partition. */
static inline int64_t arrival_first(int64_t ingress_ms, int32_t partition)
{
    int64_t elapsed_ms = MIN(MAX(ingress_ms, ARRIVAL_EPOCH_MS) - ARRIVAL_EPOCH_MS, ARRIVAL_MS_MAX);
    return elapsed_ms << 22 | (int64_t)partition << 12;
}

/* The arrival after `previous` on the same partition. A full millisecond borrows from the next. */
static inline int64_t arrival_next(int64_t previous, int64_t ingress_ms, int32_t partition)
{
    bool full = (previous & ARRIVAL_COUNT_MAX) == ARRIVAL_COUNT_MAX;
    int64_t following =
        full ? arrival_first(arrival_time_ms(previous) + 1, partition) : previous + 1;
    return MAX(following, arrival_first(ingress_ms, partition));
}
