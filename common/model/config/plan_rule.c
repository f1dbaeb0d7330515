#include "common/model/config/plan_documents.h"

#include <math.h>

/* Geographic risk takes the first, second or third band, so its bands have no limits. */
#define POSITIONAL_RULE_NAME "903"

struct outcomes {
    ARRAY(struct outcome) list;
    struct arena *arena;
};

static struct text read_case_value(const struct json_path *value, struct arena *arena)
{
    double number;
    if (json_kind(value->value) != JSON_IS_NUMBER || !json_number(value->value, &number)) {
        json_path_expect(value, JSON_IS_TEXT);
        return json_text(value->value);
    }
    struct buffer spelling = {0};
    buffer_add_number(&spelling, number);
    struct text text = arena_copy(arena, buffer_text(&spelling));
    buffer_fini(&spelling);
    return text;
}

static void read_outcome(struct outcomes *outcomes, const struct json_path *entry,
                         enum outcome_kind kind)
{
    if (!json_path_expect(entry, JSON_IS_OBJECT))
        return;
    struct outcome outcome = {
        .kind = kind,
        .ref = plan_name(entry, "subRuleRef"),
        .reason = plan_prose(entry->value, "reason"),
        .lower = -INFINITY,
        .upper = INFINITY,
    };
    if (outcome.reason.size == 0)
        json_path_report(entry, SEVERITY_WARNING, "has no reason to explain verdicts with");
    if (kind == OUTCOME_BAND) {
        struct json_path lower = json_path_member(entry, "lowerLimit");
        struct json_path upper = json_path_member(entry, "upperLimit");
        outcome.lower = json_path_number(&lower, -INFINITY);
        outcome.upper = json_path_number(&upper, INFINITY);
    } else if (kind == OUTCOME_CASE) {
        struct json_path value = json_path_member(entry, "value");
        outcome.value = read_case_value(&value, outcomes->arena);
    }
    ARRAY_EACH (earlier, &outcomes->list) {
        bool is_case = kind == OUTCOME_CASE || kind == OUTCOME_ALTERNATIVE;
        if (is_case && earlier->kind == kind && text_equal(earlier->value, outcome.value))
            json_path_report(entry, SEVERITY_WARNING,
                             "never matches: an earlier case takes its value");
    }
    *ARRAY_PUSH(&outcomes->list) = outcome;
}

/* In a list of cases, the entry without a value is of the kind `without_value`. */
static void read_list(struct outcomes *outcomes, const struct json_path *list,
                      enum outcome_kind kind, enum outcome_kind without_value)
{
    size_t count = json_path_is_absent(list) ? 0 : json_path_list(list, PLAN_OUTCOMES_MAX);
    for (size_t i = 0; i < count; i++) {
        struct json_path entry = json_path_item(list, i);
        bool has_value = json_kind(json_member(entry.value, "value")) != JSON_IS_ABSENT;
        read_outcome(outcomes, &entry, has_value ? kind : without_value);
    }
}

static void read_cases(struct outcomes *outcomes, const struct json_path *cases)
{
    if (json_kind(cases->value) != JSON_IS_OBJECT) {
        read_list(outcomes, cases, OUTCOME_CASE, OUTCOME_ALTERNATIVE);
        return;
    }
    struct json_path expressions = json_path_member(cases, "expressions");
    struct json_path alternative = json_path_member(cases, "alternative");
    read_list(outcomes, &expressions, OUTCOME_CASE, OUTCOME_CASE);
    if (!json_path_is_absent(&alternative))
        read_outcome(outcomes, &alternative, OUTCOME_ALTERNATIVE);
}

static size_t count_kind(const struct outcomes *outcomes, enum outcome_kind kind)
{
    size_t count = 0;
    ARRAY_EACH (outcome, &outcomes->list)
        count += outcome->kind == kind;
    return count;
}

