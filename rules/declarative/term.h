/* A definition as read: a tree of terms. */
#pragma once

#include "common/base/time_zone.h"
#include "rules/declarative/fraction.h"
#include "rules/names.h"
#include "rules/rule.h"

enum probe_kind {
    PROBE_TEXT,
    PROBE_AMOUNT,
    PROBE_HOUR,
};

/* Something to read from a payment. */
struct probe {
    enum probe_kind kind;
    enum rule_field field;        /* of a text */
    const struct time_zone *zone; /* of an hour */
};

struct test {
    struct probe probe;
    bool is_negated;
    struct names names;    /* for a text */
    amount_units at_least; /* for a number */
    amount_units below;
};

#define AGGREGATES \
    "count|sum|average|minimum|maximum|distinctCounterparties|timeSinceFirst|timeSinceLast"
enum aggregate_kind {
    AGGREGATE_COUNT,
    AGGREGATE_SUM,
    AGGREGATE_AVERAGE,
    AGGREGATE_MINIMUM,
    AGGREGATE_MAXIMUM,
    AGGREGATE_COUNTERPARTIES,
    AGGREGATE_TIME_SINCE_FIRST,
    AGGREGATE_TIME_SINCE_LAST,
};

struct aggregate {
    struct filter filter; /* first, so that the filter leads to its tests */
    struct test *tests;
    size_t test_count;
    enum aggregate_kind kind;
    enum direction direction;
    enum standing standing;
    int64_t window_ms;
    bool includes_current;
    bool reads_amounts;
};

struct operation {
    enum operator_kind kind;
    struct term *operands;
    size_t operand_count;
};

enum term_kind {
    TERM_CONSTANT,
    TERM_PROBE,
    TERM_TEST,
    TERM_AGGREGATE,
    TERM_OPERATION,
};

struct term {
    enum term_kind kind;
    union {
        struct fraction constant;
        struct probe probe;
        struct test test;
        struct aggregate aggregate;
        struct operation operation;
    };
};

struct definition {
    struct rule rule; /* first, so that the rule leads to its value */
    struct term value;
};

/* The `measure` of every defined rule, and the `accepts` of every aggregate. */
struct measure term_measure(const struct rule_context *context);
bool term_accepts(const struct filter *filter, const struct member *member);
