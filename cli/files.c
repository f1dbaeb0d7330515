#include "cli/files.h"

#include "cli/command.h"
#include "cli/complaints.h"
#include "cli/output/progress.h"
#include "common/base/array.h"
#include "common/base/timestamp.h"
#include "common/formats/file/sorter.h"
#include "common/formats/message/reader.h"

#include <inttypes.h>

enum {
    SORT_BYTES_MAX = 32 * 1024 * 1024
};

enum order {
    ORDER_ROWS_BY_TIME, /* other documents keep their order, and are merged with the rows */
    ORDER_BY_TIME,
    ORDER_GIVEN,
    ORDER_UNCHECKED, /* as given, and nothing is said where dates go back */
};

struct file_line {
    const char *file;
    int64_t line;
};

struct files {
    struct input_options options;
    struct arena settings;
    struct input *input;
    struct complaints refusals;
    struct complaints warnings;
    ARRAY(struct file_line) remembered;
    struct progress progress;
    int64_t read_count;

    enum order order;
    struct reader *reader; /* for the dates of documents that are not rows */
    struct arena reading;
    int64_t document_ms; /* of the last of those that had one */
    int64_t latest_document_ms;
    struct sorter *sorter; /* NULL until something is to be sorted */
    int64_t sorted_count;
    int64_t taken_count;
    struct error failure; /* empty unless sorting failed */

    int64_t previous_ms; /* of the document that was last handed on */
    int64_t backward_count;
};

static struct files *open_in_order(const struct arguments *arguments, enum order order,
                                   struct error *error)
{
    struct files *files = NEW(struct files);
    struct words paths = arguments_operands(arguments);
    if (!file_options_read(arguments, &files->options, &files->settings, error) ||
        !(files->input = input_new(paths.items, paths.count, &files->options, error))) {
        arena_fini(&files->settings);
        free(files);
        return NULL;
    }
    bool shows_all = arguments_switch(arguments, "all-errors");
    files->refusals = (struct complaints){
        .level = LOGGER_ERROR, .event = "input_refused", .noun = "errors", .shows_all = shows_all};
    files->warnings = (struct complaints){.level = LOGGER_WARNING,
                                          .event = "input_warning",
                                          .noun = "warnings",
                                          .shows_all = shows_all};
    files->progress = progress_start("messages read");
    files->order = arguments_is(arguments, "order", "time") ? ORDER_BY_TIME : order;
    files->reader = reader_new();
    files->document_ms = files->latest_document_ms = files->previous_ms = TIMESTAMP_MIN_MS;
    return files;
}

struct files *files_open(const struct arguments *arguments, struct error *error)
{
    bool is_given = arguments_is(arguments, "order", "given");
    return open_in_order(arguments, is_given ? ORDER_GIVEN : ORDER_ROWS_BY_TIME, error);
}

struct files *files_open_to_show(const struct arguments *arguments, struct error *error)
{
    return open_in_order(arguments, ORDER_UNCHECKED, error);
}

void files_close(struct files *files)
{
    if (!files)
        return;
    progress_clear(&files->progress);
    if (files->backward_count > 1)
        logger_write(&command_logger, LOGGER_WARNING, "input_out_of_order",
                     "dates go back at %" PRId64 " places in all", files->backward_count);
    complaints_fini(&files->warnings);
    complaints_fini(&files->refusals);
    sorter_free(files->sorter);
    reader_free(files->reader);
    input_free(files->input);
    ARRAY_FINI(&files->remembered);
    arena_fini(&files->reading);
    arena_fini(&files->settings);
    free(files);
}

/* A document that has no date to read stays beside the one before it. */
static void read_date(struct files *files, struct input_item *item)
{
    arena_reset(&files->reading);
    struct text written = reader_find_time(files->reader, item->document, &files->reading);
    int64_t time_ms;
    if (time_zone_read_time(files->options.zone, written, &time_ms))
        files->document_ms = time_ms;
    item->time_ms = files->document_ms;
}

