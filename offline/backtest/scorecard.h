/* What one configuration's rules and typologies did, over any number of evaluations. */
#pragma once

#include "common/model/verdict/evaluation.h"
#include "offline/backtest/accuracy.h"
#include "offline/backtest/distribution.h"

struct qualified_name {
    struct text tenant;
    struct text id;
    struct text cfg;
};

struct outcome_tally {
    struct text ref;
    struct text reason; /* the first that was given */
    int64_t count;
};

struct rule_tally {
    struct qualified_name name;
    ARRAY(struct outcome_tally) outcomes; /* by ref */
};

struct typology_tally {
    struct qualified_name name;
    struct text description;
    bool is_shadow;
    double alert_threshold;
    double interdiction_threshold;
    int64_t reviews; /* interdictions included; for a shadow, those that it would have asked for */
    int64_t interdictions;
    int64_t errors;      /* scores in which a rule gave .err, or a part counted as 0 */
    int64_t rule_errors; /* the first of those */
    struct distribution scores;
    struct peaks peaks;
};

/* Zeroed, it is empty. Rules and typologies are in order of first sight. */
struct scorecard {
    int64_t evaluations;
    ARRAY(struct rule_tally *) rules;
    ARRAY(struct typology_tally *) typologies;
    struct peaks decisions; /* with an enum decision for a score */
    struct map rules_by_name;
    struct map typologies_by_name;
    struct arena arena;
};

void scorecard_add(struct scorecard *scorecard, const struct evaluation *evaluation,
                   const struct subject *subjects, size_t subject_count);
void scorecard_fini(struct scorecard *scorecard);

int64_t rule_tally_total(const struct rule_tally *rule);
/* The lower of its thresholds, from which it asks for a review; NAN if it has neither. */
double typology_tally_threshold(const struct typology_tally *typology);
