#include "offline/backtest/scorecard.h"

#include <math.h>

static struct id key_of(struct qualified_name name)
{
    return (struct id){hash_text(name.id, hash_text(name.tenant, 0)), hash_text(name.cfg, 1)};
}

static struct qualified_name keep(struct qualified_name name, struct arena *arena)
{
    return (struct qualified_name){arena_copy(arena, name.tenant), arena_copy(arena, name.id),
                                   arena_copy(arena, name.cfg)};
}

static int by_ref(const void *a, const void *b)
{
    return text_compare(((const struct outcome_tally *)a)->ref,
                        ((const struct outcome_tally *)b)->ref);
}

static void add_rule(struct scorecard *scorecard, struct text tenant,
                     const struct evaluated_rule *result)
{
    struct qualified_name name = {tenant, result->id, result->cfg};
    struct rule_tally *rule = map_get(&scorecard->rules_by_name, key_of(name));
    if (!rule) {
        rule = *ARRAY_PUSH(&scorecard->rules) = ARENA_NEW(&scorecard->arena, struct rule_tally);
        rule->name = keep(name, &scorecard->arena);
        map_put(&scorecard->rules_by_name, key_of(name), rule);
    }
    ARRAY_EACH (outcome, &rule->outcomes) {
        if (text_equal(outcome->ref, result->outcome)) {
            outcome->count++;
            return;
        }
    }
    *ARRAY_PUSH(&rule->outcomes) =
        (struct outcome_tally){arena_copy(&scorecard->arena, result->outcome),
                               arena_copy(&scorecard->arena, result->reason), 1};
    ARRAY_SORT(&rule->outcomes, by_ref);
}

static bool has_rule_error(const struct evaluation *evaluation,
                           const struct evaluated_typology *scored)
{
    for (size_t i = 0; i < scored->term_count; i++) {
        if (text_equal(evaluation->rules[scored->terms[i].rule].outcome, OUTCOME_ERROR))
            return true;
    }
    return false;
}

static struct typology_tally *add_typology(struct scorecard *scorecard,
                                           const struct evaluation *evaluation,
                                           const struct evaluated_typology *scored)
{
    struct qualified_name name = {evaluation->message.tenant, scored->id, scored->cfg};
    struct typology_tally *typology = map_get(&scorecard->typologies_by_name, key_of(name));
    if (!typology) {
        typology = ARENA_NEW(&scorecard->arena, struct typology_tally);
        *typology = (struct typology_tally){
            .name = keep(name, &scorecard->arena),
            .description = arena_copy(&scorecard->arena, scored->description),
            .is_shadow = scored->is_shadow,
            .alert_threshold = scored->alert_threshold,
            .interdiction_threshold = scored->interdiction_threshold,
        };
        *ARRAY_PUSH(&scorecard->typologies) = typology;
        map_put(&scorecard->typologies_by_name, key_of(name), typology);
    }
    typology->reviews += scored->result.review;
    typology->interdictions += scored->result.interdicts;
    bool rule_erred = has_rule_error(evaluation, scored);
    typology->rule_errors += rule_erred;
    typology->errors += rule_erred || scored->result.error.size > 0;
    distribution_add(&typology->scores, scored->result.score);
    return typology;
}

void scorecard_add(struct scorecard *scorecard, const struct evaluation *evaluation,
                   const struct subject *subjects, size_t subject_count)
{
    struct text tenant = evaluation->message.tenant;
    scorecard->evaluations++;
    for (size_t i = 0; i < subject_count; i++)
        peaks_raise(&scorecard->decisions, subjects[i], evaluation->decision);
    for (size_t i = 0; i < evaluation->rule_count; i++)
        add_rule(scorecard, tenant, &evaluation->rules[i]);
    for (size_t i = 0; i < evaluation->typology_count; i++) {
        const struct evaluated_typology *scored = &evaluation->typologies[i];
        struct typology_tally *typology = add_typology(scorecard, evaluation, scored);
        for (size_t subject = 0; subject < subject_count; subject++)
            peaks_raise(&typology->peaks, subjects[subject], scored->result.score);
    }
}

void scorecard_fini(struct scorecard *scorecard)
{
    ARRAY_EACH (rule, &scorecard->rules) {
        ARRAY_FINI(&(*rule)->outcomes);
    }
    ARRAY_EACH (typology, &scorecard->typologies) {
        distribution_fini(&(*typology)->scores);
        ARRAY_FINI(&(*typology)->peaks.list);
    }
    ARRAY_FINI(&scorecard->rules);
    ARRAY_FINI(&scorecard->typologies);
    ARRAY_FINI(&scorecard->decisions.list);
    map_fini(&scorecard->rules_by_name);
    map_fini(&scorecard->typologies_by_name);
    arena_fini(&scorecard->arena);
}

int64_t rule_tally_total(const struct rule_tally *rule)
{
    int64_t total = 0;
    ARRAY_EACH (outcome, &rule->outcomes) {
        total += outcome->count;
    }
    return total;
}

double typology_tally_threshold(const struct typology_tally *typology)
{
    return fmin(typology->alert_threshold, typology->interdiction_threshold);
}
