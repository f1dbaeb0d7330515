#include "common/formats/file/csv.h"

#include "common/formats/file/csv_header.h"
#include "common/formats/file/csv_record.h"
#include "common/model/payment/bank_codes.h"

#include <inttypes.h>

enum stage {
    BEFORE_HEADER,
    IN_ROWS,
    GIVEN_UP
};

struct csv {
    struct source *source;
    const struct input_options *options;
    struct text defaults[CSV_FIELDS];
    ARRAY(struct csv_translation) translations;
    enum stage stage;
    struct csv_header header;
    bool rows_end_with_separator; /* though the header does not */

    struct arena arena; /* of one row */
    struct csv_row row;
    int64_t line;
    int64_t ordinal;
    struct text label;
    struct text warning;
    struct csv_documents documents;
    bool has_status_left;
};

static bool check_assignments(struct assignments assignments, const char *flag, struct error *error)
{
    for (size_t i = 0; i < assignments.count; i++) {
        struct text text;
        if (csv_field_assigned(assignments.items[i], &text) < 0 || text.size == 0 ||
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
    struct csv_translation translation;
    for (size_t i = 0; i < options->values.count; i++) {
        if (!csv_translation_parse(options->values.items[i], &translation))
            return FAIL(error,
                        "--value %s: expected FIELD:WRITTEN=MEANT, with a field of the flat "
                        "record, as in status:Completed=ACCC",
                        options->values.items[i]);
    }
    return check_assignments(options->columns, "--column", error) &&
           check_assignments(options->defaults, "--default", error);
}

struct csv *csv_new(struct source *source, const struct input_options *options)
{
    struct csv *csv = NEW(struct csv);
    csv->source = source;
    csv->options = options;
    csv->documents.zone = options->zone;
    for (size_t i = 0; i < options->defaults.count; i++) {
        struct text value;
        int field = csv_field_assigned(options->defaults.items[i], &value);
        csv->defaults[field] = value;
    }
    for (size_t i = 0; i < options->values.count; i++)
        csv_translation_parse(options->values.items[i], ARRAY_PUSH(&csv->translations));
    return csv;
}

void csv_free(struct csv *csv)
{
    if (!csv)
        return;
    ARRAY_FINI(&csv->translations);
    csv_header_fini(&csv->header);
    arena_fini(&csv->arena);
    ARRAY_FINI(&csv->row.cells);
    csv_documents_fini(&csv->documents);
    free(csv);
}

/* Two stray quotes make one cell of all that lies between them. */
static void warn_of_swallowed_rows(struct csv *csv)
{
    ARRAY_EACH (cell, &csv->row.cells) {
        size_t separators = 0, line_ends = 0;
        for (size_t i = 0; i < cell->size; i++) {
            separators += cell->data[i] == csv->header.delimiter;
            line_ends += cell->data[i] == csv->source->line_end;
        }
        if (line_ends > 0 && separators + 1 >= csv->header.used_width)
            csv->warning = arena_format(&csv->arena,
                                        "a cell holds what look like rows, down to line %" PRId64
                                        ", and they are not judged: is there a stray quote?",
                                        csv->line + (int64_t)line_ends);
    }
}

/*
 * A separator may end the header or the rows alone. But a row with one cell too many can also have
 * an unquoted separator in it, so the first row must show that the file is written that way.
 */
static bool check_width(struct csv *csv, struct error *error)
{
    const struct csv_header *header = &csv->header;
    size_t count = csv->row.cells.count;
    bool has_extra_separator =
        count == header->width + 1 && csv->row.cells.items[count - 1].size == 0;
    if (has_extra_separator && csv->ordinal == 1) {
        csv->rows_end_with_separator = true;
        csv->warning = TEXT("the rows end with a separator that the header lacks: it is ignored");
    }
    if (count < header->used_width ||
        count > header->width + (has_extra_separator && csv->rows_end_with_separator))
        return FAIL(error, "the header has %zu cells, but this row has %zu", header->used_width,
                    count);
    for (size_t i = header->used_width; i < count; i++) {
        if (csv->row.cells.items[i].size > 0)
            csv->warning = TEXT("a cell lies past the last title and is not read: has an unquoted "
                                "separator shifted the cells?");
    }
    return true;
}

static struct text unquote(struct csv *csv, int field, struct text cell)
{
    cell = spelling_unquote(cell, &csv->arena);
    /* How a spreadsheet is told that digits are text: '00123. */
    return text_from(cell, !csv_field_is_text(field) && text_starts_with(cell, TEXT("'")));
}

static bool is_missing(int field, struct text value)
{
    return value.size == 0 || (!csv_field_is_text(field) && is_placeholder(value));
}

static struct text join(struct csv *csv, struct text first, struct text second)
{
    return text_trim(ARENA_JOIN(&csv->arena, first, TEXT(" "), second));
}

static bool gather_cells(struct csv *csv, struct csv_record *record, struct error *error)
{
    ARRAY_EACH (column, &csv->header.columns) {
        int field = column->field;
        struct text written = csv->row.cells.items[column->index];
        struct text cell = unquote(csv, field, written), *value = &record->values[field];
        /* A date without its time would be midnight, and a branch alone everybody's account. */
        if (column->is_joined && !csv_field_is_text(field) &&
            is_missing(field, cell) != is_missing(field, *value))
            return FAIL(error, "%s joins columns, and one of them is empty", csv_field_name(field));
        if (!column->is_joined) {
            *value = cell;
            record->written[field] = written;
        } else if (!is_missing(field, cell)) {
            *value = join(csv, *value, cell);
            record->written[field] = join(csv, record->written[field], written);
        }
    }
    return true;
}

/* A flag with the same letter case wins over one that differs in it. */
static struct text translate(const struct csv *csv, int field, struct text value)
{
    struct text meant = value;
    ARRAY_EACH (translation, &csv->translations) {
        if (translation->field != field || !text_equal_ignoring_case(translation->written, value))
            continue;
        meant = translation->meant;
        if (text_equal(translation->written, value))
            break;
    }
    return meant;
}

/* The reader drops these itself, and a stored row must keep its content to be known as a resend. */
static bool keeps_placeholder(int field)
{
    return field == FIELD_transfer_end_to_end_id || csv_field_identifies_party(field);
}

/* 222.0 would miss the history and the blocks of 222, but it can also be an ID of its own. */
static void warn_of_decimal_id(struct csv *csv, int field, struct text value)
{
    int64_t number;
    if (text_ends_with(value, TEXT(".0")) && csv_field_identifies_party(field) &&
        text_to_integer((struct text){value.data, value.size - strlen(".0")}, &number))
        csv->warning = arena_format(&csv->arena,
                                    "%s \"%.*s\" is read with its decimal point: if it was "
                                    "exported as a number, export that column as text",
                                    csv_field_name(field), TEXT_ARG(value));
}

static bool settle_field(struct csv *csv, struct csv_record *record, int field, struct error *error)
{
    struct text *value = &record->values[field];
    record->written[field] = text_or(record->written[field], csv->defaults[field]);
    *value = translate(csv, field, *value);
    if (is_missing(field, *value) && (csv->defaults[field].size > 0 || !keeps_placeholder(field)))
        *value = csv->defaults[field];
    struct text cell = *value;
    warn_of_decimal_id(csv, field, cell);
    if (cell.size == 0 || csv_field_respell(field, value, csv->options, &csv->arena, error))
        return true;
    struct error problem = *error;
    return FAIL(error, "%s \"%.*s\" %s", csv_field_name(field),
                TEXT_ARG(text_clip(cell, CSV_QUOTED_BYTES_MAX)), problem.message);
}

static bool has_one_signed_column(const struct csv_header *header)
{
    const struct csv_column *outgoing = csv_header_column(header, FIELD_transfer_settled);
    const struct csv_column *incoming = csv_header_column(header, CSV_INCOMING_AMOUNT);
    return outgoing && incoming && outgoing->index == incoming->index;
}

static bool convert_row(struct csv *csv, struct error *error)
{
    struct csv_record record = {.ordinal = ++csv->ordinal};
    bool ok = check_width(csv, error) && gather_cells(csv, &record, error);
    for (int field = 0; ok && field < CSV_FIELDS; field++)
        ok = settle_field(csv, &record, field, error);
    warn_of_swallowed_rows(csv); /* last, since a row has one warning and this matters most */
    csv->label = record.values[CSV_LABEL];
    return ok && csv_record_turn(&record, has_one_signed_column(&csv->header), error) &&
           csv_record_write(&record, &csv->documents, &csv->arena, error);
}

static enum input_result next_row(struct csv *csv, struct error *error)
{
    do {
        if (source_at(csv->source, 0) == SOURCE_END)
            return INPUT_END;
        arena_reset(&csv->arena);
        csv->line = csv->source->line;
        if (!csv_row_read(&csv->row, csv->source, csv->header.delimiter, &csv->arena, error)) {
            source_skip_line(csv->source);
            return INPUT_REFUSED;
        }
        source_take(csv->source, csv->row.size);
    } while (csv_row_is_blank(&csv->row) || csv_header_is_repeated(&csv->header, &csv->row));
    return convert_row(csv, error) ? INPUT_DOCUMENT : INPUT_REFUSED;
}

enum input_result csv_next(struct csv *csv, struct input_item *item, struct error *error)
{
    if (csv->stage == GIVEN_UP)
        return INPUT_END;
    if (csv->stage == BEFORE_HEADER) {
        bool ok = csv_header_read(&csv->header, csv->source, csv->options, &item->line, error);
        csv->stage = ok ? IN_ROWS : GIVEN_UP;
        if (!ok)
            return INPUT_REFUSED;
        item->notice = buffer_text(&csv->header.notice);
    }
    csv->label = csv->warning = (struct text){0};
    bool is_new_row = !csv->has_status_left;
    enum input_result result = is_new_row ? next_row(csv, error) : INPUT_DOCUMENT;
    const struct csv_documents *documents = &csv->documents;
    bool is_transfer = is_new_row && result == INPUT_DOCUMENT && documents->transfer.json.size > 0;
    csv->has_status_left = is_transfer && documents->status.json.size > 0;
    const struct csv_document *document = is_transfer ? &documents->transfer : &documents->status;
    item->line = csv->line;
    item->warning = csv->warning;
    item->document = buffer_text(&document->json);
    item->is_row = true;
    item->time_ms = document->time_ms;
    item->label = csv->label;
    return result;
}
