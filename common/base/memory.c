#include "common/base/memory.h"

#include "common/base/error.h"

void *memory_zeroed(size_t count, size_t size)
{
    void *block = calloc(MAX(count, 1), MAX(size, 1));
    ASSERT(block != NULL);
    return block;
}

void *memory_resize(void *block, size_t count, size_t size)
{
    block = reallocarray(block, MAX(count, 1), MAX(size, 1));
    ASSERT(block != NULL);
    return block;
}
