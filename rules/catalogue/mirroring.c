/* Whether money passes straight through: do the last receipts add up to what was then paid? */
#include "rules/catalogue/catalogue.h"

static const struct parameter parameter_commission = {
    .name = "commission",
    .kind = PARAMETER_FRACTION,
    .help = "the share of the payment that the account keeps on top, 0.1 for 10%",
};

/* The sums that match, both included. */
struct target {
    amount_units lowest;
    amount_units highest;
};

typedef struct target target_function(const struct rule_context *context, amount_units paid);

static struct target same_amount(const struct rule_context *context, amount_units paid)
{
    amount_units margin = exact_share(exact_magnitude(paid),
                                      rule_setting(context, &parameter_tolerance)->whole, BILLION);
    return (struct target){paid - margin, paid + margin};
}

/* The tolerance is on the commission alone, and its edges do not match. */
static struct target amount_with_commission(const struct rule_context *context, amount_units paid)
{
    amount_units commission = rule_setting(context, &parameter_commission)->whole;
    int64_t tolerance = rule_setting(context, &parameter_tolerance)->whole;
    return (struct target){
        paid + exact_share(paid, commission * (BILLION - tolerance), BILLION * BILLION) + 1,
        paid - exact_share(-paid, commission * (BILLION + tolerance), BILLION * BILLION) - 1,
    };
}

static struct measure count_receipts(struct sent_walk receipts, struct target target)
{
    amount_units sum = 0;
    uint32_t count = 0;
    for (struct member member; sent_walk_next(&receipts, &member);) {
        sum += member_units(&member);
        count++;
        if (sum >= target.lowest && sum <= target.highest)
            return measure_number(count);
        bool only_grows = receipts.whole.smallest >= 0;
        if (only_grows && (sum > target.highest || receipts.whole.sum < target.lowest))
            break;
    }
    return measure_exit(count == 0 ? EXIT_TOO_LITTLE_HISTORY : EXIT_NOT_MIRRORED);
}

static struct series receipts_of(const struct rule_context *context)
{
    return series_in_currency(series_of(context->view, INCOMING, SUCCESSFUL));
}

static struct measure mirror_last_payment(const struct rule_context *context,
                                          target_function *target_of)
{
    struct series sent = series_in_currency(series_of(context->view, OUTGOING, SENT));
    sent = series_before(sent, context->view->current.moment.time_ms);
    struct member last;
    if (!series_pop(&sent, &last))
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    struct series receipts = series_before(receipts_of(context), last.time_ms);
    receipts = series_since(receipts, last.time_ms - rule_range_ms(context));
    return count_receipts(series_walk_by_sending(receipts),
                          target_of(context, member_units(&last)));
}

static struct measure mirror_this_payment(const struct rule_context *context,
                                          target_function *target_of)
{
    struct sent_walk receipts =
        series_walk_by_sending(series_within(receipts_of(context), rule_range_ms(context)));
    receipts.rest = series_before(receipts.rest, context->view->current.moment.time_ms + 1);
    return count_receipts(receipts, target_of(context, rule_amount(context)));
}

static struct measure creditor_mirrors(const struct rule_context *context)
{
    return mirror_last_payment(context, same_amount);
}

static struct measure debtor_mirrors(const struct rule_context *context)
{
    return mirror_this_payment(context, same_amount);
}

static struct measure creditor_takes_commission(const struct rule_context *context)
{
    return mirror_last_payment(context, amount_with_commission);
}

static struct measure debtor_takes_commission(const struct rule_context *context)
{
    return mirror_this_payment(context, amount_with_commission);
}

const struct rule rule_024 = {
    .name = "024",
    .title = "Receipts that the creditor's last payment passed on",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_ALL_TIME,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY | EXIT_NOT_MIRRORED,
    .parameters = {{.parameter = &parameter_range}, {.parameter = &parameter_tolerance}},
    .measure = creditor_mirrors,
};

const struct rule rule_025 = {
    .name = "025",
    .title = "Receipts that this payment passes on",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY | EXIT_NOT_MIRRORED,
    .parameters = {{.parameter = &parameter_range}, {.parameter = &parameter_tolerance}},
    .measure = debtor_mirrors,
};

const struct rule rule_026 = {
    .name = "026",
    .title = "Receipts that the creditor's last payment passed on, less a commission",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_ALL_TIME,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY | EXIT_NOT_MIRRORED,
    .parameters = {{.parameter = &parameter_range},
                   {.parameter = &parameter_tolerance},
                   {.parameter = &parameter_commission}},
    .measure = creditor_takes_commission,
};

const struct rule rule_027 = {
    .name = "027",
    .title = "Receipts that this payment passes on, less a commission",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY | EXIT_NOT_MIRRORED,
    .parameters = {{.parameter = &parameter_range},
                   {.parameter = &parameter_tolerance},
                   {.parameter = &parameter_commission}},
    .measure = debtor_takes_commission,
};
