/*
 * The conditions on the parties that are being judged. The store keeps every version for ever, and
 * any of them can decide a late message, so they are read by subject, a round at a time. A Bloom
 * filter of all the stored subjects spares the query for parties that no condition has named.
 */
#pragma once

#include "common/model/config/conditions.h"
#include "common/runtime/store.h"

enum {
    /* Versions and keys that are kept from one round to the next. Past it, all are dropped. */
    CONDITION_CACHE_MAX = 20000
};

/* The store is borrowed. After a failure, the cache can only be freed. */
struct condition_cache *condition_cache_new(struct store *store);
void condition_cache_free(struct condition_cache *cache);

/* A round is these three, in order. No payment of it may have a revision above `revision`. */
MUST_USE bool condition_cache_begin(struct condition_cache *cache, int64_t revision,
                                    struct error *error);
void condition_cache_request(struct condition_cache *cache, const struct message *message);
MUST_USE bool condition_cache_load(struct condition_cache *cache, struct error *error);

/* Has all that can apply to the messages that were requested, until the next round. */
const struct conditions *condition_cache_conditions(const struct condition_cache *cache);
