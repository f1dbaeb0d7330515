#include "common/avro/compression.h"

#include <endian.h>
#include <zlib.h>

enum {
    INFLATE_STEP_BYTES = 64 * 1024,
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
    z_stream stream = {.next_in = (Bytef *)block.data, .avail_in = (uInt)block.size};
    int result = inflateInit2(&stream, -MAX_WBITS);
    while (result == Z_OK && out->size <= BLOCK_BYTES_MAX) {
        stream.next_out = (Bytef *)buffer_reserve(out, INFLATE_STEP_BYTES);
        stream.avail_out = INFLATE_STEP_BYTES;
        result = inflate(&stream, Z_NO_FLUSH);
        out->size += INFLATE_STEP_BYTES - stream.avail_out;
    }
    inflateEnd(&stream);
    return result == Z_STREAM_END && out->size <= BLOCK_BYTES_MAX;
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
    return crc32(0, (const Bytef *)out->data, (uInt)out->size) == be32toh(checksum);
}

block_unpacker *compression_find(struct text codec)
{
    if (text_is(codec, "null"))
        return copy;
    if (text_is(codec, "deflate"))
        return inflate_block;
    return text_is(codec, "snappy") ? unpack_snappy : NULL;
}
