#include "rules/binding.h"

#include "rules/registry.h"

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

static void check_outcomes(struct setup *setup, const struct rule *rule)
{
    const struct plan_rule *document = setup->document;
    bool has_bands = has_outcome(document, OUTCOME_BAND);
    bool has_cases =
        has_outcome(document, OUTCOME_CASE) || has_outcome(document, OUTCOME_ALTERNATIVE);
    if (rule->form == FORM_CASES && !has_cases)
        setup_fault(setup, "config.cases", "the rule reads a text, and needs cases");
    else if (!has_bands && (rule->form == FORM_BANDS || !has_cases))
        setup_fault(setup, "config.bands", "the rule measures a number, and needs bands");

    for (unsigned exit = 1; exit < 1 << RULE_EXITS; exit <<= 1) {
        struct text ref = rule_exit_ref(exit);
        if ((rule_exits(rule) & exit) && !plan_rule_outcome(document, ref))
            setup_fault(setup, "config.exitConditions", "missing exit condition %.*s",
                        TEXT_ARG(ref));
    }
}

static void read_document(struct binding *binding, struct setup *setup)
{
    const struct rule *rule = binding->rule;
    int64_t window_ms = rule->reach == REACH_ALL_TIME ? HISTORY_ALL_TIME : 0;
    for (size_t i = 0; i < RULE_PARAMETERS_MAX && rule->parameters[i].parameter; i++) {
        binding->settings[i] = parameter_read(setup, rule->parameters[i]);
        if (rule->parameters[i].parameter->kind == PARAMETER_WINDOW)
            window_ms = MAX(window_ms, binding->settings[i].whole);
    }
    if (rule->prepare)
        binding->prepared = rule->prepare(setup);
    binding->needs = (struct history_needs){
        .history = rule->reach != REACH_NONE,
        .window_ms = window_ms,
        .details = rule->reads_details,
        .holdings = rule->reads_holdings,
        .peers = rule->list_peers != NULL,
    };
}

struct binding binding_of(const struct plan_rule *document, struct findings *findings,
                          struct arena *arena)
{
    const struct rule *rule = registry_find(document->name);
    struct binding binding = {.document = document, .rule = rule ? rule : &unknown_rule};
    if (binding.rule->form == FORM_FIXED)
        return binding;
    if (document->problem.size > 0) {
        binding.problem = document->problem;
        return binding;
    }

    struct setup setup = {
        .document = document,
        .config = json_member(document->document, "config"),
        .findings = findings,
        .arena = arena,
    };
    if (rule)
        read_document(&binding, &setup);
    else
        setup_fault(&setup, "id", "unknown rule %.*s: it is not built in and has no definition",
                    TEXT_ARG(document->name));
    if (binding.rule != &unknown_rule)
        check_outcomes(&setup, binding.rule);

    binding.problem = setup.problem;
    if (binding.problem.size > 0)
        binding.needs = (struct history_needs){0};
    return binding;
}

static const struct outcome *find_band(const struct plan_rule *document, double value)
{
    for (size_t i = 0; i < document->outcome_count; i++) {
        const struct outcome *band = &document->outcomes[i];
        if (band->kind == OUTCOME_BAND && band->lower <= value && value < band->upper)
            return band;
    }
    return NULL;
}

static const struct outcome *find_case(const struct plan_rule *document, struct text value)
{
    const struct outcome *alternative = NULL;
    for (size_t i = 0; i < document->outcome_count; i++) {
        const struct outcome *outcome = &document->outcomes[i];
        if (outcome->kind == OUTCOME_CASE && text_equal(outcome->value, value))
            return outcome;
        if (outcome->kind == OUTCOME_ALTERNATIVE && !alternative)
            alternative = outcome;
    }
    return alternative;
}

static const struct outcome *find_numbered_case(const struct plan_rule *document, double value)
{
    struct buffer spelling = {0};
    buffer_add_number(&spelling, value);
    const struct outcome *outcome = find_case(document, buffer_text(&spelling));
    buffer_fini(&spelling);
    return outcome;
}

static struct text add_remark(const struct outcome *outcome, struct text remark,
                              struct arena *arena)
{
    if (!outcome || outcome->reason.size == 0)
        return remark;
    return arena_format(arena, "%.*s (%.*s)", TEXT_ARG(outcome->reason), TEXT_ARG(remark));
}

struct rule_result binding_result(const struct binding *binding, struct measure measure,
                                  struct arena *arena)
{
    const struct plan_rule *document = binding->document;
    ASSERT(isfinite(measure.value));
    struct rule_result result = {
        .outcome = measure.text,
        .value = measure.value,
        .reason = measure.reason,
    };
    if (measure.kind != MEASURE_OUTCOME) {
        const struct outcome *outcome;
        if (measure.kind == MEASURE_TEXT)
            outcome = find_case(document, measure.text);
        else if (has_outcome(document, OUTCOME_BAND))
            outcome = find_band(document, measure.banded);
        else
            outcome = find_numbered_case(document, measure.value);
        if (!outcome)
            return (struct rule_result){
                .outcome = OUTCOME_ERROR, .value = measure.value, .reason = NO_OUTCOME_REASON};
        result.outcome = outcome->ref;
    }
    if (measure.remark.size > 0)
        result.reason =
            add_remark(plan_rule_outcome(document, result.outcome), measure.remark, arena);
    return result;
}
