#include "rules/declarative/term.h"

#include "rules/history/groups.h"

struct evaluator {
    const struct rule_context *context;
    struct measure stop; /* the exit or error that ended the evaluation */
    struct text remark;
};

static bool stop(struct evaluator *evaluator, struct measure measure)
{
    evaluator->stop = measure;
    return false;
}

static bool require_field(struct evaluator *evaluator, const struct probe *probe)
{
    const struct rule_context *context = evaluator->context;
    if (probe->kind != PROBE_TEXT ||
        rule_field_text(&context->input->payment->message, probe->field).size > 0)
        return true;
    struct measure missing = measure_exit(EXIT_MISSING_FIELD);
    missing.remark = text_of(rule_field_name(probe->field));
    return stop(evaluator, missing);
}

/* In the units of an amount, as the limits of tests are. */
static amount_units probe_number(const struct probe *probe, amount_units amount, int64_t sent_ms)
{
    if (probe->kind == PROBE_AMOUNT)
        return amount;
    int64_t local_ms = sent_ms + time_zone_offset_ms(probe->zone, sent_ms);
    return (amount_units)((local_ms % DAY_MS + DAY_MS) % DAY_MS / HOUR_MS) * AMOUNT_UNITS_PER_WHOLE;
}

static bool passes_text(const struct test *test, struct field_values values)
{
    return values.items[0].size > 0 &&
           names_include_any(test->names, test->probe.field, &values) != test->is_negated;
}

/* A range of hours may run past midnight. */
static bool passes_number(const struct test *test, amount_units number)
{
    return test->at_least < test->below ? number >= test->at_least && number < test->below
                                        : number >= test->at_least || number < test->below;
}

bool term_accepts(const struct filter *filter, const struct member *member)
{
    const struct aggregate *aggregate = (const struct aggregate *)filter;
    for (size_t i = 0; i < aggregate->test_count; i++) {
        const struct test *test = &aggregate->tests[i];
        const struct probe *probe = &test->probe;
        bool passes = probe->kind == PROBE_TEXT
                          ? passes_text(test, member_field(member, probe->field))
                          : passes_number(test, probe_number(probe, member_units(member),
                                                             member_sent_ms(member)));
        if (!passes)
            return false;
    }
    return true;
}

static amount_units current_number(const struct rule_context *context, const struct probe *probe)
{
    return probe_number(probe, rule_amount(context), context->transfer->time_ms);
}

static bool current_passes(const struct rule_context *context, const struct test *test)
{
    return test->probe.kind == PROBE_TEXT
               ? passes_text(
                     test, rule_field_values(&context->input->payment->message, test->probe.field))
               : passes_number(test, current_number(context, &test->probe));
}

static struct series select_payments(const struct view *view, const struct aggregate *aggregate)
{
    struct series series = series_of(view, aggregate->direction, aggregate->standing);
    series = series_within(series, aggregate->window_ms);
    if (aggregate->test_count > 0)
        series = series_where(series, &aggregate->filter);
    if (aggregate->currencies == CURRENCIES_JUDGED)
        series = series_in_currency(series);
    return aggregate->includes_current ? series : series_before_current(series);
}

/* False if it has no value, for lack of payments. */
static bool aggregate_of(struct series series, enum aggregate_kind kind, struct fraction *value)
{
    struct summary summary;
    struct member member;
    switch (kind) {
    case AGGREGATE_COUNT:
        *value = fraction_whole(series_count(series));
        return true;
    case AGGREGATE_COUNTERPARTIES:
        *value = fraction_whole(groups_count_counterparties(series));
        return true;
    case AGGREGATE_SUM:
        *value = fraction_of_units(series_summarize(series).sum);
        return true;
    case AGGREGATE_AVERAGE:
        summary = series_summarize(series);
        *value = fraction_of_units(summary.sum);
        value->denominator *= summary.count;
        return summary.count > 0;
    case AGGREGATE_MINIMUM:
    case AGGREGATE_MAXIMUM:
        summary = series_summarize(series);
        *value = fraction_of_units(kind == AGGREGATE_MINIMUM ? summary.smallest : summary.largest);
        return summary.count > 0;
    case AGGREGATE_TIME_SINCE_FIRST:
    case AGGREGATE_TIME_SINCE_LAST:
        if (kind == AGGREGATE_TIME_SINCE_FIRST ? !series_oldest(series, &member)
                                               : !series_pop(&series, &member))
            return false;
        *value = fraction_whole(series.view->payment->message.time_ms - member.time_ms);
        return true;
    }
    UNREACHABLE();
}

