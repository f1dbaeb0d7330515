#include "common/formats/file/csv.h"

#include "common/formats/file/csv_record.h"
#include "common/formats/file/csv_row.h"

enum {
    TITLE_LINES_MAX = 50,
    HEADER_FIELDS_MIN = 2,
    QUOTED_BYTES_MAX = 40,
    NOTICE_BYTES_MAX = 300,
};

struct column {
    struct text title;
    int field;
    size_t index;
};

enum stage {
    BEFORE_HEADER,
    IN_ROWS,
    GIVEN_UP
};

struct csv {
    struct source *source;
    const struct input_options *options;
    enum stage stage;
    char delimiter;
    size_t width;
    struct arena titles;
    ARRAY(struct column) columns;
    struct csv_record defaults;
    struct buffer notice;

    struct arena arena; /* of one row */
    struct csv_row row;
    int64_t line;
    int64_t ordinal;
    struct buffer transfer;
    struct buffer status;
    bool has_status_left;
};

/* Splits FIELD=TEXT. */
static int field_assigned(const char *assignment, struct text *text)
{
    *text = text_of(assignment);
    int field = csv_field_find(text_split(text, '='));
    *text = text_trim(*text);
    return field;
}

static bool check_assignments(struct assignments assignments, const char *flag, struct error *error)
{
    for (size_t i = 0; i < assignments.count; i++) {
        struct text text;
        if (field_assigned(assignments.items[i], &text) < 0 || text.size == 0 ||
            !text_is_utf8(text))
            return FAIL(error,
                        "%s %s: expected FIELD=TEXT, with a field of the flat record such as "
                        "creDtTm, amount, currency, debtorAccount, creditorAccount or status",
                        flag, assignments.items[i]);
    }
    return true;
}

bool csv_check_options(const struct input_options *options, struct error *error)
{
    return check_assignments(options->columns, "--column", error) &&
           check_assignments(options->defaults, "--default", error);
}

struct csv *csv_new(struct source *source, const struct input_options *options)
{
    struct csv *csv = NEW(struct csv);
    csv->source = source;
    csv->options = options;
    for (size_t i = 0; i < options->defaults.count; i++) {
        struct text value;
        int field = field_assigned(options->defaults.items[i], &value);
        csv->defaults.values[field] = value;
    }
    return csv;
}

void csv_free(struct csv *csv)
{
    if (!csv)
        return;
    arena_fini(&csv->titles);
    arena_fini(&csv->arena);
    ARRAY_FINI(&csv->columns);
    ARRAY_FINI(&csv->row.cells);
    buffer_fini(&csv->notice);
    buffer_fini(&csv->transfer);
    buffer_fini(&csv->status);
    free(csv);
}

/* Adds the columns that a title stands for: those of the flags, else the one that it names. */
static void add_columns(struct csv *csv, struct text title, size_t index)
{
    size_t count_before = csv->columns.count;
    int named = csv_field_find(title);
    for (size_t i = 0; i < csv->options->columns.count; i++) {
        struct text wanted;
        int field = field_assigned(csv->options->columns.items[i], &wanted);
        if (text_equal_ignoring_case(wanted, title))
            *ARRAY_PUSH(&csv->columns) = (struct column){title, field, index};
        if (field == named)
            named = -1;
    }
    if (csv->columns.count > count_before)
        return;
    if (named >= 0)
        *ARRAY_PUSH(&csv->columns) = (struct column){title, named, index};
    else if (title.size > 0 && csv->notice.size < NOTICE_BYTES_MAX)
        buffer_format(&csv->notice, "%s%.*s",
                      csv->notice.size ? ", "
                                       : "columns not read (--column FIELD=TITLE maps one): ",
                      TEXT_ARG(text_clip(title, QUOTED_BYTES_MAX)));
}

/* Takes the next line as the header, if it is one with any delimiter. */
static bool try_header(struct csv *csv, struct error *fault)
{
    for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
        arena_reset(&csv->titles);
        csv->columns.count = csv->notice.size = 0;
        if (!csv_row_read(&csv->row, csv->source, *delimiter, &csv->titles, fault))
            continue;
        for (size_t i = 0; i < csv->row.cells.count; i++)
            add_columns(csv, csv->row.cells.items[i], i);
        if (csv->columns.count >= HEADER_FIELDS_MIN) {
            csv->delimiter = *delimiter;
            csv->width = csv->row.cells.count;
            source_take(csv->source, csv->row.size);
            return true;
        }
    }
    return false;
}

static const struct column *column_of(const struct csv *csv, int field)
{
    ARRAY_EACH (column, &csv->columns) {
        if (column->field == field)
            return column;
    }
    return NULL;
}

