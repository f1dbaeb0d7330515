/*
 * Avro's binary encoding, in both directions at once: a record's layout is one function that
 * passes each field to these, and the codec either writes the field or fills it. Reading checks
 * every length, borrows texts from the input, and remembers its first problem; after one, fields
 * read as zero. Writing changes no field.
 */
#pragma once

#include "common/base/arena.h"
#include "common/base/buffer.h"
#include "common/base/id.h"

enum {
    CODEC_STRING_BYTES_MAX = 8192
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
void codec_require(struct codec *codec, bool condition, const char *problem);

void codec_long(struct codec *codec, int64_t *value);
void codec_int(struct codec *codec, int32_t *value);
void codec_bool(struct codec *codec, bool *value);
void codec_time(struct codec *codec, int64_t *time_ms);
void codec_double(struct codec *codec, double *value);          /* finite */
void codec_optional_double(struct codec *codec, double *value); /* null is NAN */
void codec_bytes(struct codec *codec, struct text *value);
void codec_string(struct codec *codec, struct text *value);
void codec_fixed_id(struct codec *codec, struct id *id);
void codec_uuid(struct codec *codec, struct id *id);

/* An enum, a union's branch or a position, below `limit`: writes `index`, or returns one read. */
uint32_t codec_index(struct codec *codec, uint32_t index, size_t limit);

#define CODEC_ENUM(codec, field, limit)                     \
    do {                                                    \
        uint32_t index_ = codec_index(codec, field, limit); \
        if (codec_is_reading(codec))                        \
            (field) = index_;                               \
    } while (0)

/* Only for reading: the next bytes; and the items in an array's next block, or 0 at its end. */
struct text codec_take(struct codec *codec, int64_t size);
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
