/* The flat record that a row of CSV fills in, and the documents that it stands for. */
#pragma once

#include "common/base/buffer.h"
#include "common/formats/file/input.h"
#include "common/model/payment/field.h"

/* CSV has the fields of the flat record, by their numbers, and these. */
enum {
    CSV_STATUS_MESSAGE_ID = FIELDS,
    CSV_STATUS_TIME,
    CSV_FIELDS,
};

struct csv_record {
    struct text values[CSV_FIELDS]; /* by field */
};

/* NULL for a field that no column can hold. */
const char *csv_field_name(int field);
/* By a name in any letter case, with any spaces and punctuation; -1 if there is none. */
int csv_field_find(struct text name);

/* Turns a cell into what the field holds in a flat record. */
MUST_USE bool csv_field_respell(int field, struct text *value, const struct input_options *options,
                                struct arena *arena, struct error *error);

/*
 * Writes the transfer and the status as flat JSON, and leaves empty the one that the record lacks.
 * `ordinal` tells apart rows that are alike and have no identifier.
 */
MUST_USE bool csv_record_write(struct csv_record *record, int64_t ordinal, struct buffer *transfer,
                               struct buffer *status, struct arena *arena, struct error *error);
