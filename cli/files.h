/* The files of payments that commands read, with their order, refusals and progress. */
#pragma once

#include "cli/file_options.h"

/* The operands, read as file_options say. NULL if one cannot be opened or a flag is wrong. */
struct files *files_open(const struct arguments *arguments, struct error *error);
/* The same for a command that judges nothing: without --order time, the order is the files'. */
struct files *files_open_to_show(const struct arguments *arguments, struct error *error);
/* Prints the counts of the errors and warnings that were too many to list. */
void files_close(struct files *files);

/* False at the end. Reports what it cannot cut into documents itself, and goes on. */
bool files_next(struct files *files, struct input_item *item);
/* After that, false if the end came early because sorting failed. */
MUST_USE bool files_check(const struct files *files, struct error *error);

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
