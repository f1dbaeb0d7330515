#include "common/model/verdict/explanation.h"

#include "common/base/buffer.h"

#include <math.h>

/* An absent threshold is NAN, which no score reaches. */
static bool reaches_interdiction(const struct evaluated_typology *typology)
{
    return typology->result.score >= typology->interdiction_threshold;
}

static bool reaches_threshold(const struct evaluated_typology *typology)
{
    return typology->result.score >= typology->alert_threshold || reaches_interdiction(typology);
}

static bool is_deciding(const struct evaluated_typology *typology)
{
    return !typology->is_shadow && reaches_threshold(typology);
}

static int rank(const struct evaluated_typology *typology)
{
    if (typology->is_shadow)
        return -1;
    return typology->result.interdicts + reaches_interdiction(typology) +
           reaches_threshold(typology);
}

/* The score as a share of the lowest threshold, since typologies have scales of their own. */
static double nearness(const struct evaluated_typology *typology)
{
    double threshold = fmin(typology->alert_threshold, typology->interdiction_threshold);
    return threshold > 0 ? typology->result.score / threshold : 0;
}

static int compare_typologies(const void *left, const void *right)
{
    const struct evaluated_typology *a = *(const struct evaluated_typology *const *)left;
    const struct evaluated_typology *b = *(const struct evaluated_typology *const *)right;
    if (rank(a) != rank(b))
        return COMPARE(rank(b), rank(a));
    return nearness(a) != nearness(b) ? COMPARE(nearness(b), nearness(a)) : COMPARE(a, b);
}

static int compare_causes(const void *left, const void *right)
{
    const struct cause *a = left, *b = right;
    return a->weight != b->weight ? COMPARE(b->weight, a->weight) : COMPARE(a->rule, b->rule);
}

bool explanation_names(const struct explanation *explanation, const struct evaluated_rule *rule)
{
    for (size_t i = 0; i < explanation->cause_count; i++) {
        if (explanation->causes[i].rule == rule)
            return true;
    }
    return false;
}

static void add_cause(struct explanation *explanation, struct cause cause)
{
    if (!explanation_names(explanation, cause.rule))
        explanation->causes[explanation->cause_count++] = cause;
}

static void add_flow_cause(struct explanation *explanation, const struct evaluation *evaluation,
                           struct text outcome)
{
    for (size_t i = 0; i < evaluation->rule_count; i++) {
        const struct evaluated_rule *rule = &evaluation->rules[i];
        if (text_equal(rule->outcome, outcome) &&
            memmem(rule->id.data, rule->id.size, FLOW_RULE_NAME.data, FLOW_RULE_NAME.size)) {
            add_cause(explanation, (struct cause){.rule = rule, .weight = NAN});
            return;
        }
    }
}

static void add_weighted_causes(struct explanation *explanation,
                                const struct evaluation *evaluation,
                                const struct evaluated_typology *typology)
{
    size_t first = explanation->cause_count;
    for (size_t i = 0; i < typology->term_count; i++) {
        struct evaluated_term term = typology->terms[i];
        if (term.weight > 0)
            add_cause(explanation,
                      (struct cause){&evaluation->rules[term.rule], typology, term.weight});
    }
    array_sort(explanation->causes + first, explanation->cause_count - first, sizeof(struct cause),
               compare_causes);
}

struct explanation explanation_of(const struct evaluation *evaluation, struct arena *arena)
{
    size_t count = evaluation->typology_count;
    struct explanation explanation = {
        .typologies = ARENA_ARRAY(arena, const struct evaluated_typology *, count),
        .causes = ARENA_ARRAY(arena, struct cause, evaluation->rule_count),
    };
    for (size_t i = 0; i < count; i++)
        explanation.typologies[i] = &evaluation->typologies[i];
    array_sort(explanation.typologies, count, sizeof(void *), compare_typologies);
    if (evaluation->decision == DECISION_PASS)
        return explanation;

    add_flow_cause(&explanation, evaluation, FLOW_BLOCK);
    bool is_overridden = false;
    for (size_t i = 0; i < count && is_deciding(explanation.typologies[i]); i++) {
        add_weighted_causes(&explanation, evaluation, explanation.typologies[i]);
        is_overridden |= explanation.typologies[i]->result.overridden;
    }
    if (is_overridden)
        add_flow_cause(&explanation, evaluation, FLOW_OVERRIDE);
    return explanation;
}

static void summarise_score(struct buffer *out, const struct evaluated_typology *typology)
{
    bool interdiction = reaches_interdiction(typology);
    buffer_format(out, "Typology %.*s scored ", TEXT_ARG(typology->cfg));
    buffer_add_number(out, typology->result.score);
    buffer_format(out, ", which reaches its %s threshold of ",
                  interdiction ? "interdiction" : "alert");
    buffer_add_number(out,
                      interdiction ? typology->interdiction_threshold : typology->alert_threshold);
    if (typology->result.overridden)
        buffer_add(out, TEXT(", but an operator's override let the payment through"));
    else if (interdiction && !typology->result.interdicts)
        buffer_add(out, TEXT(", but interdiction was suppressed"));
    buffer_add_char(out, '.');
}

struct text explanation_summary(const struct evaluation *evaluation,
                                const struct explanation *explanation, struct arena *arena)
{
    if (evaluation->decision == DECISION_PASS)
        return TEXT("No typology that counts reached a threshold.");
    if (evaluation->blocked)
        return TEXT("An operator's block is in force.");
    if (evaluation->typology_count == 0 || !is_deciding(explanation->typologies[0]))
        return TEXT("An operator's block is in force, but interdiction was suppressed.");
    struct buffer sentence = {0};
    summarise_score(&sentence, explanation->typologies[0]);
    struct text summary = arena_copy(arena, buffer_text(&sentence));
    buffer_fini(&sentence);
    return summary;
}

const char *explanation_effect(const struct evaluated_typology *typology)
{
    if (typology->is_shadow && reaches_interdiction(typology))
        return "shadow: would interdict";
    if (typology->is_shadow)
        return reaches_threshold(typology) ? "shadow: would alert" : "shadow: would pass";
    if (typology->result.interdicts)
        return "interdicts";
    if (typology->result.overridden)
        return "alerts: interdiction overridden";
    if (reaches_threshold(typology))
        return "alerts";
    return typology->result.review ? "alerts: operator's block" : "passes";
}
