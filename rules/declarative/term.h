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

static inline bool test_is_of_currency(const struct test *test)
{
    return test->probe.kind == PROBE_TEXT && test->probe.field == RULE_FIELD_transfer_currency;
}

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

/* Those of the payments that an aggregate sees. */
enum currencies {
    CURRENCIES_ANY,      /* it reads no amount, or tests each in a currency that `where` names */
    CURRENCIES_JUDGED,   /* that of the judged payment */
    CURRENCIES_COMBINED, /* `where` names several, and their amounts are combined at face value */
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
    enum currencies currencies;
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
