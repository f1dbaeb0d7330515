/* How old an account is, and how long it has been quiet. */
#include "rules/catalogue/catalogue.h"

static struct measure account_age(const struct rule_context *context)
{
    int64_t now_ms = rule_time_ms(context);
    int64_t opened_ms = INT64_MAX;
    struct member member;
    if (series_oldest(series_before(series_of(context->view, OUTGOING, SENT), now_ms + 1), &member))
        opened_ms = member_sent_ms(&member);
    if (series_oldest(series_of(context->view, INCOMING, SUCCESSFUL), &member))
        opened_ms = MIN(opened_ms, member_sent_ms(&member));
    return opened_ms == INT64_MAX ? measure_exit(EXIT_TOO_LITTLE_HISTORY)
                                  : measure_number((double)(now_ms - opened_ms));
}

/* When the newest other payment before the judged message was sent; INT64_MIN without one. */
static int64_t last_sent_ms(const struct rule_context *context, enum direction direction,
                            enum standing standing)
{
    struct series earlier =
        series_before(series_of(context->view, direction, standing), rule_time_ms(context));
    for (struct member member; series_pop(&earlier, &member);) {
        if (!member_is_current(&member))
            return member_sent_ms(&member);
    }
    return INT64_MIN;
}

static struct measure dormancy(const struct rule_context *context)
{
    int64_t paid_ms = last_sent_ms(context, OUTGOING, SENT);
    int64_t received_ms = last_sent_ms(context, INCOMING, SUCCESSFUL);
    int64_t active_ms = MAX(paid_ms, received_ms);
    return active_ms == INT64_MIN ? measure_exit(EXIT_TOO_LITTLE_HISTORY)
                                  : measure_number((double)(rule_time_ms(context) - active_ms));
}

static struct measure time_since_last_transfer(const struct rule_context *context)
{
    struct series earlier = series_before_current(series_of(context->view, OUTGOING, SENT));
    struct member previous;
    if (!series_pop(&earlier, &previous))
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    return measure_number((double)(context->view->current.moment.time_ms - previous.time_ms));
}

const struct rule rule_001 = {
    .name = "001",
    .title = "Age of the creditor's account",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_ALL_TIME,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .measure = account_age,
};

const struct rule rule_003 = {
    .name = "003",
    .title = "Time that the creditor's account was idle",
    .side = SIDE_CREDITOR,
    .lookback = LOOKBACK_ALL_TIME,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .measure = dormancy,
};

const struct rule rule_004 = {
    .name = "004",
    .title = "Time that the debtor's account was idle",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .measure = dormancy,
};

const struct rule rule_076 = {
    .name = "076",
    .title = "Time since the debtor's previous transfer",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .measure = time_since_last_transfer,
};
