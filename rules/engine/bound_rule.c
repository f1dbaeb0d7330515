#include "rules/engine/bound_rule.h"

#include "rules/catalogue/catalogue.h"
#include "rules/declarative/definition.h"

#include <math.h>

#define NO_OUTCOME_REASON TEXT("Value provided undefined, so cannot determine rule outcome")

static const struct rule unknown_rule = {.side = SIDE_DEBTOR};

static bool has_outcome(const struct plan_rule *document, enum outcome_kind kind)
{
    for (size_t i = 0; i < document->outcome_count; i++) {
        if (document->outcomes[i].kind == kind)
            return true;
    }
    return false;
}

static void check_outcomes(const struct bound_rule *bound, const struct json_path *config)
{
    const struct rule *rule = bound->rule;
    struct json_path bands = json_path_member(config, "bands");
    struct json_path cases = json_path_member(config, "cases");
    struct json_path exits = json_path_member(config, "exitConditions");
    bool has_bands = has_outcome(bound->document, OUTCOME_BAND);
    if (rule->form == FORM_CASES && has_bands)
        json_path_fail(&cases, "is missing; the rule reads a text, so bands do not fit it");
    if (rule->form == FORM_BANDS && !has_bands)
        json_path_fail(&bands, "is missing; the rule measures a number, so cases do not fit it");

    for (unsigned exit = 1; exit < 1 << RULE_EXITS; exit <<= 1) {
        struct text ref = rule_exit_ref(exit);
        if ((rule_exits(rule) & exit) && !plan_rule_outcome(bound->document, ref))
            json_path_fail(&exits, "missing exit condition %.*s", TEXT_ARG(ref));
    }
}

static void warn_of_unread_parameters(const struct rule *rule, const struct json_path *parameters)
{
    void *cursor = NULL;
    for (struct text name; json_next_member(parameters->value, &cursor, &name);) {
        bool is_read = false;
        for (size_t i = 0; i < rule_parameter_count(rule); i++)
            is_read |= text_is(name, rule->parameters[i].parameter->name);
        if (!is_read)
            json_path_report(parameters, SEVERITY_WARNING, "the rule has no parameter %.*s",
                             TEXT_ARG(text_clip(name, PLAN_TEXT_BYTES_MAX)));
    }
}

static void read_config(struct bound_rule *bound, const struct json_path *config,
                        struct arena *arena)
{
    const struct rule *rule = bound->rule;
    struct json_path parameters = json_path_member(config, "parameters");
    int64_t window_ms = rule->lookback == LOOKBACK_ALL_TIME ? HISTORY_ALL_TIME : rule->window_ms;
    for (size_t i = 0; i < rule_parameter_count(rule); i++) {
        bound->settings[i] = parameter_read(&parameters, rule->parameters[i]);
        if (rule->parameters[i].parameter->kind == PARAMETER_WINDOW)
            window_ms = MAX(window_ms, bound->settings[i].whole);
    }
    warn_of_unread_parameters(rule, &parameters);
    if (rule->prepare)
        bound->prepared = rule->prepare(bound->document, config, arena);
    check_outcomes(bound, config);
    bound->needs = (struct history_needs){
        .history = rule->lookback != LOOKBACK_NONE,
        .window_ms = window_ms,
        .details = rule->details,
        .party_accounts = rule->reads_party_accounts,
        .peers = rule->list_peers != NULL,
    };
}

struct bound_rule bound_rule_of(const struct plan_rule *document, struct findings *findings,
                                struct arena *arena)
{
    const struct rule *built_in = catalogue_find(document->name);
    struct bound_rule bound = {.document = document, .rule = built_in ? built_in : &unknown_rule};
    if (bound.rule->form == FORM_FIXED)
        return bound;
    bound.problem = document->problem;
    if (bound.problem.size > 0)
        return bound;

    struct document_reading reading = {.file = document->file, .findings = findings};
    struct json_path root = json_path_root(&reading, document->document);
    struct json_path id = json_path_member(&root, "id");
    struct json_path config = json_path_member(&root, "config");
    struct json_path definition = json_path_member(&config, "definition");
    if (!json_path_is_absent(&definition))
        bound.rule = definition_read(&definition, arena);
    else if (!built_in)
        json_path_fail(&id, "unknown rule %.*s: it is not built in, and has no config.definition",
                       TEXT_ARG(document->name));
    if (!reading.has_failed)
        read_config(&bound, &config, arena);

    if (reading.has_failed) {
        bound.needs = (struct history_needs){0};
        bound.problem = arena_format(arena, "Rule processor configuration invalid: %s",
                                     reading.failure.message);
    }
    return bound;
}

static bool reaches(const struct measure *measure, const struct quantity *limit)
{
    return (measure->score ? standard_score_compare(measure->score, limit)
                           : quantity_compare(&measure->value, limit)) >= 0;
}

static bool matches(const struct outcome *outcome, const struct measure *measure)
{
    if (measure->kind == MEASURE_TEXT)
        return outcome->kind == OUTCOME_CASE && text_equal(outcome->value, measure->text);
    if (outcome->kind == OUTCOME_BAND)
        return reaches(measure, &outcome->lower) && !reaches(measure, &outcome->upper);
    return outcome->kind == OUTCOME_CASE && !isnan(outcome->number.rounded) &&
           quantity_compare(&outcome->number, &measure->value) == 0;
}

static const struct outcome *find_outcome(const struct plan_rule *document,
                                          const struct measure *measure)
{
    const struct outcome *alternative = NULL;
    for (size_t i = 0; i < document->outcome_count; i++) {
        const struct outcome *outcome = &document->outcomes[i];
        if (matches(outcome, measure))
            return outcome;
        if (outcome->kind == OUTCOME_ALTERNATIVE && !alternative)
            alternative = outcome;
    }
    return alternative;
}

/* Rounding must not carry a value out of its band: readers find the band by the value. */
static double round_into(const struct outcome *band, double value)
{
    if (value >= band->upper.rounded)
        value = nextafter(band->upper.rounded, -INFINITY);
    return MAX(value, band->lower.rounded);
}

static struct text add_remark(const struct outcome *outcome, struct text remark,
                              struct arena *arena)
{
    if (!outcome || outcome->reason.size == 0)
        return arena_copy(arena, remark);
    return arena_format(arena, "%.*s (%.*s)", TEXT_ARG(outcome->reason), TEXT_ARG(remark));
}

struct rule_result bound_rule_result(const struct bound_rule *bound, struct measure measure,
                                     struct arena *arena)
{
    const struct plan_rule *document = bound->document;
    ASSERT(isfinite(measure.value.rounded));
    struct rule_result result = {
        .outcome = measure.text,
        .value = measure.value.rounded,
        .reason = measure.reason,
    };
    const struct outcome *outcome = NULL;
    if (measure.kind != MEASURE_OUTCOME) {
        outcome = find_outcome(document, &measure);
        if (!outcome)
            return (struct rule_result){
                .outcome = OUTCOME_ERROR, .value = result.value, .reason = NO_OUTCOME_REASON};
        result.outcome = outcome->ref;
        if (outcome->kind == OUTCOME_BAND && !measure.score)
            result.value = round_into(outcome, result.value);
        if (outcome->shares_ref)
            result.reason = text_or(result.reason, outcome->reason);
    }
    if (measure.remark.size > 0)
        result.reason = add_remark(outcome ? outcome : plan_rule_outcome(document, result.outcome),
                                   measure.remark, arena);
    return result;
}
