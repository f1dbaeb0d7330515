/* Why a verdict fell as it did: what to tell a person, most important first. No state. */
#pragma once

#include "common/model/verdict/evaluation.h"

struct cause {
    const struct evaluated_rule *rule;
    const struct evaluated_typology *typology; /* NULL for an operator's block or override */
    double weight;                             /* in that typology; NAN without one */
};

struct explanation {
    /* Those that interdict, that alert, the rest, then shadows; each by nearness to alerting. */
    const struct evaluated_typology **typologies;
    /*
     * An operator's block, then the rules with a positive weight in each typology that reached a
     * threshold, heaviest first, then an override that mattered. Each rule once; none for a PASS.
     */
    struct cause *causes;
    size_t cause_count;
};

/* Arrays go into `arena` and point into the evaluation. */
struct explanation explanation_of(const struct evaluation *evaluation, struct arena *arena);
/* Whether the rule is among the causes. */
bool explanation_names(const struct explanation *explanation, const struct evaluated_rule *rule);

/* One sentence: "Typology velocity@1.0.0 scored 500, which reaches its alert threshold of 300." */
struct text explanation_summary(const struct evaluation *evaluation,
                                const struct explanation *explanation, struct arena *arena);

/* What a typology's score came to: "interdicts", "alerts", "shadow: would alert" and so on. */
const char *explanation_effect(const struct evaluated_typology *typology);
