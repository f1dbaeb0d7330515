/*
 * A fleet of the real stages on the memory log and store, with a coordinator for its groups and a
 * schedule that crashes, pauses, fails, adds and removes workers.
 */
#pragma once

#include "common/adapters/memory/memory_log.h"
#include "common/runtime/stage.h"
#include "tests/simulation/faulty.h"
#include "tests/simulation/workload.h"

enum {
    MAPS = 2 /* one at first, and one that is activated in mid-stream */
};

struct scenario {
    const struct text *bundles;
    const struct workload *workload;
    struct stage_settings settings;
    int32_t partition_count;
    size_t activation; /* the second map becomes active just before this delivery */
    enum sabotage sabotage;
};

struct fault_tally {
    int64_t crashes;
    int64_t pauses;
    int64_t failures;
    int64_t rebalances;
};

struct world *world_new(const struct scenario *scenario, struct random *random,
                        struct fault_tally *tally);
void world_free(struct world *world);

/* Delivers the workload amid faults, then lets the fleet come to rest. Fails if it never does. */
MUST_USE bool world_run(struct world *world, struct error *error);

const struct memory_broker *world_broker(const struct world *world);
