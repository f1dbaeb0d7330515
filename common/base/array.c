#include "common/base/array.h"

void *array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size)
{
    /* By a quarter rather than double: the history cache is mostly arrays, and slack is waste. */
    *capacity = MAX(wanted, *capacity + *capacity / 4 + 2);
    return memory_resize(items, *capacity, item_size);
}

void array_sort(void *items, size_t count, size_t item_size,
                int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, item_size, compare);
}
