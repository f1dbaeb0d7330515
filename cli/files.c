#include "cli/files.h"

#include "cli/command.h"
#include "common/base/memory.h"

#include <inttypes.h>

struct files {
    struct input *input;
    size_t refused;
};

const struct option file_options[] = {
    {.name = "encoding",
     .value = "NAME",
     .help = "Encoding of files that are not UTF-8 and do not say, such as windows-1252"},
    {0},
};

struct files *files_open(const struct arguments *arguments, struct error *error)
{
    struct words paths = arguments_operands(arguments);
    struct input_options options = {.encoding = arguments_text(arguments, "encoding")};
    struct input *input = input_new(paths.items, paths.count, &options, error);
    if (!input)
        return NULL;
    struct files *files = NEW(struct files);
    files->input = input;
    return files;
}

void files_close(struct files *files)
{
    if (!files)
        return;
    input_free(files->input);
    free(files);
}

bool files_next(struct files *files, struct input_item *item)
{
    struct error error;
    enum input_result result;
    while ((result = input_next(files->input, item, &error)) == INPUT_REFUSED)
        files_refuse(files, item->file, item->line, text_of(error.message));
    return result == INPUT_DOCUMENT;
}

void files_refuse(struct files *files, const char *file, int64_t line, struct text reason)
{
    files->refused++;
    journal_write(&command_journal, JOURNAL_ERROR, "input_refused", "%s:%" PRId64 ": %.*s", file,
                  line, TEXT_ARG(reason));
}

size_t files_refused(const struct files *files)
{
    return files->refused;
}
