#include "common/formats/avro/compression.h"

#include "common/base/inflater.h"

#include <endian.h>

enum {
    SNAPPY_LENGTH_BYTES_MAX = 5,
    SNAPPY_SHORT_LITERAL_MAX = 60,
};

static bool copy(struct text block, struct buffer *out)
{
    buffer_add(out, block);
    return true;
}

static bool inflate_block(struct text block, struct buffer *out)
{
    struct inflater *inflater = inflater_new(INFLATER_RAW);
    enum inflation result = INFLATION_GOES_ON;
    while (result == INFLATION_GOES_ON && out->size <= BLOCK_BYTES_MAX)
        result = inflater_step(inflater, &block, out);
    inflater_free(inflater);
    return result == INFLATION_ENDED && out->size <= BLOCK_BYTES_MAX;
}

/* A little-endian number. Bytes past the end count as 0; the checksum then fails. */
static size_t take_number(struct text *rest, size_t size)
{
    size_t number = 0;
    for (size_t i = 0; i < size && i < rest->size; i++)
        number |= (size_t)(unsigned char)rest->data[i] << (8 * i);
    *rest = text_from(*rest, size);
    return number;
}

/* A literal, or a repeat of earlier output in one of three forms; the tag's low bits say which. */
static bool add_snappy_element(struct text *rest, struct buffer *out)
{
    size_t tag = take_number(rest, 1), form = tag & 3, size = (tag >> 2) + 1;
    if (form == 0) {
        if (size > SNAPPY_SHORT_LITERAL_MAX)
            size = take_number(rest, size - SNAPPY_SHORT_LITERAL_MAX) + 1;
        if (size > rest->size)
            return false;
        buffer_add(out, (struct text){rest->data, size});
        *rest = text_from(*rest, size);
        return true;
    }
    size_t distance = take_number(rest, (size_t)1 << (form - 1));
    if (form == 1) {
        size = (tag >> 2 & 7) + 4;
        distance |= tag >> 5 << 8;
    }
    if (distance == 0 || distance > out->size)
        return false;
    for (; size > 0; size--)
        buffer_add_char(out, out->data[out->size - distance]);
    return true;
}

/* The unpacked length, which is not needed; the elements; and Avro's checksum of the result. */
static bool unpack_snappy(struct text block, struct buffer *out)
{
    uint32_t checksum;
    if (block.size < sizeof checksum)
        return false;
    block.size -= sizeof checksum;
    memcpy(&checksum, block.data + block.size, sizeof checksum);
    for (int i = 0; i < SNAPPY_LENGTH_BYTES_MAX && take_number(&block, 1) >= 0x80; i++)
        continue;
    while (block.size > 0) {
        if (!add_snappy_element(&block, out) || out->size > BLOCK_BYTES_MAX)
            return false;
    }
    return crc32_of(buffer_text(out)) == be32toh(checksum);
}

block_unpacker *compression_find(struct text codec)
{
    if (text_is(codec, "null"))
        return copy;
    if (text_is(codec, "deflate"))
        return inflate_block;
    return text_is(codec, "snappy") ? unpack_snappy : NULL;
}
