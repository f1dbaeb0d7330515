/* Growable bytes on the heap. A zeroed buffer is empty; set `size` to 0 to reuse one. */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"

struct buffer {
    char *data;
    size_t size;
    size_t capacity;
};

void buffer_grow(struct buffer *buffer, size_t more) __attribute__((cold));

/* Room for `more` bytes at the end. The caller adds what it wrote to `size`. */
static inline char *buffer_reserve(struct buffer *buffer, size_t more)
{
    if (__builtin_expect(more >= buffer->capacity - buffer->size, false))
        buffer_grow(buffer, more);
    return buffer->data + buffer->size;
}

static inline void buffer_add(struct buffer *buffer, struct text text)
{
    if (text.size == 0)
        return;
    char *end = buffer_reserve(buffer, text.size);
    buffer->size += text.size;
    memcpy(end, text.data, text.size);
}

static inline void buffer_add_char(struct buffer *buffer, char c)
{
    char *end = buffer_reserve(buffer, 1);
    buffer->size++;
    *end = c;
}

/* Valid until the buffer next changes, as is buffer_string(). */
static inline struct text buffer_text(const struct buffer *buffer)
{
    return (struct text){buffer->data, buffer->size};
}

const char *buffer_string(struct buffer *buffer);
void buffer_add_integer(struct buffer *buffer, int64_t value);
/* The shortest decimal that reads back as the same finite number. */
void buffer_add_number(struct buffer *buffer, double value);
/* For a terminal: controls, direction overrides and broken UTF-8 become escapes such as \x1b. */
void buffer_add_harmless(struct buffer *buffer, struct text text);
void buffer_format(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* Appends a whole file; refuses one larger than `limit`. */
MUST_USE bool buffer_add_file(struct buffer *buffer, const char *path, size_t limit,
                              struct error *error);
void buffer_fini(struct buffer *buffer);
