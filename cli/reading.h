/* --zone and --ignore-kinds, for the commands that read files of messages. */
#pragma once

#include "cli/files.h"
#include "common/formats/message/reader.h"

/* Zeroed, it can be closed. */
struct file_reading {
    struct reading_options options;
    struct skipped_kinds skipped;
    struct arena arena;
};

MUST_USE bool file_reading_open(struct file_reading *reading, const struct arguments *arguments,
                                struct error *error);
/* Says how many messages of each kind were skipped. */
void file_reading_close(struct file_reading *reading);

/* For a reading with a refusal: counts it if its kind is ignored, and otherwise reports it. */
void file_reading_skip_or_refuse(struct file_reading *reading, const struct reading *refused,
                                 struct files *files, const struct input_item *item);
