#include "offline/backtest/labels.h"

#include "common/base/map.h"
#include "common/formats/file/csv_row.h"
#include "offline/backtest/comparison.h"

#include <ctype.h>
#include <inttypes.h>

enum {
    LABEL_VALUE_FIELD = LABEL_BY_ACCOUNT + 1,
    LABEL_FIELDS,
    TITLE_LINES_MAX = 50,
    QUOTED_BYTES_MAX = 40,
};

static const char *const field_names[LABEL_FIELDS] = {"endToEndId", "msgId", "account", "label"};

struct entry {
    struct subject subject;
    bool is_seen;
};

struct labels {
    struct map entries;
    struct label_counts counts;
    bool flags_side[SIDES];
    struct arena arena;
};

struct sheet {
    struct text titles[LABEL_FIELDS]; /* as given by flags */
    struct source *source;
    char delimiter;
    size_t width;
    bool ends_with_separator; /* the header does, so the rows may or may not */
    size_t key_column;
    size_t label_column;
    struct csv_row row;
    struct arena arena; /* one row's */
};

const char *label_key_name(enum label_key key)
{
    return key == LABEL_BY_ROW ? "row" : field_names[key];
}

/* Whatever the case, spaces and punctuation. */
static bool is_title(struct text title, const char *name)
{
    for (size_t i = 0; i < title.size; i++) {
        int c = tolower((unsigned char)title.data[i]);
        if (c == 0 || (!strchr(" _-./", c) && c != tolower((unsigned char)*name++)))
            return false;
    }
    return *name == '\0';
}

static bool read_titles(struct sheet *sheet, struct assignments assignments, struct error *error)
{
    for (size_t i = 0; i < assignments.count; i++) {
        struct text title = text_of(assignments.items[i]);
        struct text name = text_split(&title, '=');
        size_t field = 0;
        while (field < LABEL_FIELDS && !is_title(name, field_names[field]))
            field++;
        if (field == LABEL_FIELDS || title.size == 0)
            return FAIL(error,
                        "--label-column %s: expected FIELD=TITLE, with label, endToEndId, msgId "
                        "or account",
                        assignments.items[i]);
        sheet->titles[field] = text_trim(title);
    }
    return true;
}

static bool find_column(const struct sheet *sheet, size_t field, size_t *column)
{
    struct text given = sheet->titles[field];
    for (*column = 0; *column < sheet->row.cells.count; ++*column) {
        struct text title = sheet->row.cells.items[*column];
        if (given.size > 0 ? text_equal_ignoring_case(title, given)
                           : is_title(title, field_names[field]))
            return true;
    }
    return false;
}

/* The key that a flag names, else the most exact one that the row has. */
static bool find_key(struct sheet *sheet, enum label_key *key)
{
    for (*key = 0; *key <= LABEL_BY_ACCOUNT; ++*key) {
        if (sheet->titles[*key].size > 0)
            return find_column(sheet, *key, &sheet->key_column);
    }
    for (*key = 0; *key <= LABEL_BY_ACCOUNT; ++*key) {
        if (find_column(sheet, *key, &sheet->key_column))
            return true;
    }
    return false;
}

static bool read_row(struct sheet *sheet, char delimiter, struct error *error)
{
    arena_reset(&sheet->arena);
    if (!csv_row_read(&sheet->row, sheet->source, delimiter, &sheet->arena, error))
        return false;
    ARRAY_EACH (cell, &sheet->row.cells)
        *cell = spelling_unquote(*cell, &sheet->arena);
    return true;
}

static bool read_header(struct sheet *sheet, enum label_key *key, struct error *error)
{
    struct error fault = {0};
    for (int line = 0; line < TITLE_LINES_MAX && source_at(sheet->source, 0) != SOURCE_END;
         line++) {
        for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
            if (read_row(sheet, *delimiter, &fault) && find_key(sheet, key) &&
                find_column(sheet, LABEL_VALUE_FIELD, &sheet->label_column)) {
                sheet->delimiter = *delimiter;
                sheet->width = sheet->row.cells.count;
                sheet->ends_with_separator = sheet->row.cells.items[sheet->width - 1].size == 0;
                source_take(sheet->source, sheet->row.size);
                return true;
            }
        }
        source_skip_line(sheet->source);
    }
    return source_check(sheet->source, error) &&
           FAIL(error,
                "no header has the columns label and endToEndId, msgId or account; "
                "--label-column FIELD=TITLE names others%s%s",
                fault.message[0] ? "; " : "", fault.message);
}

static bool read_label(struct text cell, bool *is_fraud, struct error *error)
{
    static const char *const spellings[][2] = {{"0", "1"},    {"false", "true"},
                                               {"no", "yes"}, {"genuine", "fraud"},
                                               {"n", "y"},    {"0.0", "1.0"}};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        *is_fraud = text_equal_ignoring_case(cell, text_of(spellings[i][1]));
        if (*is_fraud || text_equal_ignoring_case(cell, text_of(spellings[i][0])))
            return true;
    }
    return FAIL(error, "label \"%.*s\" is not 1 or 0, true or false, yes or no, fraud or genuine",
                TEXT_ARG(text_clip(cell, QUOTED_BYTES_MAX)));
}

static struct entry *add_entry(struct labels *labels, struct id key, bool is_fraud)
{
    struct entry *entry = ARENA_NEW(&labels->arena, struct entry);
    entry->subject.is_fraud = is_fraud;
    map_put(&labels->entries, key, entry);
    ++*(is_fraud ? &labels->counts.unseen_fraud : &labels->counts.unseen_genuine);
    return entry;
}

