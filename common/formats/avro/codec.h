/*
 * Avro's binary encoding, in both directions at once: a record's layout is one function that
 * passes each field to these, and the codec either writes the field or fills it. Reading checks
 * every length, borrows texts from the input, and remembers its first problem; after one, fields
 * read as zero. Writing changes no field.
 *
 * Every stage reads dozens of fields per payment, so the common ones are inline, and hand the codec
 * to nothing that is not: see CODEC_SPECIALISED.
 */
#pragma once

#include "common/base/arena.h"
#include "common/base/buffer.h"
#include "common/base/id.h"
#include "common/base/scan.h"
#include "common/base/timestamp.h"

#include <math.h>

enum {
    CODEC_STRING_BYTES_MAX = 8192,
    CODEC_SHORT_MAX = 63, /* the largest number or length that takes one byte */
};

struct codec {
    struct buffer *out; /* NULL when reading */
    struct text in;
    struct arena *arena; /* for the arrays that are read */
    const char *problem;
};

typedef void codec_layout(struct codec *codec, void *value);

static inline bool codec_is_reading(const struct codec *codec)
{
    return codec->out == NULL;
}

/* When reading, records `problem` unless the condition holds. */
static inline void codec_require(struct codec *codec, bool condition, const char *problem)
{
    if (__builtin_expect(condition, true) || !codec_is_reading(codec) || codec->problem)
        return;
    codec->problem = problem;
    codec->in = (struct text){0};
}

/* The slow halves of the inline functions below. */
struct codec_varint {
    uint64_t zigzag;
    size_t size; /* 0 if it has no end */
};

struct codec_varint codec_parse_varint(struct text in);
void codec_write_varint(struct buffer *out, int64_t value);
void codec_write_bytes(struct buffer *out, struct text value);
void codec_write_string(struct buffer *out, struct text value);
/* Returns what follows the string. */
struct text codec_read_string(struct text in, struct text *value, const char **problem);

static inline void codec_write_long(struct buffer *out, int64_t value)
{
    if (value >= 0 && value <= CODEC_SHORT_MAX)
        buffer_add_char(out, (char)(value << 1));
    else
        codec_write_varint(out, value);
}

/* Only for reading: the next bytes. */
static inline struct text codec_take(struct codec *codec, int64_t size)
{
    if (size == 0 || (uint64_t)size > codec->in.size) {
        codec_require(codec, size == 0, "a length is out of range");
        return (struct text){0};
    }
    struct text taken = {codec->in.data, (size_t)size};
    codec->in = (struct text){codec->in.data + size, codec->in.size - taken.size};
    return taken;
}

static inline int64_t codec_read_long(struct codec *codec)
{
    struct text in = codec->in;
    if (__builtin_expect(in.size > 0 && (in.data[0] & 0x81) == 0, true)) {
        codec->in = (struct text){in.data + 1, in.size - 1};
        return (unsigned char)in.data[0] >> 1;
    }
    struct codec_varint varint = codec_parse_varint(in);
    codec->in = text_from(in, varint.size);
    codec_require(codec, varint.size > 0, "it ends inside a number");
    return (int64_t)(varint.zigzag >> 1 ^ (0 - (varint.zigzag & 1)));
}

static inline int64_t codec_read_between(struct codec *codec, int64_t low, int64_t high,
                                         const char *problem)
{
    int64_t value = codec_read_long(codec);
    codec_require(codec, value >= low && value <= high, problem);
    return codec->problem ? 0 : value;
}

static inline void codec_long(struct codec *codec, int64_t *value)
{
    if (codec_is_reading(codec))
        *value = codec_read_long(codec);
    else
        codec_write_long(codec->out, *value);
}

static inline void codec_int(struct codec *codec, int32_t *value)
{
    if (codec_is_reading(codec))
        *value = (int32_t)codec_read_between(codec, INT32_MIN, INT32_MAX, "an int is out of range");
    else
        codec_write_long(codec->out, *value);
}

static inline void codec_time(struct codec *codec, int64_t *time_ms)
{
    if (codec_is_reading(codec))
        *time_ms =
            codec_read_between(codec, TIMESTAMP_MIN_MS, TIMESTAMP_MAX_MS, "a time is out of range");
    else
        codec_write_long(codec->out, *time_ms);
}

/* An enum, a union's branch or a position, below `limit`: writes `index`, or returns one read. */
static inline uint32_t codec_index(struct codec *codec, uint32_t index, size_t limit)
{
    if (codec_is_reading(codec))
        return (uint32_t)codec_read_between(codec, 0, (int64_t)limit - 1,
                                            "an index is out of range");
    codec_write_long(codec->out, index);
    return index;
}

