/* Flags and DORIA_* variables: declared in tables, checked when parsed, and read by name. */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"

#include <stdio.h>

enum option_kind {
    OPTION_TEXT,
    OPTION_SECRET,   /* text that can also come from a file: --NAME-file, DORIA_NAME_FILE */
    OPTION_LIST,     /* text, any number of times */
    OPTION_SWITCH,   /* --NAME, or --NAME=false */
    OPTION_CHOICE,   /* one of the words in `value`, such as table|json */
    OPTION_INTEGER,  /* from `min` to `max` */
    OPTION_DURATION, /* 250ms, 5s, 90d; read in milliseconds, from `min` to `max` */
    OPTION_SIZE,     /* 64MB, 1GB; read in bytes, from `min` to `max` */
};

/* Tables of these end with a zeroed row. */
struct option {
    const char *name;
    enum option_kind kind;
    const char *value;    /* what help calls the value */
    const char *fallback; /* NULL for none */
    const char *help;
    bool is_setting; /* also read from DORIA_<NAME>; the flag wins */
    char letter;     /* a short form, such as -X */
    int64_t min;
    int64_t max; /* 0 for no limit */
};

struct words {
    const char *const *items;
    size_t count;
};

/* `tables` ends with NULL. Borrows `words`. NULL if they or the variables break the tables. */
struct arguments *arguments_new(const struct option *const *tables, struct words words,
                                struct error *error);
void arguments_free(struct arguments *arguments);

/* What is not a flag. */
struct words arguments_operands(const struct arguments *arguments);

/* Asking for a name that no table declares is a bug, and aborts. */
bool arguments_has(const struct arguments *arguments, const char *name); /* not by its fallback */
const char *arguments_text(const struct arguments *arguments, const char *name); /* or NULL */
bool arguments_is(const struct arguments *arguments, const char *name, const char *choice);
bool arguments_switch(const struct arguments *arguments, const char *name);
int64_t arguments_number(const struct arguments *arguments, const char *name); /* or 0 */
struct words arguments_list(const struct arguments *arguments, const char *name);

/* A flag that is a date, a time, or a duration back from now. Leaves `time_ms` if it is absent. */
MUST_USE bool arguments_time(const struct arguments *arguments, const char *name, int64_t *time_ms,
                             struct error *error);

void options_print_help(const struct option *const *tables, FILE *out);
