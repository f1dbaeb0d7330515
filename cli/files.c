#include "cli/files.h"

#include "cli/command.h"
#include "cli/output/progress.h"
#include "common/base/array.h"

#include <inttypes.h>

struct file_line {
    const char *file;
    int64_t line;
};

struct files {
    struct input *input;
    size_t refused;
    int64_t documents;
    ARRAY(struct file_line) remembered;
    struct progress progress;
};

const struct option file_options[] = {
    {.name = "encoding",
     .value = "NAME",
     .help = "Encoding of files that are not UTF-8 and do not say, such as windows-1252"},
    {.name = "column",
     .kind = OPTION_LIST,
     .value = "FIELD=TITLE",
     .help = "CSV: the column that holds a field, such as creDtTm=Booked"},
    {.name = "default",
     .kind = OPTION_LIST,
     .value = "FIELD=VALUE",
     .help = "CSV: a field's value where a row has none, such as currency=EUR"},
    {.name = "decimal",
     .kind = OPTION_CHOICE,
     .value = "point|comma",
     .help = "CSV: the decimal mark, which settles amounts such as 1,234"},
    {.name = "date-order",
     .kind = OPTION_CHOICE,
     .value = "dmy|mdy",
     .help = "CSV: day or month first, which settles dates such as 03/04/2026"},
    {0},
};

static struct input_options read_options(const struct arguments *arguments)
{
    struct words columns = arguments_list(arguments, "column");
    struct words defaults = arguments_list(arguments, "default");
    struct input_options options = {.encoding = arguments_text(arguments, "encoding"),
                                    .columns = {columns.items, columns.count},
                                    .defaults = {defaults.items, defaults.count}};
    if (arguments_has(arguments, "decimal"))
        options.decimal_mark =
            arguments_is(arguments, "decimal", "point") ? DECIMAL_POINT : DECIMAL_COMMA;
    if (arguments_has(arguments, "date-order"))
        options.date_order = arguments_is(arguments, "date-order", "dmy") ? DATE_ORDER_DAY_FIRST
                                                                          : DATE_ORDER_MONTH_FIRST;
    return options;
}

struct files *files_open(const struct arguments *arguments, struct error *error)
{
    struct words paths = arguments_operands(arguments);
    struct input_options options = read_options(arguments);
    struct input *input = input_new(paths.items, paths.count, &options, error);
    if (!input)
        return NULL;
    struct files *files = NEW(struct files);
    files->input = input;
    files->progress = progress_start("messages read");
    return files;
}

void files_close(struct files *files)
{
    if (!files)
        return;
    progress_clear(&files->progress);
    input_free(files->input);
    ARRAY_FINI(&files->remembered);
    free(files);
}

bool files_next(struct files *files, struct input_item *item)
{
    struct error error;
    enum input_result result;
    do {
        result = input_next(files->input, item, &error);
        if (result != INPUT_END && item->notice.size > 0) {
            progress_clear(&files->progress);
            logger_write(&command_logger, LOGGER_WARNING, "input_notice", "%s: %.*s", item->file,
                         TEXT_ARG(item->notice));
        }
        if (result == INPUT_REFUSED)
            files_refuse(files, item->file, item->line, text_of(error.message));
    } while (result == INPUT_REFUSED);

    if (result == INPUT_DOCUMENT) {
        progress_update(&files->progress, ++files->documents, input_progress(files->input));
        return true;
    }
    progress_clear(&files->progress);
    if (files->documents == 0 && files->refused == 0)
        logger_write(&command_logger, LOGGER_WARNING, "input_empty", "the input holds no messages");
    return false;
}

void files_clear_progress(struct files *files)
{
    progress_clear(&files->progress);
}

void files_refuse(struct files *files, const char *file, int64_t line, struct text reason)
{
    files->refused++;
    progress_clear(&files->progress);
    logger_write(&command_logger, LOGGER_ERROR, "input_refused", "%s:%" PRId64 ": %.*s", file, line,
                 TEXT_ARG(reason));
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
    return files->refused;
}