static bool gives(const struct csv *csv, const char *name)
{
    int field = csv_field_find(text_of(name));
    return column_of(csv, field) || csv->defaults.values[field].size > 0;
}

static bool check_header(const struct csv *csv, struct error *error)
{
    ARRAY_EACH (column, &csv->columns) {
        if (column_of(csv, column->field) != column)
            return FAIL(error, "two columns stand for %s", csv_field_name(column->field));
    }
    for (size_t i = 0; i < csv->options->columns.count; i++) {
        struct text title;
        if (!column_of(csv, field_assigned(csv->options->columns.items[i], &title)))
            return FAIL(error, "the header has no column \"%.*s\"", TEXT_ARG(title));
    }
    bool has_amount = gives(csv, "amount") || gives(csv, "instructedAmount");
    const char *missing = !gives(csv, "creDtTm") && !gives(csv, "statusTime") ? "creDtTm"
                          : !has_amount && !gives(csv, "status")              ? "amount"
                          : gives(csv, "amount") && !gives(csv, "currency")   ? "currency"
                                                                              : NULL;
    return !missing ||
           FAIL(error, "no column gives %s: use --column %s=TITLE or --default %s=VALUE", missing,
                missing, missing);
}

static bool read_header(struct csv *csv, struct input_item *item, struct error *error)
{
    struct source *source = csv->source;
    for (int i = 0; i < TITLE_LINES_MAX && source_at(source, 0) != SOURCE_END; i++) {
        item->line = source->line;
        if (try_header(csv, error))
            return check_header(csv, error);
        source_skip_line(source);
    }
    item->line = 1;
    return FAIL(
        error,
        "not JSON, XML or CSV: no header with fields such as creDtTm and amount in the first "
        "%d lines (for other titles use --column FIELD=TITLE, and for text that is not "
        "UTF-8, --encoding)",
        TITLE_LINES_MAX);
}

/* Exports that were joined into one file repeat their header. */
static bool repeats_header(const struct csv *csv)
{
    ARRAY_EACH (column, &csv->columns) {
        if (column->index >= csv->row.cells.count ||
            !text_ends_with(csv->row.cells.items[column->index], column->title))
            return false;
    }
    return true;
}

static bool convert_row(struct csv *csv, struct error *error)
{
    csv->ordinal++;
    if (csv->row.cells.count != csv->width)
        return FAIL(error, "the header has %zu cells, but this row has %zu", csv->width,
                    csv->row.cells.count);
    struct csv_record record = csv->defaults;
    ARRAY_EACH (column, &csv->columns) {
        struct text *value = &record.values[column->field];
        *value = text_or(csv->row.cells.items[column->index], *value);
    }
    for (int field = 0; field < CSV_FIELDS; field++) {
        struct text written = record.values[field];
        if (written.size == 0 ||
            csv_field_respell(field, &record.values[field], csv->options, &csv->arena, error))
            continue;
        struct error problem = *error;
        return FAIL(error, "%s \"%.*s\" %s", csv_field_name(field),
                    TEXT_ARG(text_clip(written, QUOTED_BYTES_MAX)), problem.message);
    }
    csv->transfer.size = csv->status.size = 0;
    return csv_record_write(&record, csv->ordinal, &csv->transfer, &csv->status, &csv->arena,
                            error);
}

static enum input_result next_row(struct csv *csv, struct error *error)
{
    do {
        if (source_at(csv->source, 0) == SOURCE_END)
            return INPUT_END;
        arena_reset(&csv->arena);
        csv->line = csv->source->line;
        if (!csv_row_read(&csv->row, csv->source, csv->delimiter, &csv->arena, error)) {
            source_skip_line(csv->source);
            return INPUT_REFUSED;
        }
        source_take(csv->source, csv->row.size);
    } while (csv_row_is_blank(&csv->row) || repeats_header(csv));
    return convert_row(csv, error) ? INPUT_DOCUMENT : INPUT_REFUSED;
}

enum input_result csv_next(struct csv *csv, struct input_item *item, struct error *error)
{
    if (csv->stage == GIVEN_UP)
        return INPUT_END;
    if (csv->stage == BEFORE_HEADER) {
        csv->stage = read_header(csv, item, error) ? IN_ROWS : GIVEN_UP;
        if (csv->stage == GIVEN_UP)
            return INPUT_REFUSED;
        item->notice = buffer_text(&csv->notice);
    }
    bool is_new_row = !csv->has_status_left;
    enum input_result result = is_new_row ? next_row(csv, error) : INPUT_DOCUMENT;
    bool is_transfer = is_new_row && result == INPUT_DOCUMENT && csv->transfer.size > 0;
    csv->has_status_left = is_transfer && csv->status.size > 0;
    item->line = csv->line;
    item->document = buffer_text(is_transfer ? &csv->transfer : &csv->status);
    return result;
}
