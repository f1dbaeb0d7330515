#include "common/model/config/plan_documents.h"

#include <math.h>

/* Geographic risk takes the first, second or third band, so its bands have no limits. */
#define POSITIONAL_RULE_NAME "903"

struct outcomes {
    ARRAY(struct outcome) list;
    struct arena *arena;
};

static struct text spelling_of(const struct json *value, struct arena *arena)
{
    struct buffer spelling = {0};
    json_add_spelling(&spelling, value);
    struct text text = arena_copy(arena, buffer_text(&spelling));
    buffer_fini(&spelling);
    return text;
}

static struct quantity read_limit(const struct json_path *band, const char *name, double absent,
                                  struct arena *arena)
{
    struct json_path path = json_path_member(band, name);
    double limit = json_path_number(&path, absent);
    return isfinite(limit) ? quantity_of_decimal(text_trim(spelling_of(path.value, arena)), limit)
                           : quantity_of_double(limit);
}

static void read_case_value(struct outcome *outcome, const struct json_path *value,
                            struct arena *arena)
{
    if (json_kind(value->value) != JSON_IS_NUMBER)
        json_path_expect(value, JSON_IS_TEXT);
    outcome->value = spelling_of(value->value, arena);
    double number;
    if (json_number(value->value, &number))
        outcome->number = quantity_of_decimal(text_trim(outcome->value), number);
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
        .lower.rounded = -INFINITY,
        .upper.rounded = INFINITY,
        .number.rounded = NAN,
    };
    if (outcome.reason.size == 0)
        json_path_report(entry, SEVERITY_WARNING, "has no reason to explain verdicts with");
    if (kind == OUTCOME_BAND) {
        outcome.lower = read_limit(entry, "lowerLimit", -INFINITY, outcomes->arena);
        outcome.upper = read_limit(entry, "upperLimit", INFINITY, outcomes->arena);
    } else if (kind == OUTCOME_CASE) {
        struct json_path value = json_path_member(entry, "value");
        read_case_value(&outcome, &value, outcomes->arena);
    }
    ARRAY_EACH (earlier, &outcomes->list) {
        if (text_equal(earlier->ref, outcome.ref))
            earlier->shares_ref = outcome.shares_ref = true;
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

static bool is_below(const struct quantity *a, const struct quantity *b)
{
    return quantity_compare(a, b) < 0;
}

static bool is_empty(const struct outcome *band)
{
    return !is_below(&band->lower, &band->upper);
}

static void check_gaps(const struct outcome *bands, size_t count, const struct outcome *band,
                       const struct json_path *path)
{
    /* The first value from this band's end on that some band takes. */
    struct quantity next = {.rounded = INFINITY};
    bool is_lowest = true;
    for (const struct outcome *other = bands; other < bands + count; other++) {
        is_lowest &= !is_below(&other->lower, &band->lower);
        if (!is_empty(other) && is_below(&band->upper, &other->upper) &&
            is_below(&other->lower, &next))
            next = other->lower;
    }
    if (next.rounded == INFINITY && band->upper.rounded < INFINITY)
        json_path_report(path, SEVERITY_WARNING, "gap: values from %.15g up give .err",
                         band->upper.rounded);
    else if (is_below(&band->upper, &next))
        json_path_report(path, SEVERITY_WARNING, "gap: values from %.15g up to %.15g give .err",
                         band->upper.rounded, next.rounded);
    /* Rules measure counts, ages and ratios, so bands that start at 0 leave nothing out. */
    if (is_lowest && band->lower.rounded > 0)
        json_path_report(path, SEVERITY_WARNING, "gap: values below %.15g give .err",
                         band->lower.rounded);
}

static void check_band(const struct outcome *bands, size_t count, size_t index,
                       const struct json_path *list)
{
    const struct outcome *band = &bands[index];
    struct json_path path = json_path_item(list, index);
    if (is_empty(band)) {
        json_path_report(&path, SEVERITY_WARNING,
                         "never matches: lowerLimit is not below upperLimit");
        return;
    }
    for (const struct outcome *earlier = bands; earlier < band; earlier++) {
        if (!is_empty(earlier) && is_below(&earlier->lower, &band->upper) &&
            is_below(&band->lower, &earlier->upper)) {
            json_path_report(&path, SEVERITY_WARNING,
                             "overlaps band %.*s, which comes first and wins",
                             TEXT_ARG(earlier->ref));
            break;
        }
    }
    check_gaps(bands, count, band, &path);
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
