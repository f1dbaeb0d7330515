#include "common/runtime/plan_cache.h"

#include "common/base/map.h"

#include <inttypes.h>

enum {
    BUNDLE_BYTES_MAX = 8 * 1024 * 1024 /* in all; a plan takes a few times its bundle's size */
};

struct plan_cache {
    struct store *store;
    struct map plans;
    size_t bundle_bytes;
};

struct plan_cache *plan_cache_new(struct store *store)
{
    struct plan_cache *cache = NEW(struct plan_cache);
    cache->store = store;
    return cache;
}

static void empty(struct plan_cache *cache)
{
    size_t cursor = 0;
    for (struct plan *plan; (plan = map_next(&cache->plans, &cursor));)
        plan_free(plan);
    map_fini(&cache->plans);
    cache->bundle_bytes = 0;
}

void plan_cache_free(struct plan_cache *cache)
{
    if (!cache)
        return;
    empty(cache);
    free(cache);
}

bool plan_cache_get(struct plan_cache *cache, int64_t plan_id, const struct plan **plan,
                    struct error *error)
{
    struct id key = {.low = (uint64_t)plan_id};
    *plan = map_get(&cache->plans, key);
    if (*plan)
        return true;

    struct arena arena = {0};
    struct text bundle;
    bool ok = STORE(cache->store, find_bundle, plan_id, &bundle, &arena, error);
    if (ok && bundle.size > 0) {
        struct plan *compiled = plan_new(bundle, NULL, error);
        ok = compiled || FAIL_IN(error, "stored plan %" PRId64, plan_id);
        if (ok) {
            map_put(&cache->plans, key, compiled);
            cache->bundle_bytes += bundle.size;
            *plan = compiled;
        }
    }
    arena_fini(&arena);
    return ok;
}

bool plan_cache_trim(struct plan_cache *cache)
{
    if (cache->bundle_bytes <= BUNDLE_BYTES_MAX || cache->plans.count == 1)
        return false;
    empty(cache);
    return true;
}
