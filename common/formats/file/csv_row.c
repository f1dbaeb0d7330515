#include "common/formats/file/csv_row.h"

#include "common/formats/file/spelling.h"

static bool ends_line(int c)
{
    return c == '\n' || c == '\r' || c == SOURCE_END;
}

/* Moves from an opening quote to what follows the closing one. */
static bool pass_quoted(struct source *source, size_t *at)
{
    for (int c; *at <= CSV_ROW_BYTES_MAX && (c = source_at(source, ++*at)) != SOURCE_END;) {
        if (c == '"' && source_at(source, ++*at) != '"')
            return true;
    }
    return false;
}

/* Leaves `*at` on the delimiter or line ending that follows the cell. */
static bool pass_cell(struct source *source, char delimiter, size_t *at, struct error *error)
{
    while (*at <= CSV_ROW_BYTES_MAX && source_at(source, *at) == ' ')
        ++*at;
    bool is_quoted = source_at(source, *at) == '"';
    if (is_quoted && !pass_quoted(source, at))
        return *at > CSV_ROW_BYTES_MAX
                   ? FAIL(error, "the row is longer than %d bytes, or a quote is never closed",
                          CSV_ROW_BYTES_MAX)
                   : FAIL(error, "a quote is never closed");
    for (int c; *at <= CSV_ROW_BYTES_MAX; ++*at) {
        c = source_at(source, *at);
        if (c == delimiter || ends_line(c))
            return true;
        if (is_quoted && c != ' ')
            return FAIL(error, "a quoted cell goes on after its closing quote");
    }
    return FAIL(error, "the row is longer than %d bytes", CSV_ROW_BYTES_MAX);
}

static struct text copy_unquoted(struct text cell, struct arena *arena)
{
    cell = text_trim(cell);
    char *copy = ARENA_ARRAY(arena, char, cell.size);
    size_t size = 0;
    size_t quotes = text_starts_with(cell, TEXT("\""));
    for (size_t i = quotes; i + quotes < cell.size; i++) {
        if (cell.data[i] == '\r' && cell.data[i + 1] == '\n')
            continue;
        copy[size++] = cell.data[i];
        i += quotes && cell.data[i] == '"';
    }
    cell = (struct text){copy, size};
    /* How exports keep a spreadsheet from dropping zeros: ="00123". */
    if (size > 2 && text_starts_with(cell, TEXT("=\"")) && text_ends_with(cell, TEXT("\"")))
        cell = (struct text){copy + 2, size - 3};
    return spelling_trim(cell);
}

bool csv_row_read(struct csv_row *row, struct source *source, char delimiter, struct arena *arena,
                  struct error *error)
{
    row->cells.count = 0;
    size_t at = 0;
    do {
        size_t start = at;
        if (!pass_cell(source, delimiter, &at, error))
            return false;
        struct text cell = text_from((struct text){source->window.data, at}, start);
        if (!source_decode(source, &cell, error))
            return false;
        *ARRAY_PUSH(&row->cells) = copy_unquoted(cell, arena);
    } while (source_at(source, at++) == delimiter);

    if (source_at(source, at - 1) == SOURCE_END) {
        row->size = at - 1;
        return source_check(source, error); /* its last cell could be cut short */
    }
    row->size = at + source_has(source, at - 1, TEXT("\r\n"));
    return true;
}

bool csv_row_is_blank(const struct csv_row *row)
{
    ARRAY_EACH (cell, &row->cells) {
        if (cell->size > 0)
            return false;
    }
    return true;
}
