/* The flags that say how files of payments are read. */
#pragma once

#include "cli/options.h"
#include "common/formats/file/input.h"

extern const struct option file_options[];

/* This needs the reading settings too. What it makes lives in `arena`. */
MUST_USE bool file_options_read(const struct arguments *arguments, struct input_options *options,
                                struct arena *arena, struct error *error);

/* Whether rows of CSV carry their own labels. */
bool file_options_give_labels(const struct arguments *arguments);
