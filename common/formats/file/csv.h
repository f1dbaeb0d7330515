/* Cuts a CSV file into flat JSON documents: for each row a transfer, a status, or both. */
#pragma once

#include "common/formats/file/input.h"
#include "common/formats/file/source.h"

/* Whether the columns, defaults and values are well formed, with fields that exist. */
MUST_USE bool csv_check_options(const struct input_options *options, struct error *error);

/* Borrows both. The options must have passed the check. */
struct csv *csv_new(struct source *source, const struct input_options *options);
void csv_free(struct csv *csv);

/* Sets all of the item but its file. */
MUST_USE enum input_result csv_next(struct csv *csv, struct input_item *item, struct error *error);
