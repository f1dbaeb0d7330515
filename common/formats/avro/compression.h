/* The codecs of an Avro container file's blocks. Any bytes are safe to pass. */
#pragma once

#include "common/base/buffer.h"

enum {
    BLOCK_BYTES_MAX = 16 * 1024 * 1024 /* packed or not */
};

/* Appends to an empty `out`. False if the block is damaged or past the limit. */
typedef bool block_unpacker(struct text block, struct buffer *out);

/* NULL unless the codec is null, deflate or snappy. */
block_unpacker *compression_find(struct text codec);
