/*
 * A network map compiled with the documents it names, so that the stages work by index. A plan
 * never changes, owns everything it points to, and can be read from any thread.
 *
 * Records in flight and stored evaluations refer to routes, rules and typologies by position, so
 * the order is part of the format: it is that of first appearance in the map.
 */
#pragma once

#include "common/base/json.h"
#include "common/model/config/findings.h"
#include "common/model/payment/message.h"
#include "common/model/payment/quantity.h"

#include <math.h>

enum {
    PLAN_ROUTES_MAX = 32,
    PLAN_RULES_MAX = 512, /* per route */
    PLAN_TYPOLOGIES_MAX = 256,
    PLAN_OUTCOMES_MAX = 1024, /* per rule */
    PLAN_SUCCESS_STATUSES_MAX = 32,
    PLAN_TEXT_BYTES_MAX = 512, /* a longer reason is cut, a longer name is an error */
};

#define PLAN_DEFAULT_SUCCESS TEXT("ACCC")
#define OUTCOME_ERROR TEXT(".err")
#define FLOW_RULE_NAME TEXT("EFRuP")
#define FLOW_BLOCK TEXT("block")
#define FLOW_OVERRIDE TEXT("override")
#define FLOW_NONE TEXT("none")

enum outcome_kind {
    OUTCOME_BAND,
    OUTCOME_CASE,
    OUTCOME_ALTERNATIVE, /* the case for every other value */
    OUTCOME_EXIT,
};

struct outcome {
    enum outcome_kind kind;
    struct text ref; /* subRuleRef */
    struct text reason;
    struct quantity lower; /* a band's limits, infinite where it has none */
    struct quantity upper;
    struct text value;      /* a case's */
    struct quantity number; /* the same; NAN if it is no number */
    bool shares_ref;        /* with another outcome, so that the ref does not give the reason */
};

struct plan_rule {
    struct text id; /* rule-901@1.0.0 */
    struct text cfg;
    struct text name; /* 901 */
    struct text description;
    struct text file;            /* of its document, or of the map if it has none */
    const struct json *document; /* NULL if there is none */
    struct text problem;      /* why every result is .err, if the document is missing or broken */
    struct outcome *outcomes; /* in document order within each kind */
    size_t outcome_count;
};

struct weight {
    struct text ref;
    uint64_t first_word; /* of the ref, which is all of most refs */
    double weight;
};

static inline struct weight weight_of(struct text ref, double weight)
{
    return (struct weight){ref, text_first_word(ref), weight};
}

/* A rule as one typology uses it. */
struct plan_term {
    uint32_t rule; /* in the route */
    struct weight *weights;
    size_t weight_count;
};

struct plan_typology {
    struct text id;
    struct text cfg;
    struct text description;
    struct plan_term *terms; /* one for each rule that the map lists for it */
    size_t term_count;
    struct expression *expression; /* NULL if there is a `problem` */
    double alert_threshold;        /* NAN if absent */
    double interdiction_threshold;
    struct text flow_processor;
    const struct plan_term *flow_term; /* NULL unless the flow processor is among the terms */
    bool is_shadow;                    /* scored and reported, but never alerts or interdicts */
    struct text problem; /* the `error` of every result, if the document is missing or broken */
};

struct route {
    struct text id;
    struct text cfg;
    struct text type;
    struct plan_rule *rules; /* each (id, cfg) once */
    size_t rule_count;
    struct plan_typology *typologies;
    size_t typology_count;
};

struct plan {
    struct text tenant;
    struct text cfg; /* the map's version */
    struct route *routes;
    size_t route_count;
    bool routes_statuses;
    struct text *success_statuses; /* upper case */
    size_t success_status_count;
    struct json *bundle;
    struct arena arena;
};

/*
 * A bundle is one JSON text with a map and the documents it names: see configuration.h. Faults
 * that still leave a defined result go to `findings`; NULL means that the bundle is unusable.
 */
struct plan *plan_new(struct text bundle, struct findings *findings, struct error *error);
void plan_free(struct plan *plan);

/* The route for this exact version, else for any version of the type, else NULL. */
const struct route *plan_route(const struct plan *plan, struct text type);
bool plan_is_success(const struct plan *plan, struct text status);

/* 901, of 901@1.0.0 or rule-901@1.0.0. */
struct text plan_rule_name(struct text id);
/* EFRuP, which needs no document. */
bool plan_rule_is_flow(const struct plan_rule *rule);
/* The first outcome with that ref, or NULL. */
const struct outcome *plan_rule_outcome(const struct plan_rule *rule, struct text ref);
/* NAN if the typology gives that outcome no weight. */
static inline double plan_term_weight(const struct plan_term *term, struct text ref)
{
    uint64_t first_word = text_first_word(ref);
    for (size_t i = 0; i < term->weight_count; i++) {
        const struct weight *each = &term->weights[i];
        if (each->first_word == first_word && text_equal_past_first_word(each->ref, ref))
            return each->weight;
    }
    return NAN;
}
