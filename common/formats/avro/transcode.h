/*
 * Reads values by the schema that they were written with, checking every length, index and depth,
 * in time that is linear in their size. Any bytes are safe to pass.
 */
#pragma once

#include "common/formats/avro/schema.h"

/* Takes one value off the front of `rest`. */
MUST_USE bool transcode_take(const struct type *writer, struct text *rest, struct text *value,
                             struct error *error);

/*
 * Appends `value` as `reader` would have written it, by Avro's rules of resolution: fields are
 * matched by name, and those that the writer lacks get their defaults. `reader` is one of Doria's
 * own, which have no maps or floats and do not contain themselves.
 */
MUST_USE bool transcode(const struct type *writer, const struct type *reader, struct text value,
                        struct buffer *out, struct error *error);

/* Appends a field's default. False if it has none that fits its type. */
MUST_USE bool transcode_default(const struct type_member *field, struct buffer *out);
