/* How many payments an account has made or received, and how many accounts a party holds. */
#include "rules/catalogue/catalogue.h"
#include "rules/history/groups.h"

static struct measure count_recent(const struct trial *trial, enum direction direction,
                                   enum standing standing)
{
    struct series series = series_of(trial->view, direction, standing);
    return measure_number(series_count(series_within(series, trial_range_ms(trial))));
}

static struct measure recent_of_any_status(const struct trial *trial)
{
    return count_recent(trial, trial->direction, CONCLUDED);
}

static struct measure recent_incoming(const struct trial *trial)
{
    return count_recent(trial, INCOMING, SUCCESSFUL);
}

static struct measure recent_outgoing(const struct trial *trial)
{
    return count_recent(trial, OUTGOING, SUCCESSFUL);
}

static struct measure all_time(const struct trial *trial)
{
    return measure_number(series_count(trial_successful(trial)));
}

static struct measure to_this_creditor(const struct trial *trial)
{
    struct id creditor = trial->inquiry->payment->accounts[SIDE_CREDITOR];
    if (!id_is_set(creditor))
        return measure_no_account(SIDE_CREDITOR);
    return measure_number(groups_count_payments_with(trial_successful(trial), creditor));
}

static struct measure accounts_held(const struct trial *trial)
{
    const struct inquiry *inquiry = trial->inquiry;
    if (trial->transfer->parties[inquiry->side].entity.size == 0)
        return measure_error(inquiry->side == SIDE_DEBTOR ? TEXT("The debtor has no ID")
                                                          : TEXT("The creditor has no ID"));
    return measure_number((double)inquiry->accounts_held);
}

const struct rule rule_901 = {
    .name = "901",
    .title = "Recent payments by the debtor, of any status",
    .side = SIDE_DEBTOR,
    .reach = REACH_WINDOW,
    .needs_success = true,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_of_any_status,
};

const struct rule rule_902 = {
    .name = "902",
    .title = "Recent payments to the creditor, of any status",
    .side = SIDE_CREDITOR,
    .reach = REACH_WINDOW,
    .needs_success = true,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_of_any_status,
};

const struct rule rule_002 = {
    .name = "002",
    .title = "Recent payments to the debtor",
    .side = SIDE_DEBTOR,
    .reach = REACH_WINDOW,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_incoming,
};

const struct rule rule_016 = {
    .name = "016",
    .title = "Recent payments to the creditor",
    .side = SIDE_CREDITOR,
    .reach = REACH_WINDOW,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_incoming,
};

const struct rule rule_017 = {
    .name = "017",
    .title = "Recent payments by the debtor",
    .side = SIDE_DEBTOR,
    .reach = REACH_WINDOW,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_outgoing,
};

const struct rule rule_030 = {
    .name = "030",
    .title = "Payments ever made to this creditor",
    .side = SIDE_DEBTOR,
    .reach = REACH_ALL_TIME,
    .details = DETAILS(OUTGOING, DETAIL_COUNTERPARTY),
    .needs_success = true,
    .measure = to_this_creditor,
};

const struct rule rule_044 = {
    .name = "044",
    .title = "Payments the debtor has ever made",
    .side = SIDE_DEBTOR,
    .reach = REACH_ALL_TIME,
    .measure = all_time,
};

const struct rule rule_045 = {
    .name = "045",
    .title = "Payments the creditor has ever received",
    .side = SIDE_CREDITOR,
    .reach = REACH_ALL_TIME,
    .measure = all_time,
};

const struct rule rule_083 = {
    .name = "083",
    .title = "Accounts that the debtor holds",
    .side = SIDE_DEBTOR,
    .reads_holdings = true,
    .measure = accounts_held,
};

const struct rule rule_084 = {
    .name = "084",
    .title = "Accounts that the creditor holds",
    .side = SIDE_CREDITOR,
    .reads_holdings = true,
    .measure = accounts_held,
};
