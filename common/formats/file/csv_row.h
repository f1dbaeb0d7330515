/* One row of CSV, as RFC 4180 has it, but with any delimiter and any line ending. */
#pragma once

#include "common/base/arena.h"
#include "common/base/array.h"
#include "common/formats/file/source.h"

enum {
    CSV_ROW_BYTES_MAX = 64 * 1024
};

struct csv_row {
    ARRAY(struct text) cells; /* unquoted and trimmed UTF-8, in the arena */
    size_t size;              /* in the source, with its line ending */
};

/* Reads the row that starts the source's window, and leaves it there. */
MUST_USE bool csv_row_read(struct csv_row *row, struct source *source, char delimiter,
                           struct arena *arena, struct error *error);

bool csv_row_is_blank(const struct csv_row *row);