static inline void codec_bool(struct codec *codec, bool *value)
{
    if (!codec_is_reading(codec)) {
        buffer_add_char(codec->out, *value ? 1 : 0);
        return;
    }
    struct text byte = codec_take(codec, 1);
    *value = byte.size > 0 && byte.data[0] == 1;
    codec_require(codec, *value || (byte.size > 0 && byte.data[0] == 0), "a boolean is not 0 or 1");
}

static inline void codec_bytes(struct codec *codec, struct text *value)
{
    if (codec_is_reading(codec))
        *value = codec_take(codec, codec_read_long(codec));
    else
        codec_write_bytes(codec->out, *value);
}

/* Takes the usual string, which is short and ASCII and far from the end, or else nothing. */
static inline bool codec_take_short_ascii(struct codec *codec, struct text *value)
{
    struct text in = codec->in;
    if (in.size <= 1 + CODEC_SHORT_MAX || (in.data[0] & 0x81))
        return false;
    size_t size = (unsigned char)in.data[0] >> 1;
    for (size_t at = 0; at < size; at += SCAN_BYTES) {
        uint32_t faults = scan_bits(scan_is_nul_or_not_ascii(scan_load(in.data + 1 + at)));
        if (faults && at + (size_t)__builtin_ctz(faults) < size)
            return false;
    }
    *value = (struct text){size > 0 ? in.data + 1 : NULL, size};
    codec->in = (struct text){in.data + 1 + size, in.size - 1 - size};
    return true;
}

static inline void codec_string(struct codec *codec, struct text *value)
{
    if (!codec_is_reading(codec)) {
        codec_write_string(codec->out, *value);
    } else if (__builtin_expect(!codec_take_short_ascii(codec, value), false)) {
        const char *problem = NULL;
        codec->in = codec_read_string(codec->in, value, &problem);
        codec_require(codec, !problem, problem);
    }
}

static inline void codec_fixed_id(struct codec *codec, struct id *id)
{
    if (codec_is_reading(codec)) {
        struct text bytes = codec_take(codec, ID_BYTES);
        *id = bytes.size > 0 ? id_from_bytes(bytes.data) : (struct id){0};
    } else {
        id_to_bytes(*id, buffer_reserve(codec->out, ID_BYTES));
        codec->out->size += ID_BYTES;
    }
}

/* Finite. */
static inline void codec_double(struct codec *codec, double *value)
{
    uint64_t bits = 0;
    if (!codec_is_reading(codec)) {
        memcpy(&bits, value, sizeof bits);
        bits = htole64(bits);
        buffer_add(codec->out, (struct text){(const char *)&bits, sizeof bits});
        return;
    }
    struct text bytes = codec_take(codec, sizeof bits);
    if (bytes.size > 0)
        memcpy(&bits, bytes.data, sizeof bits);
    bits = le64toh(bits);
    memcpy(value, &bits, sizeof bits);
    codec_require(codec, isfinite(*value), "a number is not finite");
}

/* Null is NAN. */
static inline void codec_optional_double(struct codec *codec, double *value)
{
    if (codec_index(codec, isfinite(*value) != 0, 2) == 1)
        codec_double(codec, value);
    else if (codec_is_reading(codec))
        *value = NAN;
}

void codec_uuid(struct codec *codec, struct id *id);

/*
 * Defines a layout from a function of its fields, which is compiled once for each direction, on a
 * codec that can stay in registers. For records that are many or long, and have no arrays.
 */
#define CODEC_SPECIALISED(layout, fields)                                         \
    static __attribute__((flatten)) void layout(struct codec *codec, void *value) \
    {                                                                             \
        if (!codec_is_reading(codec)) {                                           \
            fields(&(struct codec){.out = codec->out}, value);                    \
            return;                                                               \
        }                                                                         \
        struct codec reader = {.in = codec->in, .problem = codec->problem};       \
        fields(&reader, value);                                                   \
        codec->in = reader.in;                                                    \
        codec->problem = reader.problem;                                          \
    }

#define CODEC_ENUM(codec, field, limit)                     \
    do {                                                    \
        uint32_t index_ = codec_index(codec, field, limit); \
        if (codec_is_reading(codec))                        \
            (field) = index_;                               \
    } while (0)

/* Only for reading: the items in an array's next block, or 0 at its end. */
size_t codec_block_count(struct codec *codec, size_t room);

struct codec_items {
    void *items;
    size_t count;
};

struct codec_items codec_array(struct codec *codec, struct codec_items array, size_t item_size,
                               size_t limit, codec_layout *layout);

#define CODEC_ARRAY(codec, field, count_field, limit, layout)                                    \
    do {                                                                                         \
        struct codec_items array_ = codec_array(codec, (struct codec_items){field, count_field}, \
                                                sizeof *(field), limit, layout);                 \
        if (codec_is_reading(codec)) {                                                           \
            (field) = array_.items;                                                              \
            (count_field) = array_.count;                                                        \
        }                                                                                        \
    } while (0)
