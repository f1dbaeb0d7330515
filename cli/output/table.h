/*
 * Aligned columns for people. Cells are given left to right, and a row ends with its last cell.
 * Any text is safe to give, and is copied. A table with no rows prints nothing, not even headings.
 */
#pragma once

#include "cli/output/terminal.h"

enum {
    TABLE_COLUMNS_MAX = 16
};

struct column {
    const char *heading; /* NULL in every column for a table without headings */
    bool is_right_aligned;
    size_t width_min;
    size_t width_max; /* longer cells are cut, and end in an ellipsis; 0 for no limit */
};

enum table_mode {
    TABLE_WHOLE,     /* printed by table_end(), each column as wide as its widest cell */
    TABLE_STREAMING, /* each row printed as it ends; a column widens when a cell needs it to */
};

struct table *table_new(FILE *out, enum table_mode mode, const struct column *columns,
                        size_t count);
/* Prints what is left, and frees the table. */
void table_end(struct table *table);

void table_add(struct table *table, struct text text);
void table_add_styled(struct table *table, enum style style, struct text text);
void table_add_format(struct table *table, const char *format, ...) PRINTF_LIKE(2);
void table_add_number(struct table *table, double value);  /* empty unless it is finite */
void table_add_time(struct table *table, int64_t time_ms); /* 2026-01-05 10:00:00, in UTC */

/* Between rows: a line that starts under the second column, wrapped to a terminal's width. */
void table_add_note(struct table *table, enum style style, struct text text);
