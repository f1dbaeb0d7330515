/* How many payments an account has made or received, and how many accounts a party holds. */
#include "rules/catalogue/catalogue.h"
#include "rules/history/groups.h"

static struct measure count_recent(const struct rule_context *context, enum direction direction,
                                   enum standing standing)
{
    struct series series = series_of(context->view, direction, standing);
    return measure_number(series_count(series_within(series, rule_range_ms(context))));
}

static struct measure recent_of_any_status(const struct rule_context *context)
{
    return count_recent(context, context->direction, CONCLUDED);
}

static struct measure recent_incoming(const struct rule_context *context)
{
    return count_recent(context, INCOMING, SUCCESSFUL);
}

static struct measure recent_outgoing(const struct rule_context *context)
{
    return count_recent(context, OUTGOING, SUCCESSFUL);
}

static struct measure all_time(const struct rule_context *context)
{
    return measure_number(series_count(rule_successful_payments(context)));
}

static struct measure to_this_creditor(const struct rule_context *context)
{
    struct id creditor = context->input->payment->accounts[SIDE_CREDITOR];
    if (!id_is_set(creditor))
        return measure_no_account(SIDE_CREDITOR);
    return measure_number(groups_count_payments_with(rule_successful_payments(context), creditor));
}

static struct measure accounts_held(const struct rule_context *context)
{
    const struct rule_input *input = context->input;
    if (context->transfer->parties[input->side].entity.size == 0)
        return measure_error(input->side == SIDE_DEBTOR ? TEXT("The debtor has no ID")
                                                        : TEXT("The creditor has no ID"));
    return measure_number((double)input->accounts_held);
}

const struct rule rule_901 = {
    .name = "901",
    .title = "Recent payments by the debtor, of any status",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .needs_success = true,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_of_any_status,
};

const struct rule rule_902 = {
    .name = "902",
    .title = "Recent payments to the creditor, of any status",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_WINDOW,
    .needs_success = true,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_of_any_status,
};

const struct rule rule_002 = {
    .name = "002",
    .title = "Recent payments to the debtor",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_incoming,
};

const struct rule rule_016 = {
    .name = "016",
    .title = "Recent payments to the creditor",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_WINDOW,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_incoming,
};

const struct rule rule_017 = {
    .name = "017",
    .title = "Recent payments by the debtor",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .parameters = {{.parameter = &parameter_range}},
    .measure = recent_outgoing,
};

const struct rule rule_030 = {
    .name = "030",
    .title = "Payments ever made to this creditor",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .details = DETAILS(OUTGOING, DETAIL_COUNTERPARTY),
    .needs_success = true,
    .measure = to_this_creditor,
};

const struct rule rule_044 = {
    .name = "044",
    .title = "Payments the debtor has ever made",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .measure = all_time,
};

const struct rule rule_045 = {
    .name = "045",
    .title = "Payments the creditor has ever received",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_ALL_TIME,
    .measure = all_time,
};

const struct rule rule_083 = {
    .name = "083",
    .title = "Accounts that the debtor holds",
    .side = SIDE_DEBTOR,
    .reads_party_accounts = true,
    .measure = accounts_held,
};

const struct rule rule_084 = {
    .name = "084",
    .title = "Accounts that the creditor holds",
    .side = SIDE_CREDITOR,
    .reads_party_accounts = true,
    .measure = accounts_held,
};