/* A payment in a currency that the aggregate leaves out need not have the fields that it tests. */
static bool tests_current(const struct rule_context *context, const struct aggregate *aggregate)
{
    for (size_t i = 0; i < aggregate->test_count; i++) {
        if (test_is_of_currency(&aggregate->tests[i]) &&
            !current_passes(context, &aggregate->tests[i]))
            return false;
    }
    return aggregate->includes_current &&
           view_includes_current(context->view, aggregate->direction);
}

static bool has_several_currencies(struct series series)
{
    struct series in_one = series;
    struct member oldest;
    if (!series_oldest(series, &oldest))
        return false;
    in_one.criteria.currency = oldest.transfer->currency;
    return series_count(in_one) < series_count(series);
}

static bool evaluate_aggregate(struct evaluator *evaluator, const struct aggregate *aggregate,
                               struct fraction *value)
{
    size_t required = tests_current(evaluator->context, aggregate) ? aggregate->test_count : 0;
    for (size_t i = 0; i < required; i++) {
        if (!require_field(evaluator, &aggregate->tests[i].probe))
            return false;
    }
    struct series series = select_payments(evaluator->context->view, aggregate);
    if (aggregate->currencies == CURRENCIES_COMBINED && has_several_currencies(series))
        evaluator->remark = TEXT("amounts in several currencies, taken at face value");
    return aggregate_of(series, aggregate->kind, value) ||
           stop(evaluator, measure_exit(EXIT_TOO_LITTLE_HISTORY));
}

static bool evaluate(struct evaluator *evaluator, const struct term *term, struct fraction *value);

static bool evaluate_operation(struct evaluator *evaluator, const struct operation *operation,
                               struct fraction *value)
{
    if (!evaluate(evaluator, &operation->operands[0], value))
        return false;
    for (size_t i = 1; i < operation->operand_count; i++) {
        struct fraction operand;
        if (!evaluate(evaluator, &operation->operands[i], &operand))
            return false;
        if (operation->kind == OPERATOR_DIVIDE && operand.numerator == 0)
            return stop(evaluator, measure_exit(EXIT_DIVISION_BY_ZERO));
        if (!fraction_apply(operation->kind, *value, operand, value))
            return stop(evaluator, measure_error(TEXT("The value has too many digits to compute")));
    }
    return true;
}

static bool evaluate(struct evaluator *evaluator, const struct term *term, struct fraction *value)
{
    switch (term->kind) {
    case TERM_CONSTANT:
        *value = term->constant;
        return true;
    case TERM_PROBE:
        *value = fraction_of_units(current_number(evaluator->context, &term->probe));
        return true;
    case TERM_TEST:
        *value = fraction_whole(current_passes(evaluator->context, &term->test));
        return require_field(evaluator, &term->test.probe);
    case TERM_AGGREGATE:
        return evaluate_aggregate(evaluator, &term->aggregate, value);
    case TERM_OPERATION:
        return evaluate_operation(evaluator, &term->operation, value);
    }
    UNREACHABLE();
}

struct measure term_measure(const struct rule_context *context)
{
    const struct term *term = &((const struct definition *)context->bound->rule)->value;
    struct evaluator evaluator = {.context = context};
    if (term->kind == TERM_PROBE && term->probe.kind == PROBE_TEXT)
        return require_field(&evaluator, &term->probe)
                   ? measure_text(
                         rule_field_text(&context->input->payment->message, term->probe.field))
                   : evaluator.stop;
    struct fraction value;
    if (!evaluate(&evaluator, term, &value))
        return evaluator.stop;
    struct measure measure = measure_ratio(value.numerator, value.denominator);
    measure.remark = evaluator.remark;
    return measure;
}