static void report_remarks(struct files *files, const struct input_item *item)
{
    if (item->notice.size + item->warning.size > 0)
        progress_clear(&files->progress);
    if (item->notice.size > 0)
        logger_write(&command_logger, LOGGER_WARNING, "input_notice", "%s: %.*s", item->file,
                     TEXT_ARG(item->notice));
    if (item->warning.size > 0)
        complaints_add(&files->warnings, item->file, item->line, item->warning);
}

/* The next document in the files' own order. */
static bool read_next(struct files *files, struct input_item *item)
{
    struct error error;
    for (enum input_result result;
         (result = input_next(files->input, item, &error)) != INPUT_END;) {
        report_remarks(files, item);
        if (result == INPUT_REFUSED) {
            files_refuse(files, item->file, item->line, text_of(error.message));
            continue;
        }
        if (!item->is_row && files->order != ORDER_UNCHECKED)
            read_date(files, item);
        progress_update(&files->progress, ++files->read_count, input_progress(files->input));
        return true;
    }
    progress_clear(&files->progress);
    if (files->read_count == 0 && files->refusals.count == 0)
        logger_write(&command_logger, LOGGER_WARNING, "input_empty", "the input holds no messages");
    return false;
}

/* Reads to the end, from an item that was just read. */
static bool sort_the_rest(struct files *files, struct input_item *item)
{
    files->sorter = sorter_new(SORT_BYTES_MAX);
    do {
        if (!item->is_row && files->order == ORDER_ROWS_BY_TIME) {
            files->latest_document_ms = MAX(files->latest_document_ms, item->time_ms);
            item->time_ms = files->latest_document_ms;
        }
        if (!sorter_add(files->sorter, item, &files->failure))
            return false;
        files->sorted_count++;
    } while (read_next(files, item));
    files->progress = progress_start("messages taken in order");
    return true;
}

static bool take_sorted(struct files *files, struct input_item *item)
{
    if (sorter_next(files->sorter, item, &files->failure) != INPUT_DOCUMENT) {
        progress_clear(&files->progress);
        return false;
    }
    if (!item->is_row && files->order == ORDER_ROWS_BY_TIME)
        read_date(files, item); /* its own, not the one that kept it in its place */
    files->taken_count++;
    progress_update(&files->progress, files->taken_count,
                    (double)files->taken_count / (double)files->sorted_count);
    return true;
}

static void check_order(struct files *files, const struct input_item *item)
{
    if (item->time_ms < files->previous_ms && files->backward_count++ == 0) {
        progress_clear(&files->progress);
        logger_write(&command_logger, LOGGER_WARNING, "input_out_of_order",
                     "%s:%" PRId64 ": dates go back here, so messages before this one are judged "
                     "without it; --order time sorts them",
                     item->file, item->line);
    }
    files->previous_ms = item->time_ms;
}

bool files_next(struct files *files, struct input_item *item)
{
    if (!files->sorter) {
        if (!read_next(files, item))
            return false;
        bool sorts =
            files->order == ORDER_BY_TIME || (files->order == ORDER_ROWS_BY_TIME && item->is_row);
        if (sorts && !sort_the_rest(files, item))
            return false;
    }
    if (files->sorter && !take_sorted(files, item))
        return false;
    if (files->order != ORDER_UNCHECKED)
        check_order(files, item);
    return true;
}

bool files_check(const struct files *files, struct error *error)
{
    return !files->failure.message[0] || FAIL(error, "%s", files->failure.message);
}

void files_clear_progress(struct files *files)
{
    progress_clear(&files->progress);
}

void files_refuse(struct files *files, const char *file, int64_t line, struct text reason)
{
    progress_clear(&files->progress);
    complaints_add(&files->refusals, file, line, reason);
}

void files_remember(struct files *files, const struct input_item *item)
{
    *ARRAY_PUSH(&files->remembered) = (struct file_line){item->file, item->line};
}

void files_refuse_remembered(struct files *files, int64_t number, struct text reason)
{
    ASSERT((uint64_t)number < files->remembered.count);
    const struct file_line *place = &files->remembered.items[number];
    files_refuse(files, place->file, place->line, reason);
}

size_t files_refused(const struct files *files)
{
    return files->refusals.count;
}
