#include "common/model/verdict/scoring.h"

#include "common/model/config/expression.h"

#include <float.h>
#include <math.h>

struct scorer {
    const struct route *route;
    const struct rule_result *rules;
    const struct expression_node *next;
    struct arena *arena;
    struct text error; /* the first */
};

static double weigh(struct scorer *scorer, const struct plan_term *term)
{
    struct text outcome = scorer->rules[term->rule].outcome;
    double weight = plan_term_weight(term, outcome);
    if (!isnan(weight))
        return weight;
    if (scorer->error.size == 0)
        scorer->error =
            arena_format(scorer->arena, "Outcome %.*s of %.*s has no weight and counts 0",
                         TEXT_ARG(outcome), TEXT_ARG(scorer->route->rules[term->rule].id));
    return 0;
}

static double combine(struct scorer *scorer, enum node_kind kind, double left, double right)
{
    double result = 0;
    if (kind == NODE_ADD)
        result = left + right;
    else if (kind == NODE_SUBTRACT)
        result = left - right;
    else if (kind == NODE_MULTIPLY)
        result = left * right;
    else if (right != 0)
        result = left / right;
    else
        scorer->error = text_or(scorer->error, TEXT("A division by zero counts 0"));
    if (isfinite(result))
        return result;
    scorer->error = text_or(scorer->error, TEXT("A number is too large and was capped"));
    return copysign(DBL_MAX, result);
}

static double evaluate(struct scorer *scorer)
{
    const struct expression_node *node = scorer->next++;
    if (node->kind == NODE_TERM)
        return weigh(scorer, node->term);
    if (node->kind == NODE_NUMBER)
        return node->number;
    /* A lone operand meets the identity, which is how Subtract negates. */
    double result = node->kind == NODE_MULTIPLY;
    for (uint32_t i = 0; i < node->operand_count; i++) {
        double operand = evaluate(scorer);
        result = i == 0 && node->operand_count > 1 ? operand
                                                   : combine(scorer, node->kind, result, operand);
    }
    return result;
}

struct typology_result scoring_score(const struct route *route,
                                     const struct plan_typology *typology,
                                     const struct rule_result *rules, bool may_interdict,
                                     struct arena *arena)
{
    struct typology_result result = {.error = typology->problem};
    const struct expression *expression = typology->expression;
    if (expression) {
        struct scorer scorer = {route, rules, expression->nodes, arena, expression->flaw};
        result.score = evaluate(&scorer) + 0.0; /* no -0 in reports */
        result.error = scorer.error;
    }

    struct text flow = typology->flow_term ? rules[typology->flow_term->rule].outcome : FLOW_NONE;
    bool is_blocked = text_equal(flow, FLOW_BLOCK);
    /* An absent threshold is NAN, which no score reaches. */
    bool breaches = result.score >= typology->interdiction_threshold;
    bool would_interdict = breaches && may_interdict && !typology->is_shadow && !is_blocked;
    result.review = result.score >= typology->alert_threshold || breaches || is_blocked;
    result.overridden = would_interdict && text_equal(flow, FLOW_OVERRIDE);
    result.interdicts = would_interdict && !result.overridden;
    return result;
}
