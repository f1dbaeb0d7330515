/*
 * A verdict with all that explains it, needing no configuration to be understood: the record on
 * the output topics, and what every view for people is drawn from. Texts are borrowed.
 */
#pragma once

#include "common/model/config/plan.h"
#include "common/model/payment/payment.h"
#include "common/model/verdict/results.h"

enum decision {
    DECISION_PASS,
    DECISION_ALERT,
    DECISION_BLOCK,
};
enum {
    DECISIONS = DECISION_BLOCK + 1
};

struct evaluated_rule {
    struct text id;
    struct text cfg;
    struct text outcome;
    double value;
    struct text reason;
    double lower; /* of the band that holds the value; NAN where there is no limit or no band */
    double upper;
    int64_t elapsed_ns;
};

struct evaluated_term {
    uint32_t rule; /* in the evaluation's rules */
    double weight; /* NAN if the outcome has none */
};

struct evaluated_typology {
    struct text id;
    struct text cfg;
    struct text description;
    struct typology_result result;
    double alert_threshold; /* NAN if absent */
    double interdiction_threshold;
    struct text flow_processor;
    bool is_shadow;
    struct evaluated_term *terms;
    size_t term_count;
};

struct evaluation {
    struct id id; /* the payment's */
    enum decision decision;
    struct message message;
    int64_t received_ms; /* at ingress */
    int64_t decided_ms;
    struct text map_cfg;
    int64_t plan_id;
    int64_t conditions_revision;
    struct text route_id;
    struct text route_cfg;
    struct text route_type;
    struct evaluated_rule *rules;
    size_t rule_count;
    struct evaluated_typology *typologies;
    size_t typology_count;
    bool blocked; /* EFRuP interdicted */
    struct caveats caveats;
    struct text traceparent;
    int64_t reading_ns;
    int64_t routing_ns;
    int64_t deciding_ns;
    struct text document; /* the original message, where an output carries it */
};

/* An order to stop a payment, sent before the verdict is complete. */
struct interdiction {
    struct id id;       /* the same on every repeat */
    struct text source; /* the typology's cfg, or EFRuP */
    /* Cut down to that typology and its rules, or to EFRuP's result and no typology. */
    struct evaluation grounds;
};

/* A payment with its configuration and what was found. */
struct judgement {
    const struct payment *payment;
    const struct plan *plan;
    const struct route *route;
    const struct results *results;
    int64_t decided_ms;
};

/* Arrays go into `arena`; texts point into the judgement. */
struct evaluation evaluation_of(const struct judgement *judgement, struct arena *arena);
struct interdiction interdiction_by_typology(const struct judgement *judgement, size_t typology,
                                             struct arena *arena);
struct interdiction interdiction_by_block(const struct judgement *judgement, size_t rule,
                                          struct arena *arena);

/* What the decision would be if this typology were the only one. A shadow's is always PASS. */
enum decision typology_decision(const struct evaluated_typology *typology);

const char *decision_name(enum decision decision);   /* PASS, ALERT, BLOCK */
const char *decision_status(enum decision decision); /* Tazama's NALT or ALRT */
