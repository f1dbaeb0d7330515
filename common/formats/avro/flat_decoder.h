/*
 * A record of optional strings and ints, field by field. avro-c is used only here, and as it trusts
 * lengths it sees only what transcode.h has checked and rewritten. One thread at a time.
 */
#pragma once

#include "common/formats/avro/schema.h"

/* Borrows `reader`, which is one of Doria's own. */
struct flat_decoder *flat_decoder_new(const struct schema *reader);
void flat_decoder_free(struct flat_decoder *decoder);

/* Sets a text for each of the reader's fields, empty for a null. They last until the next call. */
MUST_USE bool flat_decoder_read(struct flat_decoder *decoder, const struct schema *writer,
                                struct text value, struct text *fields, struct error *error);
