/* The store in memory, for replays and simulations. It grows with the history that it holds. */
#pragma once

#include "common/runtime/store.h"

struct store *memory_store_new(void);

/* Makes a copy of this bundle its tenant's active plan. */
MUST_USE bool memory_store_activate(struct store *store, struct text bundle, struct error *error);
/* Adds a copy of a condition's stored form, under the next revision. */
MUST_USE bool memory_store_add_condition(struct store *store, struct text document,
                                         struct error *error);

/* Drops the original messages, except those of waiting statuses. */
void memory_store_forget_documents(struct store *store);
size_t memory_store_waiting_count(const struct store *store);

/* Is shown each message and each evaluation once, as it is added. */
struct store_observer {
    void (*payment)(void *context, const struct payment *payment);
    void (*evaluation)(void *context, const struct evaluation *evaluation);
    void *context;
};
void memory_store_observe(struct store *store, struct store_observer observer);
