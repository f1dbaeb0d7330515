/* What history's blocks cost, as near as can be told without asking the allocator. */
#pragma once

#include <stddef.h>

enum {
    HEAP_OVERHEAD_BYTES = 16
};

#define HEAP_ARRAY_BYTES(array) heap_bytes((array)->capacity * sizeof(__typeof__(*(array)->items)))

static inline size_t heap_bytes(size_t size)
{
    return size > 0 ? size + HEAP_OVERHEAD_BYTES : 0;
}
