/* A borrowed run of bytes, not NUL-terminated. A zeroed text is empty, and empty means absent. */
#pragma once

#include <endian.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct text {
    const char *data;
    size_t size;
};

#define TEXT(literal) ((struct text){"" literal, sizeof(literal) - 1})
/* For "%.*s". */
#define TEXT_ARG(text) (int)(text).size, (text).size ? (text).data : ""

/* NULL gives the empty text. */
static inline struct text text_of(const char *string)
{
    return (struct text){string, string ? strlen(string) : 0};
}

static inline bool text_equal(struct text a, struct text b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline bool text_is(struct text text, const char *string)
{
    return text_equal(text, text_of(string));
}

/* What follows the first `start` bytes. */
static inline struct text text_from(struct text text, size_t start)
{
    return start < text.size ? (struct text){text.data + start, text.size - start}
                             : (struct text){0};
}

static inline struct text text_or(struct text first, struct text second)
{
    return first.size > 0 ? first : second;
}

/* Of eight bytes, lowest first: the lowest bit set is in the first that is NUL or not ASCII. */
static inline uint64_t text_word_faults(const char *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    word = le64toh(word);
    return (word | (word - UINT64_C(0x0101010101010101))) & UINT64_C(0x8080808080808080);
}

int text_compare(struct text a, struct text b);
bool text_equal_ignoring_case(struct text a, struct text b); /* ASCII letters only */
bool text_starts_with(struct text text, struct text prefix);
bool text_ends_with(struct text text, struct text suffix);
struct text text_trim(struct text text);

/* At most `size` bytes, ending on a whole character. */
struct text text_clip(struct text text, size_t size);

/* Takes what precedes the next `separator`, or everything, off the front of `rest`. */
struct text text_split(struct text *rest, char separator);

/* Bytes in the first UTF-8 character; 0 if the text is empty or does not start with one. */
size_t text_character_size(struct text text);

/* Valid UTF-8 without NUL: what PostgreSQL, Avro and JSON all take as a string. */
bool text_is_utf8(struct text text);

/* The whole text as a decimal integer. */
bool text_to_integer(struct text text, int64_t *value);
