#include "common/formats/file/csv_header.h"

#include <ctype.h>

enum {
    TITLE_LINES_MAX = 50,
    HEADER_FIELDS_MIN = 2,
    NOTICE_BYTES_MAX = 300,
};

/* One line, cut at one delimiter, as it is tried for the header. */
struct attempt {
    struct csv_header *header;
    const struct input_options *options;
    size_t titled_count; /* of the columns that were found by their title, not their number */
    struct error fault;  /* the first, or empty */
};

void csv_header_fini(struct csv_header *header)
{
    ARRAY_FINI(&header->columns);
    ARRAY_FINI(&header->titles.cells);
    buffer_fini(&header->notice);
    arena_fini(&header->arena);
}

const struct csv_column *csv_header_column(const struct csv_header *header, int field)
{
    ARRAY_EACH (column, &header->columns) {
        if (column->field == field)
            return column;
    }
    return NULL;
}

static struct text title_at(const struct csv_header *header, size_t index)
{
    return header->is_absent ? (struct text){0} : header->titles.cells.items[index];
}

static bool is_read(const struct csv_header *header, size_t index)
{
    ARRAY_EACH (column, &header->columns) {
        if (column->index == index)
            return true;
    }
    return false;
}

static void add_column(struct attempt *attempt, struct csv_column column)
{
    const struct csv_column *rival = csv_header_column(attempt->header, column.field);
    const char *name = csv_field_name(column.field);
    if (rival && !column.is_joined && !attempt->fault.message[0])
        error_set(&attempt->fault,
                  "two columns stand for %s: say which with --column '%s=#%zu' or '%s=#%zu'", name,
                  name, rival->index + 1, name, column.index + 1);
    *ARRAY_PUSH(&attempt->header->columns) = column;
}

/* Adds every column with this title; failing that, the one that #5 numbers. */
static bool add_named(struct attempt *attempt, int field, struct text name, bool is_joined)
{
    const struct csv_header *header = attempt->header;
    bool is_found = false;
    for (size_t i = 0; name.size > 0 && i < header->width; i++) {
        if (!text_equal_ignoring_case(name, title_at(header, i)))
            continue;
        add_column(attempt, (struct csv_column){field, i, is_joined && !is_found});
        attempt->titled_count++;
        is_found = true;
    }
    int64_t number;
    if (is_found || !text_starts_with(name, TEXT("#")) ||
        !text_to_integer(text_from(name, 1), &number) || number < 1 ||
        (uint64_t)number > header->width)
        return is_found;
    add_column(attempt, (struct csv_column){field, (size_t)number - 1, is_joined});
    return true;
}

/* A title may itself hold a plus sign, so the whole is tried first. Adds all parts or none. */
static void add_flagged(struct attempt *attempt, int field, struct text names)
{
    if (add_named(attempt, field, names, false))
        return;
    size_t count = attempt->header->columns.count, titled_count = attempt->titled_count;
    for (bool is_joined = false; names.size > 0; is_joined = true) {
        if (add_named(attempt, field, text_trim(text_split(&names, '+')), is_joined))
            continue;
        attempt->header->columns.count = count;
        attempt->titled_count = titled_count;
        return;
    }
}

/* Those that the flags name, and of the others those whose title is a field's name. */
static void add_columns(struct attempt *attempt)
{
    struct csv_header *header = attempt->header;
    struct assignments flags = attempt->options->columns;
    header->columns.count = attempt->titled_count = 0;
    attempt->fault.message[0] = '\0';
    for (size_t i = 0; i < flags.count; i++) {
        struct text names;
        int field = csv_field_assigned(flags.items[i], &names);
        add_flagged(attempt, field, names);
    }
    for (size_t i = 0; i < header->width; i++) {
        int field = csv_field_of_title(title_at(header, i));
        if (field < 0 || is_read(header, i) || csv_field_is_assigned(flags, field))
            continue;
        add_column(attempt, (struct csv_column){field, i, false});
        attempt->titled_count++;
    }
}

/* Where columns go by number, a first payment must not be lost as the header. */
static bool holds_payment(const struct attempt *attempt)
{
    const struct csv_header *header = attempt->header;
    ARRAY_EACH (column, &header->columns) {
        struct text cell = title_at(header, column->index);
        if ((column->field == FIELD_message_time_text || column->field == FIELD_transfer_settled) &&
            cell.size > 0 && isdigit((unsigned char)cell.data[0]))
            return attempt->titled_count < HEADER_FIELDS_MIN;
    }
    return false;
}

static bool gives(const struct attempt *attempt, int field)
{
    return csv_header_column(attempt->header, field) ||
           csv_field_is_assigned(attempt->options->defaults, field);
}

