/*
 * What a rule is. It declares what it reads and measures one thing about a payment; the ruleset
 * checks its document, takes the exits that many rules share and turns the measure into an outcome.
 * To add one, define a `struct rule` under catalogue/ and name it in catalogue.h.
 */
#pragma once

#include "common/model/config/plan.h"
#include "common/model/payment/standard_score.h"
#include "common/model/verdict/results.h"
#include "rules/history/series.h"
#include "rules/parameter.h"
#include "rules/rule_input.h"

enum {
    RULE_PARAMETERS_MAX = 4
};

/* Bit n is the exit .x0n. */
enum rule_exit {
    EXIT_UNSUCCESSFUL = 1 << 0,
    EXIT_NO_LOCATION = 1 << 0,
    EXIT_TOO_LITTLE_HISTORY = 1 << 1,
    EXIT_MISSING_FIELD = 1 << 2,
    EXIT_ABOVE_CONSTANT_HISTORY = 1 << 3,
    EXIT_NOT_MIRRORED = 1 << 3,
    EXIT_WITHIN_CONSTANT_HISTORY = 1 << 4,
    EXIT_DIVISION_BY_ZERO = 1 << 5,
};
enum {
    RULE_EXITS = 6
};

/* How a rule's document turns its measure into an outcome. */
enum rule_form {
    FORM_BANDS,
    FORM_CASES,
    FORM_BANDS_OR_CASES,
    FORM_FIXED, /* the rule names its outcomes itself, and needs no document */
};

/* How far back a rule reads its side's account. */
enum lookback {
    LOOKBACK_NONE,
    LOOKBACK_WINDOW, /* its longest window parameter; all time if one is left out */
    LOOKBACK_ALL_TIME,
};

enum measure_kind {
    MEASURE_NUMBER,
    MEASURE_TEXT,
    MEASURE_OUTCOME,
};

struct measure {
    enum measure_kind kind;
    struct quantity value;
    const struct standard_score *score; /* if the limits of bands are in standard deviations */
    struct text text;                   /* to find among the cases, or the outcome itself */
    struct text reason;                 /* in place of the document's */
    struct text remark;                 /* to follow the document's reason */
};

/* One rule of a route, ready to run. */
struct bound_rule {
    const struct plan_rule *document;
    const struct rule *rule;
    struct text problem; /* why every result is .err */
    struct history_needs needs;
    struct setting settings[RULE_PARAMETERS_MAX];
    const void *prepared; /* by the rule's `prepare` */
};

/* One rule at work on one payment. */
struct rule_context {
    const struct bound_rule *bound;
    const struct rule_input *input;
    const struct transfer *transfer;
    const struct view *view;  /* only for a rule that reaches into history */
    enum direction direction; /* of this payment, for the side's account */
    struct arena *arena;
};

struct rule {
    const char *name;
    const char *title;
    enum side side;
    enum lookback lookback;
    int64_t window_ms; /* for LOOKBACK_WINDOW, where no parameter gives it */
    uint64_t details;  /* that it reads: see DETAILS() */
    bool reads_party_accounts;
    bool needs_success; /* else it exits with .x00, without being asked */
    unsigned exits;     /* those that it takes itself */
    enum rule_form form;
    struct parameter_use parameters[RULE_PARAMETERS_MAX];

    /* Optional: reads what is too intricate for `parameters`. A fault fails the reading. */
    const void *(*prepare)(const struct plan_rule *document, const struct json_path *config,
                           struct arena *arena);
    /* Optional: for a rule that reads other accounts. */
    void (*list_peers)(const struct rule_context *context, struct account_list *peers);
    struct measure (*measure)(const struct rule_context *context);
};

size_t rule_parameter_count(const struct rule *rule);
/* Every exit that its document must describe. */
unsigned rule_exits(const struct rule *rule);
struct text rule_exit_ref(enum rule_exit exit);

/* Asking for a parameter that the rule does not declare is a bug, and aborts. */
const struct setting *rule_setting(const struct rule_context *context,
                                   const struct parameter *parameter);
/* The `maxQueryRange` parameter; HISTORY_ALL_TIME if it is optional and left out. */
int64_t rule_range_ms(const struct rule_context *context);
int64_t rule_time_ms(const struct rule_context *context);
amount_units rule_amount(const struct rule_context *context);
/* The account's successful payments in this payment's direction, itself included. */
struct series rule_successful_payments(const struct rule_context *context);

struct measure measure_number(double value);
/* Exact, as amounts are. The divisor must not be 0. */
struct measure measure_ratio(amount_units dividend, amount_units divisor);
struct measure measure_amount(amount_units units);
struct measure measure_text(struct text text);
struct measure measure_exit(enum rule_exit exit);
struct measure measure_error(struct text reason);
struct measure measure_no_account(enum side side);
