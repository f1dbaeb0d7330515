/* Memory that is released all at once. A zeroed arena is ready to use. One thread at a time. */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"

#include <stdalign.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
#endif

struct arena {
    struct arena_chunk *chunks; /* newest first */
    char *free;                 /* what is left of the newest */
    size_t free_size;
    bool is_vast; /* set by an owner that fills it for good: see memory_dense() */
};

#define ARENA_NEW(arena, type) ((type *)arena_zeroed(arena, 1, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_zeroed(arena, count, sizeof(type)))

/* For arena_take(). */
void arena_add_chunk(struct arena *arena, size_t wanted);

/* Not zeroed. */
static inline __attribute__((returns_nonnull)) void *arena_take(struct arena *arena, size_t size)
{
    ASSERT(size < SIZE_MAX / 2);
    size_t padded = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (padded >= arena->free_size)
        arena_add_chunk(arena, padded);
    void *block = arena->free;
    arena->free += padded;
    arena->free_size -= padded;
    ASAN_UNPOISON_MEMORY_REGION(block, size);
    return block;
}

static inline __attribute__((returns_nonnull)) void *arena_zeroed(struct arena *arena, size_t count,
                                                                  size_t size)
{
    size_t total;
    ASSERT(!__builtin_mul_overflow(count, size, &total));
    return memset(arena_take(arena, total), 0, total);
}

/* `ARENA_JOIN(arena, TEXT("rule "), name)` */
#define ARENA_JOIN(arena, ...) arena_join(arena, TEXT_LIST(__VA_ARGS__))

/* These leave a NUL after the text, so its `data` is also a C string. */
struct text arena_join(struct arena *arena, const struct text *parts, size_t count);
struct text arena_copy(struct arena *arena, struct text text);
struct text arena_format(struct arena *arena, const char *format, ...) PRINTF_LIKE(2);

/* Ends the life of everything allocated, and keeps one chunk for reuse. */
void arena_reset(struct arena *arena);
void arena_fini(struct arena *arena);
