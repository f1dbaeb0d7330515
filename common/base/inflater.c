#include "common/base/inflater.h"

#include "common/base/memory.h"

#include <limits.h>
#include <zlib.h>

enum {
    STEP_BYTES = 64 * 1024,
    RAW_WINDOW_BITS = -MAX_WBITS,
    GZIP_WINDOW_BITS = MAX_WBITS + 16,
};

struct inflater {
    z_stream stream;
};

struct inflater *inflater_new(enum inflater_format format)
{
    struct inflater *inflater = NEW(struct inflater);
    int window_bits = format == INFLATER_GZIP ? GZIP_WINDOW_BITS : RAW_WINDOW_BITS;
    ASSERT(inflateInit2(&inflater->stream, window_bits) == Z_OK);
    return inflater;
}

void inflater_free(struct inflater *inflater)
{
    if (!inflater)
        return;
    inflateEnd(&inflater->stream);
    free(inflater);
}

enum inflation inflater_step(struct inflater *inflater, struct text *packed, struct buffer *out)
{
    ASSERT(packed->size <= UINT_MAX);
    z_stream *stream = &inflater->stream;
    stream->next_in = (Bytef *)packed->data;
    stream->avail_in = (uInt)packed->size;
    stream->next_out = (Bytef *)buffer_reserve(out, STEP_BYTES);
    stream->avail_out = STEP_BYTES;
    int result = inflate(stream, Z_NO_FLUSH);
    out->size += STEP_BYTES - stream->avail_out;
    *packed = text_from(*packed, packed->size - stream->avail_in);
    if (result == Z_STREAM_END)
        return inflateReset(stream) == Z_OK ? INFLATION_ENDED : INFLATION_DAMAGED;
    if (result == Z_BUF_ERROR)
        return INFLATION_NEEDS_INPUT;
    return result == Z_OK ? INFLATION_GOES_ON : INFLATION_DAMAGED;
}

uint32_t crc32_of(struct text bytes)
{
    return (uint32_t)crc32_z(0, (const Bytef *)bytes.data, bytes.size);
}
