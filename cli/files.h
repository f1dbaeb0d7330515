/* The files of payments that commands read, with their flags, refusals and progress. */
#pragma once

#include "cli/options.h"
#include "common/formats/file/input.h"

extern const struct option file_options[];

/* The operands, read as file_options say. NULL if one cannot be opened or a flag is wrong. */
struct files *files_open(const struct arguments *arguments, struct error *error);
void files_close(struct files *files);

/* False at the end. Reports what it cannot cut into documents itself, and goes on. */
bool files_next(struct files *files, struct input_item *item);

/* Call it before printing a result, which may go to the same terminal. */
void files_clear_progress(struct files *files);

/* Reports "file:line: reason", and counts it. An item's `file` lasts as long as `files`. */
void files_refuse(struct files *files, const char *file, int64_t line, struct text reason);

/*
 * A status can be refused long after it is read. These note each item's file and line, and report
 * one by its number, which counts the items that were remembered from 0.
 */
void files_remember(struct files *files, const struct input_item *item);
void files_refuse_remembered(struct files *files, int64_t number, struct text reason);

size_t files_refused(const struct files *files);
