/* Whether the debtor was funded by an account that is fanning money out. */
#include "rules/catalogue/catalogue.h"
#include "rules/history/groups.h"

enum {
    /* Each is another account's history to load. */
    PAYERS_MAX = 1000
};

static const struct parameter parameter_upstream = {
    .name = "maxQueryRangeUpstream",
    .kind = PARAMETER_WINDOW,
    .help = "how far back to look for accounts that paid the debtor",
};

static const struct parameter parameter_downstream = {
    .name = "maxQueryRangeDownstream",
    .kind = PARAMETER_WINDOW,
    .help = "how far back to count the accounts that those paid",
};

static struct series receipts_of(const struct rule_context *context)
{
    return series_within(series_of(context->view, INCOMING, CONCLUDED),
                         rule_setting(context, &parameter_upstream)->whole);
}

/* The most recent first. */
static void list_payers(const struct rule_context *context, struct account_list *payers)
{
    struct series receipts = receipts_of(context);
    uint32_t payer_count = groups_count_counterparties(receipts);
    size_t wanted = MIN(payer_count, PAYERS_MAX);
    struct map seen = {0};
    for (struct member member; seen.count < wanted && series_pop(&receipts, &member);) {
        struct id payer = member_counterparty(&member);
        if (id_is_set(payer) && !map_get(&seen, payer)) {
            map_put(&seen, payer, payers);
            *ARRAY_PUSH(&payers->ids) = payer;
        }
    }
    map_fini(&seen);
}

static uint32_t count_payees(const struct rule_context *context, struct id payer)
{
    const struct rule_input *input = context->input;
    struct history *history = input->find_peer(input->peers, payer);
    if (!history)
        return 0;
    struct view view;
    view_init(&view, history, payer, input->payment, context->view->statuses);
    return groups_count_counterparties(
        series_within(series_of(&view, OUTGOING, CONCLUDED),
                      rule_setting(context, &parameter_downstream)->whole));
}

static struct measure widest_fan_out(const struct rule_context *context)
{
    struct account_list payers = {0};
    list_payers(context, &payers);
    /* The payers' histories are cold, and are fetched sooner all at once than one by one. */
    ARRAY_EACH (payer, &payers.ids) {
        const struct history *history = context->input->find_peer(context->input->peers, *payer);
        if (history)
            ledger_prefetch_counterparties(&history->ledgers[OUTGOING]);
    }
    uint32_t widest = 0;
    ARRAY_EACH (payer, &payers.ids) {
        uint32_t payees = count_payees(context, *payer);
        widest = MAX(widest, payees);
    }

    struct measure measure = measure_number(widest);
    if (payers.ids.count == PAYERS_MAX)
        measure.remark = arena_format(context->arena, "of the %d most recent payers", PAYERS_MAX);
    ARRAY_FINI(&payers.ids);
    return measure;
}

const struct rule rule_090 = {
    .name = "090",
    .title = "Most accounts paid by any account that paid the debtor",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .details = DETAILS(INCOMING, DETAIL_COUNTERPARTY) | DETAILS(OUTGOING, DETAIL_COUNTERPARTY),
    .parameters = {{.parameter = &parameter_upstream}, {.parameter = &parameter_downstream}},
    .list_peers = list_payers,
    .measure = widest_fan_out,
};
