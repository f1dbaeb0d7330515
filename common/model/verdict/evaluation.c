#include "common/model/verdict/evaluation.h"

#include "common/model/payment/arrival.h"

#include <math.h>

const char *decision_name(enum decision decision)
{
    static const char *const names[DECISIONS] = {"PASS", "ALERT", "BLOCK"};
    return names[decision];
}

const char *decision_status(enum decision decision)
{
    return decision == DECISION_PASS ? "NALT" : "ALRT";
}

/* These report an amount or a count, but their limits are in standard deviations. */
static bool is_banded_on_another_scale(const struct plan_rule *rule)
{
    return text_is(rule->name, "010") || text_is(rule->name, "011") || text_is(rule->name, "020") ||
           text_is(rule->name, "048");
}

/* A band can be so narrow that both its limits, and the value, round to one double. */
static bool holds(const struct outcome *band, double value)
{
    double lower = band->lower.rounded, upper = band->upper.rounded;
    if (lower == upper)
        return value == lower && quantity_compare(&band->lower, &band->upper) < 0;
    return lower <= value && value < upper;
}

/* Several bands can share a ref, and only the value tells them apart. */
static const struct outcome *band_of(const struct plan_rule *rule, const struct rule_result *result)
{
    if (is_banded_on_another_scale(rule))
        return NULL;
    for (size_t i = 0; i < rule->outcome_count; i++) {
        const struct outcome *band = &rule->outcomes[i];
        if (band->kind == OUTCOME_BAND && holds(band, result->value) &&
            text_equal(band->ref, result->outcome))
            return band;
    }
    return NULL;
}

static struct evaluated_rule evaluate_rule(const struct judgement *judgement, size_t index)
{
    const struct plan_rule *rule = &judgement->route->rules[index];
    const struct rule_result *result = &judgement->results->rules[index];
    const struct outcome *band = band_of(rule, result);
    const struct outcome *outcome = band ? band : plan_rule_outcome(rule, result->outcome);
    return (struct evaluated_rule){
        .id = rule->id,
        .cfg = rule->cfg,
        .outcome = result->outcome,
        .value = result->value,
        .reason = outcome ? text_or(result->reason, outcome->reason) : result->reason,
        .lower = band && isfinite(band->lower.rounded) ? band->lower.rounded : NAN,
        .upper = band && isfinite(band->upper.rounded) ? band->upper.rounded : NAN,
        .elapsed_ns = result->elapsed_ns,
    };
}

/* Its terms point into the route's rules. */
static struct evaluated_typology evaluate_typology(const struct judgement *judgement, size_t index,
                                                   struct arena *arena)
{
    const struct plan_typology *typology = &judgement->route->typologies[index];
    struct evaluated_term *terms = ARENA_ARRAY(arena, struct evaluated_term, typology->term_count);
    for (size_t i = 0; i < typology->term_count; i++) {
        const struct plan_term *term = &typology->terms[i];
        struct text outcome = judgement->results->rules[term->rule].outcome;
        terms[i] = (struct evaluated_term){term->rule, plan_term_weight(term, outcome)};
    }
    return (struct evaluated_typology){
        .id = typology->id,
        .cfg = typology->cfg,
        .description = typology->description,
        .result = judgement->results->typologies[index],
        .alert_threshold = typology->alert_threshold,
        .interdiction_threshold = typology->interdiction_threshold,
        .flow_processor = typology->flow_processor,
        .is_shadow = typology->is_shadow,
        .terms = terms,
        .term_count = typology->term_count,
    };
}

/* With room for rules and typologies, which the caller fills. */
static struct evaluation evaluation_begin(const struct judgement *judgement, size_t rule_count,
                                          size_t typology_count, struct arena *arena)
{
    const struct payment *payment = judgement->payment;
    return (struct evaluation){
        .id = payment->id,
        .message = payment->message,
        .received_ms = arrival_time_ms(payment->arrival),
        .decided_ms = judgement->decided_ms,
        .map_cfg = judgement->plan->cfg,
        .plan_id = payment->plan_id,
        .conditions_revision = payment->conditions_revision,
        .route_id = judgement->route->id,
        .route_cfg = judgement->route->cfg,
        .route_type = judgement->route->type,
        .rules = ARENA_ARRAY(arena, struct evaluated_rule, rule_count),
        .rule_count = rule_count,
        .typologies = ARENA_ARRAY(arena, struct evaluated_typology, typology_count),
        .typology_count = typology_count,
        .caveats = judgement->results->caveats,
        .traceparent = payment->traceparent,
        .reading_ns = payment->reading_ns,
        .routing_ns = payment->routing_ns,
    };
}

enum decision typology_decision(const struct evaluated_typology *typology)
{
    if (typology->is_shadow)
        return DECISION_PASS;
    if (typology->result.interdicts)
        return DECISION_BLOCK;
    return typology->result.review ? DECISION_ALERT : DECISION_PASS;
}

struct evaluation evaluation_of(const struct judgement *judgement, struct arena *arena)
{
    const struct route *route = judgement->route;
    struct evaluation evaluation =
        evaluation_begin(judgement, route->rule_count, route->typology_count, arena);
    evaluation.blocked = judgement->results->blocked;
    evaluation.decision = evaluation.blocked ? DECISION_BLOCK : DECISION_PASS;
    for (size_t i = 0; i < route->rule_count; i++)
        evaluation.rules[i] = evaluate_rule(judgement, i);
    for (size_t i = 0; i < route->typology_count; i++) {
        evaluation.typologies[i] = evaluate_typology(judgement, i, arena);
        evaluation.decision =
            MAX(evaluation.decision, typology_decision(&evaluation.typologies[i]));
    }
    return evaluation;
}

static struct interdiction interdiction_of(struct text source, struct evaluation grounds)
{
    char payment[ID_BYTES];
    id_to_bytes(grounds.id, payment);
    grounds.decision = DECISION_BLOCK;
    struct id id = ID_OF(TEXT("interdiction"), {payment, sizeof payment}, source);
    return (struct interdiction){id, source, grounds};
}

struct interdiction interdiction_by_typology(const struct judgement *judgement, size_t typology,
                                             struct arena *arena)
{
    struct evaluated_typology evaluated = evaluate_typology(judgement, typology, arena);
    struct evaluation grounds = evaluation_begin(judgement, evaluated.term_count, 1, arena);
    for (uint32_t i = 0; i < evaluated.term_count; i++) {
        grounds.rules[i] = evaluate_rule(judgement, evaluated.terms[i].rule);
        evaluated.terms[i].rule = i;
    }
    grounds.typologies[0] = evaluated;
    return interdiction_of(evaluated.cfg, grounds);
}

struct interdiction interdiction_by_block(const struct judgement *judgement, size_t rule,
                                          struct arena *arena)
{
    struct evaluation grounds = evaluation_begin(judgement, 1, 0, arena);
    grounds.rules[0] = evaluate_rule(judgement, rule);
    grounds.blocked = true;
    return interdiction_of(FLOW_RULE_NAME, grounds);
}
