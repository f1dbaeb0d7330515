/* How an amount, or an account's pace, stands against that account's past. */
#include "rules/catalogue/catalogue.h"

#define DEVIATION_EXITS \
    (EXIT_TOO_LITTLE_HISTORY | EXIT_ABOVE_CONSTANT_HISTORY | EXIT_WITHIN_CONSTANT_HISTORY)

enum baseline {
    BASELINE_AVERAGE,
    BASELINE_MAXIMUM,
};

static const struct parameter parameter_baseline = {
    .name = "baseline",
    .kind = PARAMETER_CHOICE,
    .help = "which of the earlier amounts to compare with",
    .choices = "average|maximum",
};

static const struct parameter parameter_interval = {
    .name = "evaluationIntervalTime",
    .kind = PARAMETER_DURATION,
    .help = "the length of the intervals to count payments in",
};

static struct summary earlier_amounts(const struct rule_context *context, int64_t window_ms)
{
    struct series series =
        series_within(series_in_currency(rule_successful_payments(context)), window_ms);
    return series_summarize(series_before_current(series));
}

static struct measure multiple_of_baseline(const struct rule_context *context)
{
    struct summary earlier = earlier_amounts(context, rule_range_ms(context));
    bool by_maximum = rule_setting(context, &parameter_baseline)->whole == BASELINE_MAXIMUM;
    amount_units total = by_maximum ? earlier.largest : earlier.sum;
    uint32_t count = by_maximum ? 1 : earlier.count;
    if (total == 0)
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    return measure_ratio(rule_amount(context) * count, total);
}

/* `measured` is `value` as it is reported, but the bands' limits are standard deviations. */
static struct measure deviation(const struct rule_context *context, const struct sample_sums *past,
                                amount_units value, struct measure measured)
{
    if (past->count == 0)
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    struct standard_score *score = ARENA_NEW(context->arena, struct standard_score);
    measured.score = score;
    if (!standard_score_of(past, value, score))
        return measure_exit(value * past->count > past->sum ? EXIT_ABOVE_CONSTANT_HISTORY
                                                            : EXIT_WITHIN_CONSTANT_HISTORY);
    return measured;
}

static struct measure amount_deviation(const struct rule_context *context)
{
    struct summary earlier = earlier_amounts(context, HISTORY_ALL_TIME);
    struct sample_sums past = {earlier.count, earlier.sum, earlier.squares};
    amount_units amount = rule_amount(context);
    return deviation(context, &past, amount, measure_amount(amount));
}

static struct measure pace_deviation(const struct rule_context *context)
{
    int64_t now_ms = rule_time_ms(context);
    int64_t interval_ms = rule_setting(context, &parameter_interval)->whole;
    struct series rest = rule_successful_payments(context);
    struct sample_sums past = {0};
    uint32_t newest = 0;

    /* Empty intervals add nothing to the sums, so only those with a payment are visited. */
    for (struct member member; series_pop(&rest, &member);) {
        int64_t interval = (now_ms - member.time_ms) / interval_ms;
        struct series others = series_since(rest, now_ms - (interval + 1) * interval_ms + 1);
        uint32_t count = 1 + series_count(others);
        rest.end = others.begin;
        if (interval == 0) {
            newest = count;
        } else {
            past.count = interval;
            past.sum += count;
            past.squares = wide_add(past.squares, wide_square(count));
        }
    }
    return deviation(context, &past, newest, measure_number(newest));
}

const struct rule rule_018 = {
    .name = "018",
    .title = "Amount as a multiple of the debtor's recent ones",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .parameters = {{.parameter = &parameter_range},
                   {.parameter = &parameter_baseline, .is_optional = true}},
    .measure = multiple_of_baseline,
};

const struct rule rule_020 = {
    .name = "020",
    .title = "Amount against all that the creditor has received",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_ALL_TIME,
    .needs_success = true,
    .exits = DEVIATION_EXITS,
    .measure = amount_deviation,
};

const struct rule rule_048 = {
    .name = "048",
    .title = "Amount against all that the debtor has paid",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .needs_success = true,
    .exits = DEVIATION_EXITS,
    .measure = amount_deviation,
};

const struct rule rule_010 = {
    .name = "010",
    .title = "The debtor's pace against its past",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .needs_success = true,
    .exits = DEVIATION_EXITS,
    .parameters = {{.parameter = &parameter_interval}},
    .measure = pace_deviation,
};

const struct rule rule_011 = {
    .name = "011",
    .title = "The creditor's pace against its past",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_ALL_TIME,
    .needs_success = true,
    .exits = DEVIATION_EXITS,
    .parameters = {{.parameter = &parameter_interval}},
    .measure = pace_deviation,
};
