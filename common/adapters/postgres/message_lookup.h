/* What the gateway asks about stored messages. Account and entity IDs include the tenant. */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/model/verdict/evaluation.h"

/* Whether a stored message names one of these accounts or entities. */
MUST_USE bool message_lookup_knows(struct postgres *postgres, const struct id *ids, size_t count,
                                   bool *is_known, struct error *error);

struct history_search {
    const struct id *accounts;
    size_t account_count;
    int64_t before_ms;
    size_t limit;
};

struct history_entry {
    struct payment payment; /* a transfer or a status */
    enum side side;
    bool is_evaluated;
    enum decision decision;
};

struct history_entries {
    struct history_entry *items; /* newest first */
    size_t count;
};

MUST_USE bool message_lookup_history(struct postgres *postgres, const struct history_search *search,
                                     struct history_entries *entries, struct arena *arena,
                                     struct error *error);