static bool check_columns(const struct attempt *attempt, struct error *error)
{
    if (attempt->fault.message[0])
        return FAIL(error, "%s", attempt->fault.message);
    struct assignments flags = attempt->options->columns;
    for (size_t i = 0; i < flags.count; i++) {
        struct text names;
        if (!csv_header_column(attempt->header, csv_field_assigned(flags.items[i], &names)))
            return FAIL(error, "the header has no column \"%.*s\"", TEXT_ARG(names));
    }
    bool has_time = gives(attempt, FIELD_message_time_text) || gives(attempt, CSV_STATUS_TIME);
    bool is_settled = gives(attempt, FIELD_transfer_settled) || gives(attempt, CSV_INCOMING_AMOUNT);
    bool has_content = is_settled || gives(attempt, FIELD_transfer_instructed) ||
                       gives(attempt, FIELD_message_status) || gives(attempt, FIELD_message_type);
    const char *missing = !has_time                                                ? "creDtTm"
                          : !has_content                                           ? "amount"
                          : is_settled && !gives(attempt, FIELD_transfer_currency) ? "currency"
                                                                                   : NULL;
    return !missing ||
           FAIL(error, "no column gives %s: use --column %s=TITLE or --default %s=VALUE", missing,
                missing, missing);
}

/* Whether the next line has two of the fields, when it is cut at this delimiter. */
static bool try_line(struct attempt *attempt, struct source *source, char delimiter)
{
    struct csv_header *header = attempt->header;
    struct error ignored;
    arena_reset(&header->arena);
    if (!csv_row_read(&header->titles, source, delimiter, &header->arena, &ignored) ||
        csv_row_is_blank(&header->titles))
        return false;
    ARRAY_EACH (title, &header->titles.cells)
        *title = spelling_unquote(*title, &header->arena);
    header->delimiter = delimiter;
    header->width = header->titles.cells.count;
    header->is_absent = false;
    add_columns(attempt);
    header->is_absent = holds_payment(attempt);
    if (header->is_absent)
        add_columns(attempt);
    return header->columns.count >= HEADER_FIELDS_MIN;
}

static void take_header(struct csv_header *header, struct source *source)
{
    header->used_width = header->width;
    if (header->is_absent)
        return;
    source_take(source, header->titles.size);
    while (title_at(header, header->used_width - 1).size == 0 &&
           !is_read(header, header->used_width - 1))
        header->used_width--;
    struct buffer *notice = &header->notice;
    for (size_t i = 0; i < header->width && notice->size < NOTICE_BYTES_MAX; i++) {
        if (title_at(header, i).size > 0 && !is_read(header, i))
            buffer_format(notice, "%s%.*s",
                          notice->size ? ", "
                                       : "columns not read (--column FIELD=TITLE maps one): ",
                          TEXT_ARG(text_clip(title_at(header, i), CSV_QUOTED_BYTES_MAX)));
    }
}

bool csv_header_read(struct csv_header *header, struct source *source,
                     const struct input_options *options, int64_t *line, struct error *error)
{
    struct attempt attempt = {.header = header, .options = options};
    *line = 1;
    error_set(error,
              "not JSON, XML or CSV: no header with fields such as creDtTm and amount in the first "
              "%d lines (for other titles use --column FIELD=TITLE, and for text that is not "
              "UTF-8, --encoding)",
              TITLE_LINES_MAX);
    size_t most_columns = 0;
    for (int i = 0; i < TITLE_LINES_MAX && source_at(source, 0) != SOURCE_END; i++) {
        for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
            if (!try_line(&attempt, source, *delimiter))
                continue;
            struct error fault;
            if (check_columns(&attempt, &fault)) {
                *line = source->line;
                take_header(header, source);
                return true;
            }
            /* Any line has numbered columns, so only titles show that this is the header. */
            bool is_header = attempt.titled_count >= HEADER_FIELDS_MIN;
            if (is_header || header->columns.count > most_columns) {
                most_columns = header->columns.count;
                *line = source->line;
                *error = fault;
            }
            if (is_header)
                return false;
        }
        source_skip_line(source);
    }
    return false;
}

bool csv_header_is_repeated(const struct csv_header *header, const struct csv_row *row)
{
    bool has_title = false;
    ARRAY_EACH (column, &header->columns) {
        if (column->index >= row->cells.count)
            return false;
        /* The first cell can have a byte-order mark before it, and any an apostrophe after. */
        struct text cell = row->cells.items[column->index], title = title_at(header, column->index);
        cell.size -= text_ends_with(cell, TEXT("'")) && !text_ends_with(title, TEXT("'"));
        if (!text_ends_with(cell, title))
            return false;
        has_title = has_title || title.size > 0;
    }
    return has_title;
}
