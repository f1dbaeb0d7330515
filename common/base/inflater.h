/* Unpacks deflate data a step at a time, so that the caller bounds the result. zlib's adapter. */
#pragma once

#include "common/base/buffer.h"

enum inflater_format {
    INFLATER_RAW,
    INFLATER_GZIP,
};

enum inflation {
    INFLATION_GOES_ON,
    INFLATION_NEEDS_INPUT,
    INFLATION_ENDED, /* a further step starts on the next gzip member */
    INFLATION_DAMAGED,
};

struct inflater *inflater_new(enum inflater_format format);
void inflater_free(struct inflater *inflater);

/* Appends at most 64 KiB to `out`, and takes what it used off `packed`. */
enum inflation inflater_step(struct inflater *inflater, struct text *packed, struct buffer *out);

uint32_t crc32_of(struct text bytes);
