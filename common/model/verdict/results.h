/* What the rules and typology stages find. Terse, as it travels: the plan has the texts. */
#pragma once

#include "common/model/payment/caveats.h"

struct rule_result {
    uint32_t rule;       /* in the route */
    struct text outcome; /* subRuleRef; empty while the result is missing */
    double value;        /* finite */
    struct text reason;  /* unless the outcome alone finds it in the document */
    int64_t elapsed_ns;
};

struct typology_result {
    double score; /* finite */
    bool review;
    bool interdicts;
    bool overridden; /* an override prevented an interdiction */
    struct text error;
    int64_t elapsed_ns;
};

/* Everything found for one payment, in the route's order. */
struct results {
    struct rule_result *rules;
    size_t rule_count;
    struct typology_result *typologies;
    size_t typology_count;
    bool blocked; /* EFRuP interdicted */
    struct caveats caveats;
};

struct route;

/* The position of an EFRuP result that says `block`, or the route's number of rules. */
size_t results_find_block(const struct route *route, const struct rule_result *rules);

/* Whether they are complete results for this route, and so safe to build an evaluation from. */
bool results_fit(const struct results *results, const struct route *route);
