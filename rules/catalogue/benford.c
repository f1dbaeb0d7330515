/* Whether an account's amounts look invented: their first digits against Benford's law. */
#include "rules/catalogue/catalogue.h"

#include <math.h>

static const struct parameter parameter_minimum = {
    .name = "minimumNumberOfTransactions",
    .kind = PARAMETER_COUNT,
    .help = "the fewest payments worth testing",
};

static struct measure chi_squared(const struct rule_context *context)
{
    struct summary summary = series_summarize(rule_successful_payments(context));
    uint32_t count = 0;
    for (size_t i = 0; i < LEADING_DIGITS; i++)
        count += summary.leading_digits[i];
    if (count < rule_setting(context, &parameter_minimum)->whole)
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);

    double statistic = 0;
    for (int digit = 1; digit <= LEADING_DIGITS; digit++) {
        double expected = count * log10(1 + 1.0 / digit);
        double excess = summary.leading_digits[digit - 1] - expected;
        statistic += excess * excess / expected;
    }
    return measure_number(statistic);
}

const struct rule rule_054 = {
    .name = "054",
    .title = "The debtor's amounts against Benford's law",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .parameters = {{.parameter = &parameter_minimum}},
    .measure = chi_squared,
};

const struct rule rule_063 = {
    .name = "063",
    .title = "The creditor's amounts against Benford's law",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_ALL_TIME,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .parameters = {{.parameter = &parameter_minimum}},
    .measure = chi_squared,
};
