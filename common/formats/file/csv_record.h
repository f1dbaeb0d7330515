/* The flat record that a row of CSV fills in, and the documents that it stands for. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/map.h"
#include "common/formats/file/csv_field.h"

enum {
    CSV_UNNAMED_ROWS_MAX = 500000 /* see `unnamed_rows` */
};

struct csv_record {
    struct text values[CSV_FIELDS];  /* by field */
    struct text written[CSV_FIELDS]; /* the same, before any flag or respelling changed them */
    int64_t ordinal;                 /* tells apart rows that are alike and have no identifier */
};

struct csv_document {
    struct buffer json; /* empty if the row has no such part */
    int64_t time_ms;
};

/* Zeroed but for the zone, it is ready for a file's first row. */
struct csv_documents {
    const struct time_zone *zone; /* as in input_options */
    struct csv_document transfer;
    struct csv_document status; /* its time is never before the transfer's */
    struct map unnamed_rows;    /* the derived IDs of rows with NULL or the like for a reference */
};

/* Writes a row's transfer and status as flat JSON, in place of the last row's. */
MUST_USE bool csv_record_write(struct csv_record *record, struct csv_documents *documents,
                               struct arena *arena, struct error *error);
void csv_documents_fini(struct csv_documents *documents);

/* For a statement: a row with an incoming amount pays from its creditor to its debtor. */
MUST_USE bool csv_record_turn(struct csv_record *record, bool is_one_signed_column,
                              struct error *error);
