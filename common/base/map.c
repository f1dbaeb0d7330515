#include "common/base/map.h"

#include "common/base/error.h"
#include "common/base/memory.h"

enum {
    CAPACITY_MIN = 8
};

struct map_slot {
    struct id key;
    void *value; /* NULL in a free slot */
};

/* Mixed, because keys may be counters or share a half. */
static size_t home_of(const struct map *map, struct id key)
{
    uint64_t mixed = (key.high * 0x9E3779B97F4A7C15U) ^ key.low;
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93U;
    return (mixed ^ mixed >> 32) & (map->capacity - 1);
}

static inline struct map_slot *probe(const struct map *map, struct id key)
{
    size_t i = home_of(map, key);
    while (map->slots[i].value && !id_equal(map->slots[i].key, key))
        i = (i + 1) & (map->capacity - 1);
    return &map->slots[i];
}

static void grow(struct map *map)
{
    struct map old = *map;
    map->capacity = MAX(old.capacity * 2, CAPACITY_MIN);
    size_t bytes = map->capacity * sizeof *map->slots;
    map->slots = memset(memory_dense(bytes), 0, bytes);
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].value)
            *probe(map, old.slots[i].key) = old.slots[i];
    }
    free(old.slots);
}

void *map_get(const struct map *map, struct id key)
{
    return map->count > 0 ? probe(map, key)->value : NULL;
}

void *map_put(struct map *map, struct id key, void *value)
{
    ASSERT(value != NULL);
    if (map->count >= map->capacity / 4 * 3)
        grow(map);
    struct map_slot *slot = probe(map, key);
    void *previous = slot->value;
    map->count += !previous;
    *slot = (struct map_slot){key, value};
    return previous;
}

void map_prefetch(const struct map *map, struct id key)
{
    if (map->count > 0)
        __builtin_prefetch(&map->slots[home_of(map, key)]);
}

void *map_remove(struct map *map, struct id key)
{
    struct map_slot *slot = map->count > 0 ? probe(map, key) : NULL;
    if (!slot || !slot->value)
        return NULL;
    void *value = slot->value;

    /* Shift later members of the run back, so that no probe meets a hole. */
    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(slot - map->slots);
    for (size_t i = (hole + 1) & mask; map->slots[i].value; i = (i + 1) & mask) {
        size_t displacement = (i - home_of(map, map->slots[i].key)) & mask;
        if (displacement >= ((i - hole) & mask)) {
            map->slots[hole] = map->slots[i];
            hole = i;
        }
    }
    map->slots[hole].value = NULL;
    map->count--;
    return value;
}

void *map_next(const struct map *map, size_t *cursor)
{
    while (*cursor < map->capacity) {
        void *value = map->slots[(*cursor)++].value;
        if (value)
            return value;
    }
    return NULL;
}

void map_clear(struct map *map)
{
    /* Wiping a table that one large batch grew would tax every small batch after it. */
    if (map->count < map->capacity / 16)
        map_fini(map);
    else if (map->count > 0)
        memset(map->slots, 0, map->capacity * sizeof *map->slots);
    map->count = 0;
}

void map_free_values(struct map *map)
{
    size_t cursor = 0;
    for (void *value; (value = map_next(map, &cursor));)
        free(value);
    map_clear(map);
}

void map_fini(struct map *map)
{
    free(map->slots);
    *map = (struct map){0};
}
