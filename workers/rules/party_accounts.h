/* How many accounts each party holds, asked of the store for one batch at a time. */
#pragma once

#include "common/base/map.h"
#include "common/runtime/store.h"

/* Zeroed, it has no parties. */
struct party_accounts {
    ARRAY(struct id) entities;
    struct map by_entity;
    struct map seen;
    struct arena arena;
};

void party_accounts_request(struct party_accounts *party_accounts, const struct payment *payment,
                            enum side side);
MUST_USE bool party_accounts_load(struct party_accounts *party_accounts, struct store *store,
                                  struct error *error);

/* As of the payment, whose own account always counts. 0 for a party without an ID. */
int64_t party_accounts_count(const struct party_accounts *party_accounts,
                             const struct payment *payment, enum side side);

void party_accounts_clear(struct party_accounts *party_accounts);
void party_accounts_fini(struct party_accounts *party_accounts);
