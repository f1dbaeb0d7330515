/* The state of the database at a glance, for operators. */
#pragma once

#include "common/adapters/postgres/retention.h"
#include "common/base/arena.h"

struct active_map {
    struct text tenant;
    struct text cfg;
    struct text bundle;
    int64_t activated_ms;
};

struct overview {
    struct active_map *maps; /* by tenant */
    size_t map_count;
    int64_t waiting_statuses;
    int64_t incomplete; /* these two among the recent evaluations */
    int64_t partial_history;
    int64_t evaluations;
    int64_t pruned_before_ms[PRUNABLES]; /* see retention_read() */
};

enum {
    OVERVIEW_EVALUATIONS_MAX = 100000 /* the newest, so that a busy fleet is no slower to look at */
};

/* Evaluations count as recent from `since_ms`. Texts live in `arena`. */
MUST_USE bool overview_read(struct postgres *postgres, int64_t since_ms, struct overview *overview,
                            struct arena *arena, struct error *error);
