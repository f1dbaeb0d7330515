/*
 * What a replay or a backtest could not see or did not judge: counted as it runs, and told at its
 * end with the way to mend each. One thread at a time.
 */
#pragma once

#include "common/adapters/memory/memory_store.h"

enum {
    SHORTFALL_DETAILS_MAX = 8, /* for each; further ones are counted together */
    SHORTFALL_RULES_MAX = 8,   /* named for each reason */
};

/* A status word, a tenant, a type of message, or a reason for .err. */
struct shortfall_detail {
    struct text subject; /* may be a user's text */
    int64_t count;
};

struct shortfall {
    const char *code; /* the name of a caveat or of an `enum unjudged`, or nothing-judged */
    int64_t count;
    struct text message;
    const struct shortfall_detail *details;
    size_t detail_count;
    const char *advice;
};

struct shortfall_list {
    struct shortfall *items;
    size_t count;
};

struct shortfalls *shortfalls_new(void);
void shortfalls_free(struct shortfalls *shortfalls);

/* For the store that the stages write to. */
struct store_observer shortfalls_observer(struct shortfalls *shortfalls);

/* Empty for tidy input. It lives in `arena`. */
struct shortfall_list shortfalls_list(const struct shortfalls *shortfalls, struct arena *arena);
