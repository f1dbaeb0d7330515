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

typedef struct target target_function(const struct trial *trial, amount_units paid);

static struct target same_amount(const struct trial *trial, amount_units paid)
{
    amount_units margin = exact_share(exact_magnitude(paid),
                                      trial_setting(trial, &parameter_tolerance)->whole, BILLION);
    return (struct target){paid - margin, paid + margin};
}

/* The tolerance is on the commission alone, and its edges do not match. */
static struct target amount_with_commission(const struct trial *trial, amount_units paid)
{
    amount_units commission = trial_setting(trial, &parameter_commission)->whole;
    int64_t tolerance = trial_setting(trial, &parameter_tolerance)->whole;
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

static struct series receipts_of(const struct trial *trial)
{
    return series_in_currency(series_of(trial->view, INCOMING, SUCCESSFUL));
}

static struct measure mirror_last_payment(const struct trial *trial, target_function *target_of)
{
    struct series sent = series_in_currency(series_of(trial->view, OUTGOING, SENT));
    sent = series_before(sent, trial->view->current.moment.time_ms);
    struct member last;
    if (!series_pop(&sent, &last))
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    struct series receipts = series_before(receipts_of(trial), last.time_ms);
    receipts = series_since(receipts, last.time_ms - trial_range_ms(trial));
    return count_receipts(series_walk_by_sending(receipts), target_of(trial, member_units(&last)));
}

static struct measure mirror_this_payment(const struct trial *trial, target_function *target_of)
{
    struct sent_walk receipts =
        series_walk_by_sending(series_within(receipts_of(trial), trial_range_ms(trial)));
    receipts.rest = series_before(receipts.rest, trial->view->current.moment.time_ms + 1);
    return count_receipts(receipts, target_of(trial, trial_amount(trial)));
}

static struct measure creditor_mirrors(const struct trial *trial)
{
    return mirror_last_payment(trial, same_amount);
}

static struct measure debtor_mirrors(const struct trial *trial)
{
    return mirror_this_payment(trial, same_amount);
}

static struct measure creditor_takes_commission(const struct trial *trial)
{
    return mirror_last_payment(trial, amount_with_commission);
}

static struct measure debtor_takes_commission(const struct trial *trial)
{
    return mirror_this_payment(trial, amount_with_commission);
}

const struct rule rule_024 = {
    .name = "024",
    .title = "Receipts that the creditor's last payment passed on",
    .side = SIDE_CREDITOR,
    .reach = REACH_ALL_TIME,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY | EXIT_NOT_MIRRORED,
    .parameters = {{.parameter = &parameter_range}, {.parameter = &parameter_tolerance}},
    .measure = creditor_mirrors,
};

const struct rule rule_025 = {
    .name = "025",
    .title = "Receipts that this payment passes on",
    .side = SIDE_DEBTOR,
    .reach = REACH_WINDOW,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY | EXIT_NOT_MIRRORED,
    .parameters = {{.parameter = &parameter_range}, {.parameter = &parameter_tolerance}},
    .measure = debtor_mirrors,
};

const struct rule rule_026 = {
    .name = "026",
    .title = "Receipts that the creditor's last payment passed on, less a commission",
    .side = SIDE_CREDITOR,
    .reach = REACH_ALL_TIME,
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
    .reach = REACH_WINDOW,
    .needs_success = true,
    .exits = EXIT_TOO_LITTLE_HISTORY | EXIT_NOT_MIRRORED,
    .parameters = {{.parameter = &parameter_range},
                   {.parameter = &parameter_tolerance},
                   {.parameter = &parameter_commission}},
    .measure = debtor_takes_commission,
};
