/* How many accounts each party holds, asked of the store for one batch at a time. */
#pragma once

#include "common/base/map.h"
#include "common/runtime/store.h"

/* Zeroed, it has no parties. */
struct holdings {
    ARRAY(struct id) entities;
    struct map by_entity;
    struct map seen;
    struct arena arena;
};

void holdings_wish(struct holdings *holdings, const struct payment *payment, enum side side);
MUST_USE bool holdings_load(struct holdings *holdings, struct store *store, struct error *error);

/* As of the payment, whose own account always counts. 0 for a party without an ID. */
int64_t holdings_count(const struct holdings *holdings, const struct payment *payment,
                       enum side side);

void holdings_clear(struct holdings *holdings);
void holdings_fini(struct holdings *holdings);
