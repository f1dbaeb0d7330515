/* Reads the value of a record on ingress: a document, or the flat record in Avro. */
#pragma once

#include "common/formats/message/reader.h"
#include "common/formats/wire/wire.h"

/* Borrows both; `wire` is for its schemas. One thread at a time. */
struct record_reader *record_reader_new(struct reader *documents, struct wire *wire);
void record_reader_free(struct record_reader *reader);

/* As reader_read(). False only if the record's schema cannot be looked up now. */
MUST_USE bool record_reader_read(struct record_reader *reader, struct text value,
                                 struct text tenant, struct readings *readings, struct arena *arena,
                                 struct error *error);
