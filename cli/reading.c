#include "cli/reading.h"

#include "cli/command.h"
#include "cli/settings.h"

bool file_reading_open(struct file_reading *reading, const struct arguments *arguments,
                       struct error *error)
{
    *reading = (struct file_reading){0};
    return settings_reading(arguments, &reading->options, &reading->arena, error);
}

void file_reading_close(struct file_reading *reading)
{
    const struct ignored_kinds *ignored = &reading->options.ignored;
    fflush(stdout);
    for (size_t i = 0; i < ignored->count; i++) {
        size_t count = reading->skipped.counts[i];
        if (count > 0)
            logger_write(&command_logger, LOGGER_INFO, "skipped", "skipped %zu %.*s message%s",
                         count, TEXT_ARG(ignored->names[i]), count == 1 ? "" : "s");
    }
    arena_fini(&reading->arena);
}

void file_reading_skip_or_refuse(struct file_reading *reading, const struct reading *refused,
                                 struct files *files, const struct input_item *item)
{
    size_t number;
    if (ignored_kinds_find(&reading->options.ignored, refused->other, &number))
        reading->skipped.counts[number]++;
    else
        files_refuse(files, item->file, item->line, refused->reason);
}
