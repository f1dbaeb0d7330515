#include "workers/rules/condition_cache.h"

#include "common/base/map.h"
#include "common/model/config/condition_subject.h"

#include <limits.h>

/* With a million subjects, about one in 200 of the other keys is looked up in vain. */
enum {
    FILTER_BITS = 1 << 24,
    FILTER_PROBES = 3,
};

struct condition_cache {
    struct store *store;
    unsigned char *filter; /* NULL until a condition is stored */
    int64_t revision;      /* up to which the filter has every key */
    struct conditions *conditions;
    struct map requested; /* by subject_key_hash() */
    struct texts wanted;
    struct arena arena; /* of `wanted` */
    struct error failure;
};

struct condition_cache *condition_cache_new(struct store *store)
{
    struct condition_cache *cache = NEW(struct condition_cache);
    cache->store = store;
    cache->conditions = conditions_new();
    return cache;
}

void condition_cache_free(struct condition_cache *cache)
{
    free(cache->filter);
    conditions_free(cache->conditions);
    map_fini(&cache->requested);
    ARRAY_FINI(&cache->wanted.list);
    arena_fini(&cache->arena);
    free(cache);
}

static size_t filter_bit(struct id hash, unsigned probe)
{
    return (size_t)((hash.high + probe * hash.low) % FILTER_BITS);
}

static bool filter_may_have(const unsigned char *filter, struct id hash)
{
    for (unsigned probe = 0; probe < FILTER_PROBES; probe++) {
        size_t bit = filter_bit(hash, probe);
        if (!(filter[bit / CHAR_BIT] >> bit % CHAR_BIT & 1))
            return false;
    }
    return true;
}

static void add_key(void *context, int64_t revision, struct text key)
{
    struct condition_cache *cache = context;
    if (!cache->filter)
        cache->filter = NEW_ARRAY(unsigned char, FILTER_BITS / CHAR_BIT);
    struct id hash = subject_key_hash(key);
    for (unsigned probe = 0; probe < FILTER_PROBES; probe++) {
        size_t bit = filter_bit(hash, probe);
        cache->filter[bit / CHAR_BIT] |= (unsigned char)(1U << bit % CHAR_BIT);
    }
    map_remove(&cache->requested, hash); /* so that its new version is read */
    cache->revision = MAX(cache->revision, revision);
}

bool condition_cache_begin(struct condition_cache *cache, int64_t revision, struct error *error)
{
    if (conditions_version_count(cache->conditions) + cache->requested.count >
        CONDITION_CACHE_MAX) {
        conditions_free(cache->conditions);
        cache->conditions = conditions_new();
        map_clear(&cache->requested);
    }
    return revision <= cache->revision ||
           STORE(cache->store, visit_condition_keys, cache->revision, add_key, cache, error);
}

static void request_number(struct condition_cache *cache, struct text tenant, struct text number)
{
    char bytes[SUBJECT_KEY_BYTES_MAX];
    struct text key = subject_key(tenant, number, bytes);
    struct id hash = subject_key_hash(key);
    if (filter_may_have(cache->filter, hash) && !map_put(&cache->requested, hash, cache))
        *ARRAY_PUSH(&cache->wanted.list) = arena_copy(&cache->arena, key);
}

void condition_cache_request(struct condition_cache *cache, const struct message *message)
{
    for (int side = 0; cache->filter && side < SIDES; side++) {
        struct party_numbers numbers = party_numbers(&message->transfer.parties[side]);
        for (size_t i = 0; i < PARTY_NUMBERS; i++) {
            if (numbers.items[i].size > 0)
                request_number(cache, message->tenant, numbers.items[i]);
        }
    }
}

static void add_version(void *context, int64_t revision, struct text document)
{
    struct condition_cache *cache = context;
    struct error error;
    if (!conditions_add(cache->conditions, revision, document, &error))
        cache->failure = error;
}

bool condition_cache_load(struct condition_cache *cache, struct error *error)
{
    if (cache->wanted.list.count == 0)
        return true;
    bool ok = STORE(cache->store, visit_conditions, &cache->wanted, add_version, cache, error);
    cache->wanted.list.count = 0;
    arena_reset(&cache->arena);
    return ok && (!cache->failure.message[0] ||
                  FAIL(error, "a stored condition: %s", cache->failure.message));
}

const struct conditions *condition_cache_conditions(const struct condition_cache *cache)
{
    return cache->conditions;
}
