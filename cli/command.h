/* What a command is. Each lives in cli/commands/, and main.c lists them. */
#pragma once

#include "cli/options.h"
#include "common/base/logger.h"

enum exit_status {
    EXIT_DONE = 0,
    EXIT_REJECTED = 1, /* done, but some input was refused or a check failed */
    EXIT_CANNOT_RUN = 2,
};

enum {
    OPERANDS_UNLIMITED = 1 << 30
};

#define OPTION_TABLES(...) ((const struct option *const[]){__VA_ARGS__, NULL})

struct command {
    const char *name;     /* one word, or two for a member of a family: "config check" */
    const char *operands; /* for the usage line */
    size_t operands_min;
    size_t operands_max;
    const char *summary;     /* one line */
    const char *description; /* for --help: paragraphs and examples, wrapped at 100 columns */
    const struct option *const *options;
    /* Unless it returns EXIT_DONE, main() prints what it leaves in `error`, if anything. */
    enum exit_status (*run)(const struct arguments *arguments, struct error *error);
};
