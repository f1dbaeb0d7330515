/*
 * Puts items in order of time, and keeps the order of equals. What exceeds its memory goes, as
 * sorted runs, to files in TMPDIR that have no name and that only this user can read. Time grows
 * as n log n. One thread at a time.
 */
#pragma once

#include "common/formats/file/input.h"

enum {
    SORTER_MERGE_RUNS_MAX = 16 /* of one length; so many are merged into a longer one */
};

/* It holds about `bytes_max` of items, and a small buffer for each run. */
struct sorter *sorter_new(size_t bytes_max);
void sorter_free(struct sorter *sorter);

/* Copies the document and the label, and borrows the file's name. Not after sorter_next(). */
MUST_USE bool sorter_add(struct sorter *sorter, const struct input_item *item, struct error *error);

/* The item is valid until the next call. INPUT_REFUSED if a temporary file failed, for good. */
MUST_USE enum input_result sorter_next(struct sorter *sorter, struct input_item *item,
                                       struct error *error);
