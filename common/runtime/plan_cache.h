/* Plans by ID, fetched from the store and compiled once. One thread at a time. */
#pragma once

#include "common/runtime/store.h"

struct plan_cache *plan_cache_new(struct store *store);
void plan_cache_free(struct plan_cache *cache);

/* `*plan` is NULL if there is no such plan. It lives until plan_cache_trim() returns true. */
MUST_USE bool plan_cache_get(struct plan_cache *cache, int64_t plan_id, const struct plan **plan,
                             struct error *error);

/* Empties the cache if it has outgrown its limit, and says so. */
bool plan_cache_trim(struct plan_cache *cache);
