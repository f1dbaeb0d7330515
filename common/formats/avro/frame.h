/*
 * What precedes a record and names its schema. Single-object framing is C3 01 and the fingerprint;
 * Confluent's is 00 and the ID that a registry gave it.
 */
#pragma once

#include "common/base/text.h"

enum {
    FRAME_HEADER_BYTES_MAX = 10 /* which is the single-object header's size */
};

struct schema_key {
    bool is_registry_id; /* else a fingerprint */
    uint64_t value;
};

struct frame {
    struct schema_key key;
    struct text body;
};

bool frame_read(struct text bytes, struct frame *frame);

/* Returns a view of `header`. */
struct text frame_header(struct schema_key key, char header[FRAME_HEADER_BYTES_MAX]);
