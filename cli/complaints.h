/*
 * Reports what is wrong with lines of input. One wrong flag can spoil every row of a large file, so
 * only the first few with each cause are printed, and the rest are counted.
 */
#pragma once

#include "common/base/arena.h"
#include "common/base/id.h"
#include "common/base/logger.h"

enum {
    COMPLAINTS_SHOWN_MAX = 10, /* of one cause */
    COMPLAINT_CAUSES_MAX = 50, /* the last stands for all further ones */
};

struct complaint_cause {
    struct id id;
    int64_t count;
    struct text first; /* as it was printed */
};

/* The first four members are the caller's to set, and the rest start zeroed. */
struct complaints {
    enum logger_level level;
    const char *event;
    const char *noun; /* in the plural */
    bool shows_all;

    struct complaint_cause causes[COMPLAINT_CAUSES_MAX];
    size_t cause_count;
    size_t count;
    struct arena arena;
};

/* Prints "file:line: reason", unless enough with its cause have been printed. */
void complaints_add(struct complaints *complaints, const char *file, int64_t line,
                    struct text reason);

/* Prints a count for each cause that was cut short. */
void complaints_fini(struct complaints *complaints);