static bool add_label(struct labels *labels, struct id key, bool is_fraud, struct error *error)
{
    const struct entry *known = map_get(&labels->entries, key);
    if (known)
        return known->subject.is_fraud == is_fraud ||
               FAIL(error, "has the opposite label on an earlier line");
    if (labels->entries.count == LABELS_MAX)
        return FAIL(error, "is past the limit of %d labels", LABELS_MAX);
    add_entry(labels, key, is_fraud);
    return true;
}

static bool add_row(struct labels *labels, const struct sheet *sheet, struct error *error)
{
    size_t column;
    bool repeats_header =
        find_column(sheet, LABEL_VALUE_FIELD, &column) && column == sheet->label_column;
    if (repeats_header || csv_row_is_blank(&sheet->row))
        return true;
    if (sheet->row.cells.count != sheet->width &&
        sheet->row.cells.count + sheet->ends_with_separator != sheet->width)
        return FAIL(error, "the row has %zu cells, and the header %zu", sheet->row.cells.count,
                    sheet->width);
    struct text name = sheet->row.cells.items[sheet->key_column];
    const char *field = field_names[labels->counts.key];
    bool is_fraud;
    if (!read_label(sheet->row.cells.items[sheet->label_column], &is_fraud, error))
        return false;
    if (name.size == 0)
        return FAIL(error, "%s is empty", field);

    struct error problem;
    return add_label(labels, ID_OF(name), is_fraud, &problem) ||
           FAIL(error, "%s \"%.*s\" %s", field, TEXT_ARG(text_clip(name, QUOTED_BYTES_MAX)),
                problem.message);
}

static bool read_sheet(struct labels *labels, struct sheet *sheet, const char *path,
                       struct error *error)
{
    sheet->source->offers_encoding = true;
    source_skip_space(sheet->source);
    if (!read_header(sheet, &labels->counts.key, error))
        return FAIL_IN(error, "%s", path);
    while (source_at(sheet->source, 0) != SOURCE_END) {
        if (!read_row(sheet, sheet->delimiter, error) || !add_row(labels, sheet, error))
            return FAIL_IN(error, "%s:%" PRId64, path, sheet->source->line);
        source_take(sheet->source, sheet->row.size);
    }
    if (!source_check(sheet->source, error))
        return FAIL_IN(error, "%s", path);
    return labels->entries.count > 0 || FAIL(error, "%s: there are no labels", path);
}

struct labels *labels_new(const struct label_file *file, struct error *error)
{
    struct labels *labels = NEW(struct labels);
    struct sheet sheet = {0};
    bool ok = read_titles(&sheet, file->columns, error) &&
              (sheet.source = source_open(file->path, file->encoding, error)) &&
              read_sheet(labels, &sheet, file->path, error);
    if (sheet.source)
        source_close(sheet.source);
    ARRAY_FINI(&sheet.row.cells);
    arena_fini(&sheet.arena);
    if (!ok) {
        labels_free(labels);
        return NULL;
    }
    memcpy(labels->flags_side, file->flags_side, sizeof labels->flags_side);
    labels->counts.unlisted_are_genuine = file->unlisted == UNLISTED_BY_CONTENT
                                              ? labels->counts.unseen_genuine == 0
                                              : file->unlisted == UNLISTED_GENUINE;
    return labels;
}

struct labels *labels_new_by_row(enum unlisted unlisted)
{
    struct labels *labels = NEW(struct labels);
    labels->counts.key = LABEL_BY_ROW;
    labels->counts.unlisted_are_genuine = unlisted == UNLISTED_GENUINE;
    return labels;
}

bool labels_add(struct labels *labels, const struct message *message, struct text label,
                struct error *error)
{
    bool is_fraud;
    struct error problem;
    if (!read_label(label, &is_fraud, &problem))
        return FAIL(error, "%s: --value label:WRITTEN=fraud translates one", problem.message);
    return add_label(labels, comparison_identify(message), is_fraud, &problem) ||
           FAIL(error, "the payment %s", problem.message);
}

void labels_free(struct labels *labels)
{
    if (!labels)
        return;
    map_fini(&labels->entries);
    arena_fini(&labels->arena);
    free(labels);
}

static bool find_by_key(struct labels *labels, struct id key, struct subject *subject)
{
    struct label_counts *counts = &labels->counts;
    struct entry *entry = map_get(&labels->entries, key);
    if (!entry && !counts->unlisted_are_genuine)
        return false;
    if (!entry)
        entry = add_entry(labels, key, false);
    if (!entry->is_seen) {
        entry->is_seen = true;
        entry->subject.number = (uint32_t)(counts->fraud + counts->genuine);
        --*(entry->subject.is_fraud ? &counts->unseen_fraud : &counts->unseen_genuine);
        ++*(entry->subject.is_fraud ? &counts->fraud : &counts->genuine);
    }
    *subject = entry->subject;
    return true;
}

static bool find(struct labels *labels, struct text name, struct subject *subject)
{
    return name.size > 0 && find_by_key(labels, ID_OF(name), subject);
}

size_t labels_find(struct labels *labels, const struct message *message,
                   struct subject subjects[SIDES])
{
    const struct transfer *transfer = &message->transfer;
    if (labels->counts.key == LABEL_BY_ROW)
        return find_by_key(labels, comparison_identify(message), subjects);
    if (labels->counts.key == LABEL_BY_END_TO_END_ID)
        return find(labels, transfer->end_to_end_id, subjects);
    if (labels->counts.key == LABEL_BY_MESSAGE_ID)
        return find(labels, transfer->message_id, subjects);
    size_t count = 0;
    for (size_t side = 0; side < SIDES; side++) {
        if (labels->flags_side[side])
            count += find(labels, transfer->parties[side].account, &subjects[count]);
    }
    return count;
}

struct label_counts labels_counts(const struct labels *labels)
{
    return labels->counts;
}
