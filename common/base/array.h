/* Growable typed arrays on the heap. A zeroed array is empty. Growing moves the items. */
#pragma once

#include "common/base/memory.h"

#define ARRAY(type)      \
    struct {             \
        type *items;     \
        size_t count;    \
        size_t capacity; \
    }

#define ARRAY_RESERVE(array, wanted)                                                      \
    ((wanted) > (array)->capacity                                                         \
         ? (void)((array)->items = array_grow((array)->items, &(array)->capacity, wanted, \
                                              sizeof(__typeof__(*(array)->items))))       \
         : (void)0)

/* The new last item, to be assigned: `*ARRAY_PUSH(&numbers) = 7;` */
#define ARRAY_PUSH(array) \
    (ARRAY_RESERVE(array, (array)->count + 1), &(array)->items[(array)->count++])

#define ARRAY_EACH(item, array)                                \
    for (__typeof__(*(array)->items) *(item) = (array)->items; \
         (array)->count > 0 && (item) < (array)->items + (array)->count; (item)++)

#define ARRAY_SORT(array, compare) \
    array_sort((array)->items, (array)->count, sizeof(__typeof__(*(array)->items)), compare)

#define ARRAY_FINI(array) \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

/* -1, 0 or 1, for comparison functions. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

void *array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size)
    __attribute__((returns_nonnull));
void array_sort(void *items, size_t count, size_t item_size,
                int (*compare)(const void *, const void *));
