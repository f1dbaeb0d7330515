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
/* Two arguments: an array of these texts, and their number. */
#define TEXT_LIST(...)                  \
    (const struct text[]){__VA_ARGS__}, \
        sizeof((const struct text[]){__VA_ARGS__}) / sizeof(struct text)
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

static inline bool text_starts_with(struct text text, struct text prefix)
{
    return text.size >= prefix.size && text_equal((struct text){text.data, prefix.size}, prefix);
}

/* A byte of a UTF-8 character that is not its first. */
static inline bool text_is_continuation(char c)
{
    return ((unsigned char)c & 0xC0) == 0x80;
}

static inline bool text_is_space(char c)
{
    return c <= ' ' && (c == ' ' || c == '\t' || c == '\n' || c == '\r');
}

static inline struct text text_trim(struct text text)
{
    while (text.size > 0 && text_is_space(text.data[0]))
        text = text_from(text, 1);
    while (text.size > 0 && text_is_space(text.data[text.size - 1]))
        text.size--;
    return text;
}

/* The first eight bytes, the first lowest, padded with zeros. It reads none past the end. */
static inline uint64_t text_first_word(struct text text)
{
    if (text.size >= sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, text.data, sizeof word);
        return le64toh(word);
    }
    if (text.size >= sizeof(uint32_t)) {
        uint32_t first, last;
        memcpy(&first, text.data, sizeof first);
        memcpy(&last, text.data + text.size - sizeof last, sizeof last);
        return le32toh(first) | (uint64_t)le32toh(last) << 8 * (text.size - sizeof last);
    }
    if (text.size == 0)
        return 0;
    const unsigned char *bytes = (const unsigned char *)text.data;
    size_t middle = text.size / 2, last = text.size - 1;
    return bytes[0] | (uint64_t)bytes[middle] << 8 * middle | (uint64_t)bytes[last] << 8 * last;
}

/* Whether two texts with the same first word are equal. */
static inline bool text_equal_past_first_word(struct text a, struct text b)
{
    return a.size == b.size && (a.size <= sizeof(uint64_t) || text_equal(a, b));
}

/* The value of a hexadecimal digit in either case, or -1. */
static inline int text_hex_digit(char c)
{
    /* A table, as the processor cannot foresee whether a random digit is a letter. */
    static const int8_t values_from_1[UINT8_MAX + 1] = {
        ['0'] = 1, 2,  3,  4,  5,  6,          7,  8,  9,  10, ['A'] = 11,
        12,        13, 14, 15, 16, ['a'] = 11, 12, 13, 14, 15, 16};
    return values_from_1[(unsigned char)c] - 1;
}

int text_compare(struct text a, struct text b);
bool text_equal_ignoring_case(struct text a, struct text b); /* ASCII letters only */
bool text_ends_with(struct text text, struct text suffix);

/* At most `size` bytes, ending on a whole character. */
static inline struct text text_clip(struct text text, size_t size)
{
    if (text.size <= size)
        return text;
    while (size > 0 && text_is_continuation(text.data[size]))
        size--;
    return (struct text){text.data, size};
}

/* Takes what precedes the next `separator`, or everything, off the front of `rest`. */
struct text text_split(struct text *rest, char separator);

/* Bytes in the first UTF-8 character; 0 if the text is empty or does not start with one. */
size_t text_character_size(struct text text);

/* The same if that is a space of any kind, such as a no-break or a zero-width one; else 0. */
size_t text_space_size(struct text text);
/* As text_trim(), for spaces of any kind. */
struct text text_trim_any_space(struct text text);

/* Valid UTF-8 without NUL: what PostgreSQL, Avro and JSON all take as a string. */
bool text_is_utf8(struct text text);

enum {
    TEXT_INTEGER_SIZE = 20
};

/* In decimal. Returns a view of `string`, with no NUL. */
struct text text_of_integer(int64_t value, char string[TEXT_INTEGER_SIZE]);
/* The whole text as a decimal integer. */
bool text_to_integer(struct text text, int64_t *value);
