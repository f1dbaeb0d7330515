/*
 * Cuts files into the documents that reader.h reads and ingress carries. Files stream: memory is
 * bounded by the largest document. One thread at a time.
 */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/formats/file/spelling.h"

/* Each is FIELD=TEXT, with a field of the flat record. */
struct assignments {
    const char *const *items;
    size_t count;
};

/* What it points to must outlive the input. */
struct input_options {
    const char *encoding; /* for files that neither mark theirs nor are UTF-8; NULL refuses them */

    /* For CSV. */
    struct assignments columns;  /* the title of the column that holds a field */
    struct assignments defaults; /* a field's value where a row has none */
    struct assignments values;   /* each is FIELD:WRITTEN=MEANT, and translates a cell */
    enum decimal_mark decimal_mark;
    bool rounds; /* amounts with more places than a message can have */
    enum date_order date_order;
    int64_t time_step_ms;         /* above 0, times are counts of these steps */
    const struct time_zone *zone; /* of the times that name none; NULL leaves them as they are */
};

struct input_item {
    const char *file;
    int64_t line;         /* where the document starts, from 1; in Avro, its number */
    struct text document; /* valid until the next call */
    struct text notice;   /* likewise; something the user should know about the file, or empty */
    struct text warning;  /* the same, about this line */

    /* Only CSV sets these. */
    bool is_row;
    int64_t time_ms;   /* where it belongs in order of date */
    struct text label; /* valid until the next call; only with the row's first document */
};

enum input_result {
    INPUT_DOCUMENT,
    INPUT_REFUSED, /* `error` says what is wrong at the item's file and line; reading can go on */
    INPUT_END,
};

/* Paths are files, folders or "-". NULL if one of them cannot be opened. */
struct input *input_new(const char *const *paths, size_t count, const struct input_options *options,
                        struct error *error);
void input_free(struct input *input);

MUST_USE enum input_result input_next(struct input *input, struct input_item *item,
                                      struct error *error);

/* From 0 to 1, or -1 if the length is unknown. */
double input_progress(const struct input *input);
