#include "common/base/arena.h"

#include "common/base/memory.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
#endif

enum {
    CHUNK_BYTES_FIRST = 4096,
    CHUNK_BYTES_MAX = 1024 * 1024,
    VAST_CHUNK_BYTES = 8 * MEMORY_HUGE_BYTES,
};

struct arena_chunk {
    struct arena_chunk *next;
    size_t size;
    alignas(max_align_t) char bytes[];
};

static __attribute__((noinline)) void add_chunk(struct arena *arena, size_t wanted)
{
    size_t size_max =
        arena->is_vast ? VAST_CHUNK_BYTES - sizeof(struct arena_chunk) : CHUNK_BYTES_MAX;
    size_t size = arena->chunks ? MIN(arena->chunks->size * 2, size_max) : CHUNK_BYTES_FIRST;
    size = MAX(size, wanted);
    struct arena_chunk *chunk = arena->is_vast ? memory_dense(sizeof *chunk + size)
                                               : memory_resize(NULL, 1, sizeof *chunk + size);
    chunk->next = arena->chunks;
    chunk->size = size;
    ASAN_POISON_MEMORY_REGION(chunk->bytes, size);
    arena->chunks = chunk;
    arena->used = 0;
}

static inline void *take(struct arena *arena, size_t size)
{
    ASSERT(size < SIZE_MAX / 2);
    size_t padded = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (!arena->chunks || padded > arena->chunks->size - arena->used)
        add_chunk(arena, padded);
    void *block = arena->chunks->bytes + arena->used;
    arena->used += padded;
    ASAN_UNPOISON_MEMORY_REGION(block, size);
    return block;
}

void *arena_zeroed(struct arena *arena, size_t count, size_t size)
{
    size_t total;
    ASSERT(!__builtin_mul_overflow(count, size, &total));
    return memset(take(arena, total), 0, total);
}

struct text arena_copy(struct arena *arena, struct text text)
{
    char *copy = take(arena, text.size + 1);
    if (text.size > 0)
        memcpy(copy, text.data, text.size);
    copy[text.size] = '\0';
    return (struct text){copy, text.size};
}

struct text arena_format(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    ASSERT(size >= 0);

    char *string = take(arena, (size_t)size + 1);
    va_start(arguments, format);
    vsnprintf(string, (size_t)size + 1, format, arguments);
    va_end(arguments);
    return (struct text){string, (size_t)size};
}

static void free_chunks(struct arena_chunk *chunk)
{
    while (chunk) {
        struct arena_chunk *next = chunk->next;
        free(chunk);
        chunk = next;
    }
}

void arena_reset(struct arena *arena)
{
    struct arena_chunk *kept = arena->chunks;
    if (!kept || kept->size > CHUNK_BYTES_MAX) {
        arena_fini(arena);
        return;
    }
    free_chunks(kept->next);
    kept->next = NULL;
    arena->used = 0;
    ASAN_POISON_MEMORY_REGION(kept->bytes, kept->size);
}

void arena_fini(struct arena *arena)
{
    free_chunks(arena->chunks);
    *arena = (struct arena){.is_vast = arena->is_vast};
}
