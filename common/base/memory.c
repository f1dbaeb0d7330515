#include "common/base/memory.h"

#include "common/base/error.h"

#include <sys/mman.h>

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

void *memory_dense(size_t size)
{
    if (size < MEMORY_HUGE_BYTES)
        return memory_resize(NULL, size, 1);
    void *block;
    ASSERT(posix_memalign(&block, MEMORY_HUGE_BYTES, size) == 0);
    madvise(block, size, MADV_HUGEPAGE); /* only advice: it can fail */
    return block;
}
