#include "common/base/arena.h"

#include "common/base/memory.h"

#include <stdarg.h>
#include <stdio.h>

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

static void start_on(struct arena *arena, struct arena_chunk *chunk)
{
    arena->chunks = chunk;
    arena->free = chunk->bytes;
    arena->free_size = chunk->size;
    ASAN_POISON_MEMORY_REGION(chunk->bytes, chunk->size);
}

void arena_add_chunk(struct arena *arena, size_t wanted)
{
    size_t size_max =
        arena->is_vast ? VAST_CHUNK_BYTES - sizeof(struct arena_chunk) : CHUNK_BYTES_MAX;
    size_t size = arena->chunks ? MIN(arena->chunks->size * 2, size_max) : CHUNK_BYTES_FIRST;
    size = MAX(size, wanted);
    struct arena_chunk *chunk = arena->is_vast ? memory_dense(sizeof *chunk + size)
                                               : memory_resize(NULL, 1, sizeof *chunk + size);
    chunk->next = arena->chunks;
    chunk->size = size;
    start_on(arena, chunk);
}

struct text arena_join(struct arena *arena, const struct text *parts, size_t count)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += parts[i].size;
    char *joined = arena_take(arena, size + 1), *end = joined;
    for (size_t i = 0; i < count; i++) {
        if (parts[i].size > 0)
            end = mempcpy(end, parts[i].data, parts[i].size);
    }
    *end = '\0';
    return (struct text){joined, size};
}

struct text arena_copy(struct arena *arena, struct text text)
{
    char *copy = arena_take(arena, text.size + 1);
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

    char *string = arena_take(arena, (size_t)size + 1);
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
    start_on(arena, kept);
}

void arena_fini(struct arena *arena)
{
    free_chunks(arena->chunks);
    *arena = (struct arena){.is_vast = arena->is_vast};
}
