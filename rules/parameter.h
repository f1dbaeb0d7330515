/* The members of a rule document's `config.parameters`: declared by rules, and read in one way. */
#pragma once

#include "common/base/timestamp.h"
#include "common/model/config/json_path.h"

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
    PARAMETER_CHOICE, /* held as a position in `choices` */
    PARAMETER_OBJECT, /* these two are left to the rule's `prepare` */
    PARAMETER_ARRAY,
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

/* Fails the reading if the value is wrong, or missing and not optional. */
struct setting parameter_read(const struct json_path *parameters, struct parameter_use use);

/* What a value must be, for people. */
const char *parameter_expectation(const struct parameter *parameter);

/* A whole number from 1, cut to PARAMETER_DURATION_MAX_MS. */
bool parameter_read_whole(const struct json *value, int64_t *whole);
/* The position of a word among choices written as first|second, or -1. */
int parameter_find_choice(const char *choices, struct text word);
