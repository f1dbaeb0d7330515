/* The members of a rule document's `config.parameters`: declared by rules, and read in one way. */
#pragma once

#include "common/base/timestamp.h"
#include "rules/setup.h"

#define PARAMETERS_PATH "config.parameters"
#define PARAMETER_DURATION_MAX_MS (TIMESTAMP_MAX_MS - TIMESTAMP_MIN_MS)

enum {
    PARAMETER_COUNT_MAX = 1000000000,
    PARAMETER_FRACTION_MAX = 10,
};

enum parameter_kind {
    PARAMETER_WINDOW,   /* milliseconds that the rule looks back */
    PARAMETER_DURATION, /* any other milliseconds */
    PARAMETER_COUNT,
    PARAMETER_FRACTION, /* held exactly, in billionths */
    PARAMETER_DISTANCE,
    PARAMETER_CHOICE,    /* held as a position in `choices` */
    PARAMETER_STRUCTURE, /* left to the rule's `prepare` */
};

struct parameter {
    const char *name;
    enum parameter_kind kind;
    const char *help;
    const char *choices; /* as first|second; the first is the default */
};

struct parameter_use {
    const struct parameter *parameter;
    bool is_optional;
};

/* A parameter's value. */
struct setting {
    int64_t whole; /* INT64_MAX for a window or a count that is left out: no limit */
    double real;   /* a distance */
};

extern const struct parameter parameter_range;
extern const struct parameter parameter_tolerance;

const struct json *parameter_value(const struct setup *setup, const struct parameter *parameter);
struct setting parameter_read(struct setup *setup, struct parameter_use use);

/* What a value must be, for people. */
const char *parameter_expectation(const struct parameter *parameter);
