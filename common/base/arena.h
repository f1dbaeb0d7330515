/* Memory that is released all at once. A zeroed arena is ready to use. One thread at a time. */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"

struct arena {
    struct arena_chunk *chunks; /* newest first */
    size_t used;                /* of the newest chunk */
    bool is_vast;               /* set by an owner that fills it for good: see memory_dense() */
};

#define ARENA_NEW(arena, type) ((type *)arena_zeroed(arena, 1, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_zeroed(arena, count, sizeof(type)))

void *arena_zeroed(struct arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));

/* Both leave a NUL after the text, so its `data` is also a C string. */
struct text arena_copy(struct arena *arena, struct text text);
struct text arena_format(struct arena *arena, const char *format, ...) PRINTF_LIKE(2);

/* Ends the life of everything allocated, and keeps one chunk for reuse. */
void arena_reset(struct arena *arena);
void arena_fini(struct arena *arena);
