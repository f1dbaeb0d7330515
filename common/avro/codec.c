#include "common/avro/codec.h"

#include "common/base/timestamp.h"

#include <endian.h>
#include <math.h>

enum {
    VARINT_BYTES_MAX = 10,
    SHORT_STRING_BYTES_MAX = 63, /* its length is one byte */
};

void codec_require(struct codec *codec, bool condition, const char *problem)
{
    if (condition || !codec_is_reading(codec) || codec->problem)
        return;
    codec->problem = problem;
    codec->in = (struct text){0};
}

static inline void write_long(struct buffer *out, int64_t value)
{
    uint64_t zigzag = (uint64_t)value << 1 ^ (value < 0 ? UINT64_MAX : 0);
    char *bytes = buffer_reserve(out, VARINT_BYTES_MAX);
    size_t size = 0;
    for (; zigzag >= 0x80; zigzag >>= 7)
        bytes[size++] = (char)(zigzag | 0x80);
    bytes[size++] = (char)zigzag;
    out->size += size;
}

static inline int64_t read_long(struct codec *codec)
{
    uint64_t zigzag = 0;
    for (size_t i = 0; i < codec->in.size && i < VARINT_BYTES_MAX; i++) {
        unsigned char byte = (unsigned char)codec->in.data[i];
        zigzag |= (uint64_t)(byte & 0x7F) << (7 * i);
        if (byte < 0x80) {
            codec->in = (struct text){codec->in.data + i + 1, codec->in.size - i - 1};
            return (int64_t)(zigzag >> 1 ^ (0 - (zigzag & 1)));
        }
    }
    codec_require(codec, false, "it ends inside a number");
    return 0;
}

static inline struct text take(struct codec *codec, int64_t size)
{
    if (size <= 0 || (uint64_t)size > codec->in.size) {
        codec_require(codec, size == 0, "a length is out of range");
        return (struct text){0};
    }
    struct text taken = {codec->in.data, (size_t)size};
    codec->in = (struct text){codec->in.data + size, codec->in.size - taken.size};
    return taken;
}

struct text codec_take(struct codec *codec, int64_t size)
{
    return take(codec, size);
}

void codec_long(struct codec *codec, int64_t *value)
{
    if (codec_is_reading(codec))
        *value = read_long(codec);
    else
        write_long(codec->out, *value);
}

static int64_t read_between(struct codec *codec, int64_t low, int64_t high, const char *problem)
{
    int64_t value = read_long(codec);
    codec_require(codec, value >= low && value <= high, problem);
    return codec->problem ? 0 : value;
}

void codec_int(struct codec *codec, int32_t *value)
{
    if (codec_is_reading(codec))
        *value = (int32_t)read_between(codec, INT32_MIN, INT32_MAX, "an int is out of range");
    else
        write_long(codec->out, *value);
}

void codec_time(struct codec *codec, int64_t *time_ms)
{
    if (codec_is_reading(codec))
        *time_ms =
            read_between(codec, TIMESTAMP_MIN_MS, TIMESTAMP_MAX_MS, "a time is out of range");
    else
        write_long(codec->out, *time_ms);
}

uint32_t codec_index(struct codec *codec, uint32_t index, size_t limit)
{
    if (codec_is_reading(codec))
        return (uint32_t)read_between(codec, 0, (int64_t)limit - 1, "an index is out of range");
    write_long(codec->out, index);
    return index;
}

void codec_bool(struct codec *codec, bool *value)
{
    if (!codec_is_reading(codec)) {
        buffer_add_char(codec->out, *value ? 1 : 0);
        return;
    }
    struct text byte = take(codec, 1);
    *value = byte.size > 0 && byte.data[0] == 1;
    codec_require(codec, *value || (byte.size > 0 && byte.data[0] == 0), "a boolean is not 0 or 1");
}

void codec_double(struct codec *codec, double *value)
{
    uint64_t bits = 0;
    if (!codec_is_reading(codec)) {
        memcpy(&bits, value, sizeof bits);
        bits = htole64(bits);
        buffer_add(codec->out, (struct text){(const char *)&bits, sizeof bits});
        return;
    }
    struct text bytes = take(codec, sizeof bits);
    if (bytes.size > 0)
        memcpy(&bits, bytes.data, sizeof bits);
    bits = le64toh(bits);
    memcpy(value, &bits, sizeof bits);
    codec_require(codec, isfinite(*value), "a number is not finite");
}

void codec_optional_double(struct codec *codec, double *value)
{
    if (codec_index(codec, isfinite(*value) != 0, 2) == 1)
        codec_double(codec, value);
    else if (codec_is_reading(codec))
        *value = NAN;
}

void codec_bytes(struct codec *codec, struct text *value)
{
    if (codec_is_reading(codec)) {
        *value = take(codec, read_long(codec));
    } else {
        write_long(codec->out, (int64_t)value->size);
        buffer_add(codec->out, *value);
    }
}

/*
 * Most strings are short and ASCII, and every stage reads dozens per payment. This takes such a one
 * a word at a time, and leaves any other, and all writing, to the general case.
 */
static inline bool take_short_ascii(struct codec *codec, struct text *value)
{
    if (codec->in.size <= SHORT_STRING_BYTES_MAX + sizeof(uint64_t))
        return false;
    unsigned char zigzag = (unsigned char)codec->in.data[0];
    if (zigzag & 0x81)
        return false;
    struct text string = {codec->in.data + 1, zigzag >> 1};
    for (size_t i = 0; i < string.size; i += sizeof(uint64_t)) {
        uint64_t faults = text_word_faults(string.data + i);
        size_t left = string.size - i;
        if (left < sizeof(uint64_t) ? faults << (64 - 8 * left) : faults)
            return false;
    }
    *value = string;
    codec->in = (struct text){string.data + string.size, codec->in.size - 1 - string.size};
    return true;
}

static __attribute__((noinline)) void code_any_string(struct codec *codec, struct text *value)
{
    if (!codec_is_reading(codec)) {
        struct text whole = value->size <= CODEC_STRING_BYTES_MAX
                                ? *value
                                : text_clip(*value, CODEC_STRING_BYTES_MAX);
        write_long(codec->out, (int64_t)whole.size);
        buffer_add(codec->out, whole);
        return;
    }
    *value = take(codec, read_long(codec));
    if (value->size > 0 && (value->size > CODEC_STRING_BYTES_MAX || !text_is_utf8(*value)))
        codec_require(codec, false, "a string is too long or not UTF-8");
}

void codec_string(struct codec *codec, struct text *value)
{
    if (!take_short_ascii(codec, value))
        code_any_string(codec, value);
}

void codec_fixed_id(struct codec *codec, struct id *id)
{
    if (codec_is_reading(codec)) {
        struct text bytes = take(codec, ID_BYTES);
        *id = bytes.size > 0 ? id_from_bytes(bytes.data) : (struct id){0};
    } else {
        id_to_bytes(*id, buffer_reserve(codec->out, ID_BYTES));
        codec->out->size += ID_BYTES;
    }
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
    int64_t count = read_between(codec, -(int64_t)room, (int64_t)room, "an array is too long");
    if (count < 0)
        read_long(codec); /* a negative count is followed by the block's size */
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
        write_long(codec->out, (int64_t)array.count);
    for (size_t i = 0; i < array.count; i++)
        layout(codec, (char *)array.items + i * item_size);
    write_long(codec->out, 0);
    return array;
}
