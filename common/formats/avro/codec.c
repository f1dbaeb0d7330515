#include "common/formats/avro/codec.h"

enum {
    VARINT_BYTES_MAX = 10
};

static inline size_t put_long(char bytes[VARINT_BYTES_MAX], int64_t value)
{
    uint64_t zigzag = (uint64_t)value << 1 ^ (value < 0 ? UINT64_MAX : 0);
    size_t size = 0;
#pragma GCC unroll 10
    for (; zigzag >= 0x80; zigzag >>= 7)
        bytes[size++] = (char)(zigzag | 0x80);
    bytes[size++] = (char)zigzag;
    return size;
}

void codec_write_varint(struct buffer *out, int64_t value)
{
    out->size += put_long(buffer_reserve(out, VARINT_BYTES_MAX), value);
}

__attribute__((noinline)) void codec_write_bytes(struct buffer *out, struct text value)
{
    char *bytes = buffer_reserve(out, VARINT_BYTES_MAX + value.size);
    size_t prefix = put_long(bytes, (int64_t)value.size);
    out->size += prefix + value.size;
    if (value.size > 0)
        memcpy(bytes + prefix, value.data, value.size);
}

void codec_write_string(struct buffer *out, struct text value)
{
    if (value.size > CODEC_SHORT_MAX || out->capacity - out->size <= 1 + value.size) {
        codec_write_bytes(out, text_clip(value, CODEC_STRING_BYTES_MAX));
        return;
    }
    char *bytes = out->data + out->size;
    out->size += 1 + value.size;
    bytes[0] = (char)(value.size << 1);
    if (value.size > 0)
        memcpy(bytes + 1, value.data, value.size);
}

struct text codec_read_string(struct text in, struct text *value, const char **problem)
{
    struct codec codec = {.in = in};
    codec_bytes(&codec, value);
    codec_require(&codec, value->size <= CODEC_STRING_BYTES_MAX && text_is_utf8(*value),
                  "a string is too long or not UTF-8");
    *problem = codec.problem;
    return codec.in;
}

struct codec_varint codec_parse_varint(struct text in)
{
    uint64_t zigzag = 0;
#pragma GCC unroll 10
    for (size_t i = 0; i < VARINT_BYTES_MAX; i++) {
        if (i == in.size)
            break;
        unsigned char byte = (unsigned char)in.data[i];
        zigzag |= (uint64_t)(byte & 0x7F) << (7 * i);
        if (byte < 0x80)
            return (struct codec_varint){zigzag, i + 1};
    }
    return (struct codec_varint){0};
}

void codec_uuid(struct codec *codec, struct id *id)
{
    char string[ID_STRING_SIZE];
    struct text text = codec_is_reading(codec) ? (struct text){0} : id_format(*id, string);
    codec_bytes(codec, &text);
    if (codec_is_reading(codec))
        codec_require(codec, id_parse(text, id), "an ID is not a UUID");
}

size_t codec_block_count(struct codec *codec, size_t room)
{
    int64_t count =
        codec_read_between(codec, -(int64_t)room, (int64_t)room, "an array is too long");
    if (count < 0)
        codec_read_long(codec); /* a negative count is followed by the block's size */
    size_t magnitude = (size_t)(count < 0 ? -count : count);
    codec_require(codec, magnitude <= codec->in.size, "it ends inside an array");
    return codec->problem ? 0 : magnitude;
}

static struct codec_items read_array(struct codec *codec, size_t item_size, size_t limit,
                                     codec_layout *layout)
{
    char *items = NULL;
    size_t count = 0, capacity = 0;
    for (size_t more; (more = codec_block_count(codec, limit - count)) > 0;) {
        if (count + more > capacity) {
            capacity = 2 * count + more;
            char *larger = arena_zeroed(codec->arena, capacity, item_size);
            items = count > 0 ? memcpy(larger, items, count * item_size) : larger;
        }
        for (; more > 0; more--)
            layout(codec, items + count++ * item_size);
    }
    return (struct codec_items){items, count};
}

struct codec_items codec_array(struct codec *codec, struct codec_items array, size_t item_size,
                               size_t limit, codec_layout *layout)
{
    if (codec_is_reading(codec))
        return read_array(codec, item_size, limit, layout);
    if (array.count > 0)
        codec_write_long(codec->out, (int64_t)array.count);
    for (size_t i = 0; i < array.count; i++)
        layout(codec, (char *)array.items + i * item_size);
    codec_write_long(codec->out, 0);
    return array;
}
