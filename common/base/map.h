/*
 * A hash map from IDs to pointers: open addressing with linear probing. A zeroed map is empty.
 * Values are borrowed and never NULL. One thread at a time.
 */
#pragma once

#include "common/base/id.h"

struct map {
    struct map_slot *slots;
    size_t capacity; /* a power of two, or 0 */
    size_t count;
};

void *map_get(const struct map *map, struct id key);
/* Starts to bring a key's place into the processor's cache. */
void map_prefetch(const struct map *map, struct id key);
/* Both return the value that was there, or NULL. */
void *map_put(struct map *map, struct id key, void *value);
void *map_remove(struct map *map, struct id key);

/* Each value in turn, then NULL. Start with `*cursor` at 0, and leave the map alone meanwhile. */
void *map_next(const struct map *map, size_t *cursor);

void map_clear(struct map *map);
/* Clears a map whose values are the caller's, from the heap. */
void map_free_values(struct map *map);
void map_fini(struct map *map);
