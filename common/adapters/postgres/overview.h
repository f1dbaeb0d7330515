/* The state of the database at a glance, for operators. */
#pragma once

#include "common/adapters/postgres/identity_move.h"
#include "common/adapters/postgres/retention.h"
#include "common/base/arena.h"
#include "common/model/payment/caveats.h"
#include "common/model/payment/unjudged.h"

struct active_map {
    struct text tenant;
    struct text cfg;
    struct text bundle;
    int64_t activated_ms;
};

struct unjudged_count {
    int64_t messages;
    struct text tenant; /* of one of them */
};

struct overview {
    struct active_map *maps; /* by tenant */
    size_t map_count;
    int64_t waiting_statuses;
    int64_t evaluations; /* this and the next three are of recent rows */
    int64_t caveats[CAVEAT_COUNT];
    struct unjudged_count unjudged[UNJUDGED_COUNT];
    struct unjudged_count unjudged_caveats[CAVEAT_COUNT];
    int64_t pruned_before_ms[PRUNABLES]; /* see retention_read() */
    struct identity_remainder remainder;
};

enum {
    /* The newest, so that a busy fleet is no slower to look at. */
    OVERVIEW_EVALUATIONS_MAX = 100000,
    OVERVIEW_UNJUDGED_MAX = 10000,
};

/* Evaluations and messages count as recent from `since_ms`. Texts live in `arena`. */
MUST_USE bool overview_read(struct postgres *postgres, int64_t since_ms, struct overview *overview,
                            struct arena *arena, struct error *error);
