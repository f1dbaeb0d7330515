/* Finds a CSV file's header, and from it and the flags which cells hold which field. */
#pragma once

#include "common/base/array.h"
#include "common/formats/file/csv_field.h"
#include "common/formats/file/csv_row.h"

struct csv_column {
    int field;
    size_t index;
    bool is_joined; /* to the column before it in the list, as Time is in Date+Time */
};

/* Zeroed, it is ready to be read. */
struct csv_header {
    char delimiter;
    ARRAY(struct csv_column) columns;
    size_t width;
    size_t used_width;    /* without the last cells, if they have no title and no field */
    bool is_absent;       /* the columns go by number, and the first row is a payment */
    struct buffer notice; /* lists the columns that are not read */
    struct csv_row titles;
    struct arena arena;
};

/* Takes the header, and the lines above it, off the source. `line` is where it is, or is wrong. */
MUST_USE bool csv_header_read(struct csv_header *header, struct source *source,
                              const struct input_options *options, int64_t *line,
                              struct error *error);
void csv_header_fini(struct csv_header *header);

/* The first, if the field has several. NULL if it has none. */
const struct csv_column *csv_header_column(const struct csv_header *header, int field);

/* Exports that were joined into one file repeat their header. */
bool csv_header_is_repeated(const struct csv_header *header, const struct csv_row *row);
