#include "cli/output/table.h"

#include "common/base/arena.h"
#include "common/base/array.h"
#include "common/base/timestamp.h"

#include <math.h>
#include <stdarg.h>

enum {
    COLUMN_GAP = 2,
    NOTE_WIDTH_MIN = 20,
    FORMATTED_BYTES_MAX = 4096,
};

struct cell {
    struct text text; /* harmless */
    size_t width;
    enum style style;
    bool is_note;
};

struct table {
    FILE *out;
    struct terminal terminal;
    enum table_mode mode;
    struct column columns[TABLE_COLUMNS_MAX];
    size_t widths[TABLE_COLUMNS_MAX];
    size_t column_count;
    size_t next_column;
    size_t row_count;
    ARRAY(struct cell) cells; /* not yet printed */
    struct arena arena;       /* their texts */
    struct buffer scratch;
};

struct table *table_new(FILE *out, enum table_mode mode, const struct column *columns, size_t count)
{
    ASSERT(count > 0 && count <= TABLE_COLUMNS_MAX);
    struct table *table = NEW(struct table);
    *table = (struct table){
        .out = out, .terminal = terminal_of(out), .mode = mode, .column_count = count};
    for (size_t i = 0; i < count; i++) {
        table->columns[i] = columns[i];
        table->widths[i] = columns[i].width_min;
    }
    return table;
}

static void add_spaces(struct buffer *out, size_t count)
{
    memset(buffer_reserve(out, count), ' ', count);
    out->size += count;
}

/* Takes what fits in `width` off `rest`, ending with a word where there is a space to end at. */
static struct text take_line(struct text *rest, size_t width)
{
    struct text line = terminal_text_clip(*rest, width);
    const char *space = line.size < rest->size ? memrchr(line.data, ' ', line.size + 1) : NULL;
    if (space && space > line.data)
        line.size = (size_t)(space - line.data);
    *rest = text_trim(text_from(*rest, line.size));
    return line;
}

static void lay_out_note(const struct table *table, const struct cell *note, struct buffer *out)
{
    size_t indent = table->widths[0] + COLUMN_GAP;
    for (struct text rest = note->text; rest.size > 0;) {
        size_t margin = indent + (rest.size < note->text.size ? COLUMN_GAP : 0);
        size_t width = table->terminal.width > 0
                           ? MAX(table->terminal.width, margin + NOTE_WIDTH_MIN) - margin
                           : SIZE_MAX;
        add_spaces(out, margin);
        terminal_add(&table->terminal, out, note->style, take_line(&rest, width));
        buffer_add_char(out, '\n');
    }
}

static void lay_out_row(const struct table *table, const struct cell *cells, struct buffer *out)
{
    size_t owed = 0; /* spaces, written only if more text follows */
    for (size_t i = 0; i < table->column_count; i++) {
        size_t padding = table->widths[i] - cells[i].width;
        size_t before = table->columns[i].is_right_aligned ? padding : 0;
        owed += before;
        if (cells[i].text.size > 0) {
            add_spaces(out, owed);
            terminal_add(&table->terminal, out, cells[i].style, cells[i].text);
            owed = 0;
        }
        owed += padding - before + COLUMN_GAP;
    }
    buffer_add_char(out, '\n');
}

static void print_cells(struct table *table)
{
    for (size_t i = 0; i < table->cells.count;) {
        const struct cell *cell = &table->cells.items[i];
        table->scratch.size = 0;
        if (cell->is_note)
            lay_out_note(table, cell, &table->scratch);
        else
            lay_out_row(table, cell, &table->scratch);
        fwrite(buffer_string(&table->scratch), 1, table->scratch.size, table->out);
        i += cell->is_note ? 1 : table->column_count;
    }
    table->cells.count = 0;
    arena_reset(&table->arena);
}

void table_end(struct table *table)
{
    ASSERT(table->next_column == 0);
    print_cells(table);
    ARRAY_FINI(&table->cells);
    arena_fini(&table->arena);
    buffer_fini(&table->scratch);
    free(table);
}

static struct cell *push_cell(struct table *table, enum style style, struct text text,
                              size_t width_max)
{
    struct buffer *shown = &table->scratch;
    shown->size = 0;
    buffer_add_harmless(shown, text);
    size_t width = terminal_text_width(buffer_text(shown));
    if (width_max > 0 && width > width_max) {
        shown->size = terminal_text_clip(buffer_text(shown), width_max - 1).size;
        width = terminal_text_width(buffer_text(shown)) + 1;
        buffer_add(shown, TEXT("…"));
    }
    struct cell *cell = ARRAY_PUSH(&table->cells);
    *cell = (struct cell){arena_copy(&table->arena, buffer_text(shown)), width, .style = style};
    return cell;
}

static void push_in_column(struct table *table, size_t column, enum style style, struct text text)
{
    size_t width = push_cell(table, style, text, table->columns[column].width_max)->width;
    table->widths[column] = MAX(table->widths[column], width);
}

void table_add_styled(struct table *table, enum style style, struct text text)
{
    if (table->row_count == 0 && table->next_column == 0 && table->columns[0].heading) {
        for (size_t i = 0; i < table->column_count; i++)
            push_in_column(table, i, STYLE_STRONG, text_of(table->columns[i].heading));
    }
    push_in_column(table, table->next_column++, style, text);
    if (table->next_column < table->column_count)
        return;
    table->next_column = 0;
    table->row_count++;
    if (table->mode == TABLE_STREAMING)
        print_cells(table);
}

void table_add(struct table *table, struct text text)
{
    table_add_styled(table, STYLE_PLAIN, text);
}

void table_add_format(struct table *table, const char *format, ...)
{
    char string[FORMATTED_BYTES_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(string, sizeof string, format, arguments);
    va_end(arguments);
    table_add(table, text_of(string));
}

void table_add_number(struct table *table, double value)
{
    table->scratch.size = 0;
    if (isfinite(value))
        buffer_add_number(&table->scratch, value);
    table_add(table, arena_copy(&table->arena, buffer_text(&table->scratch)));
}

void table_add_time(struct table *table, int64_t time_ms)
{
    char string[TIMESTAMP_STRING_SIZE];
    timestamp_format(time_ms, string);
    string[strlen("2026-01-05")] = ' ';
    table_add(table, (struct text){string, strlen("2026-01-05 10:00:00")});
}

void table_add_note(struct table *table, enum style style, struct text text)
{
    ASSERT(table->next_column == 0);
    push_cell(table, style, text, 0)->is_note = true;
    if (table->mode == TABLE_STREAMING)
        print_cells(table);
}