static void check_band(const struct outcome *bands, size_t count, size_t index,
                       const struct json_path *list)
{
    const struct outcome *band = &bands[index];
    struct json_path path = json_path_item(list, index);
    if (band->lower >= band->upper) {
        json_path_report(&path, SEVERITY_WARNING,
                         "never matches: lowerLimit is not below upperLimit");
        return;
    }
    for (size_t i = 0; i < index; i++) {
        if (MAX(bands[i].lower, band->lower) < MIN(bands[i].upper, band->upper)) {
            json_path_report(&path, SEVERITY_WARNING,
                             "overlaps band %.*s, which comes first and wins",
                             TEXT_ARG(bands[i].ref));
            break;
        }
    }

    double next = INFINITY; /* the first value from this band's end on that some band takes */
    double lowest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        lowest = MIN(lowest, bands[i].lower);
        if (bands[i].upper > MAX(band->upper, bands[i].lower))
            next = MIN(next, bands[i].lower);
    }
    if (next == INFINITY && band->upper < INFINITY)
        json_path_report(&path, SEVERITY_WARNING, "gap: values from %.15g up give .err",
                         band->upper);
    else if (next > band->upper)
        json_path_report(&path, SEVERITY_WARNING, "gap: values from %.15g up to %.15g give .err",
                         band->upper, next);
    /* Rules measure counts, ages and ratios, so bands that start at 0 leave nothing out. */
    if (band->lower == lowest && lowest > 0)
        json_path_report(&path, SEVERITY_WARNING, "gap: values below %.15g give .err", lowest);
}

static void read_config(const struct plan_rule *rule, struct outcomes *outcomes,
                        const struct json_path *config)
{
    struct json_path parameters = json_path_member(config, "parameters");
    struct json_path bands = json_path_member(config, "bands");
    struct json_path cases = json_path_member(config, "cases");
    struct json_path exits = json_path_member(config, "exitConditions");
    if (!json_path_is_absent(&parameters))
        json_path_expect(&parameters, JSON_IS_OBJECT);
    read_list(outcomes, &bands, OUTCOME_BAND, OUTCOME_BAND);
    size_t band_count = outcomes->list.count;
    read_cases(outcomes, &cases);
    size_t case_count = outcomes->list.count - band_count;
    read_list(outcomes, &exits, OUTCOME_EXIT, OUTCOME_EXIT);
    if (config->reading->has_failed)
        return;

    if (outcomes->list.count > PLAN_OUTCOMES_MAX)
        json_path_fail(config, "has more than %d outcomes", PLAN_OUTCOMES_MAX);
    else if (band_count > 0 && case_count > 0)
        json_path_fail(config, "has both bands and cases");
    else if (band_count + case_count == 0 && !plan_rule_is_flow(rule))
        json_path_fail(config, "has neither bands nor cases");
    else if (case_count > 0 && count_kind(outcomes, OUTCOME_ALTERNATIVE) == 0)
        json_path_report(&cases, SEVERITY_WARNING,
                         "gap: with no alternative, other values give .err");
    for (size_t i = 0; i < band_count && !text_is(rule->name, POSITIONAL_RULE_NAME); i++)
        check_band(outcomes->list.items, band_count, i, &bands);
}

void plan_rule_read(struct plan_rule *rule, const struct json_path *document, struct arena *arena)
{
    struct outcomes outcomes = {.arena = arena};
    struct json_path config = json_path_member(document, "config");
    bool may_lack_config = plan_rule_is_flow(rule) && json_path_is_absent(&config);
    if (!may_lack_config && json_path_expect(&config, JSON_IS_OBJECT))
        read_config(rule, &outcomes, &config);

    rule->description = plan_prose(document->value, "desc");
    if (!document->reading->has_failed) {
        rule->outcomes = ARENA_ARRAY(arena, struct outcome, outcomes.list.count);
        ARRAY_EACH (outcome, &outcomes.list)
            rule->outcomes[rule->outcome_count++] = *outcome;
    } else if (!plan_rule_is_flow(rule)) { /* a slip in its texts must not lift every block */
        rule->problem = arena_format(arena, "Rule processor configuration invalid: %s",
                                     document->reading->failure.message);
    }
    ARRAY_FINI(&outcomes.list);
}

bool plan_rule_is_flow(const struct plan_rule *rule)
{
    return text_equal(rule->name, FLOW_RULE_NAME);
}

const struct outcome *plan_rule_outcome(const struct plan_rule *rule, struct text ref)
{
    for (size_t i = 0; i < rule->outcome_count; i++) {
        if (text_equal(rule->outcomes[i].ref, ref))
            return &rule->outcomes[i];
    }
    return NULL;
}
