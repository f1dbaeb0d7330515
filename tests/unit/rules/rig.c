#include "tests/unit/rules/rig.h"

#include <math.h>

void rig_init_bundle(struct rig *rig, struct text bundle)
{
    *rig = (struct rig){0};
    struct error error;
    rig->plan = plan_new(bundle, NULL, &error);
    assert_ok(rig->plan, error);
    rig->ruleset = ruleset_new(rig->plan, &rig->findings);
}

void rig_init(struct rig *rig, const struct rig_rule *rules, size_t count)
{
    struct buffer bundle = {0};
    buffer_add(&bundle, TEXT("{'map':{'document':{'cfg':'1','successStatuses':['ACCC','Settled'],"
                             "'messages':[{'txTp':'pacs.002','typologies':[{'id':'t','cfg':'1',"
                             "'rules':["));
    for (size_t i = 0; i < count; i++)
        buffer_format(&bundle, "%s{'id':'%s@1','cfg':'%zu'}", i ? "," : "", rules[i].name, i);
    buffer_add(&bundle, TEXT("]}]}]}},'rules':["));
    for (size_t i = 0; i < count; i++)
        buffer_format(&bundle,
                      "%s{'file':'rule.json','document':{'id':'%s@1','cfg':'%zu','config':{%s}}}",
                      i ? "," : "", rules[i].name, i, rules[i].config);
    buffer_add(&bundle, TEXT("]}"));
    for (size_t i = 0; i < bundle.size; i++) {
        if (bundle.data[i] == '\'')
            bundle.data[i] = '"';
    }
    rig_init_bundle(rig, buffer_text(&bundle));
    buffer_fini(&bundle);
}

void rig_fini(struct rig *rig)
{
    size_t cursor = 0;
    for (struct history *history; (history = map_next(&rig->histories, &cursor));)
        history_free(history);
    map_fini(&rig->histories);
    ruleset_free(rig->ruleset);
    plan_free(rig->plan);
    findings_fini(&rig->findings);
    arena_fini(&rig->arena);
}

struct payment *rig_transfer(struct rig *rig, struct deal deal)
{
    struct payment *payment = ARENA_NEW(&rig->arena, struct payment);
    struct transfer *transfer = &payment->message.transfer;
    *transfer = deal.facts;
    payment->message.kind = MESSAGE_TRANSFER;
    payment->message.tenant = DEFAULT_TENANT;
    payment->message.time_ms = transfer->time_ms = START_MS + deal.at_ms;
    payment->arrival = payment->transfer_arrival = ++rig->arrivals;

    struct error error;
    struct text amount = text_or(text_of(deal.amount), TEXT("100"));
    assert_ok(amount_parse(amount, &transfer->instructed.amount, &error), error);
    transfer->instructed.currency = text_or(text_of(deal.currency), TEXT("USD"));
    transfer->parties[SIDE_DEBTOR].account = text_of(deal.from ? deal.from : "a");
    transfer->parties[SIDE_CREDITOR].account = text_of(deal.to ? deal.to : "b");
    for (size_t side = 0; side < SIDES; side++)
        payment->accounts[side] = party_account_id(DEFAULT_TENANT, &transfer->parties[side]);
    return payment;
}

struct payment *rig_status(struct rig *rig, const struct payment *transfer, int64_t at_ms,
                           const char *status)
{
    struct payment *payment = ARENA_NEW(&rig->arena, struct payment);
    *payment = *transfer;
    payment->message.kind = MESSAGE_STATUS;
    payment->message.time_ms = START_MS + at_ms;
    payment->message.status = text_of(status);
    payment->arrival = ++rig->arrivals;
    return payment;
}

static struct history *history_of(void *context, struct id account)
{
    struct rig *rig = context;
    if (!id_is_set(account))
        return NULL;
    if (!map_get(&rig->histories, account)) {
        /* No more than the rules ask for, so that one that reads more is caught. */
        uint64_t details = ruleset_needs(rig->ruleset, rig->plan->routes, SIDE_DEBTOR).details |
                           ruleset_needs(rig->ruleset, rig->plan->routes, SIDE_CREDITOR).details;
        map_put(&rig->histories, account, history_new(details));
    }
    return map_get(&rig->histories, account);
}

const struct payment *rig_record(struct rig *rig, const struct payment *payment)
{
    for (int side = 0; side < SIDES; side++) {
        struct history *history = history_of(rig, payment->accounts[side]);
        if (history)
            history_record(history, payment, (enum side)side);
    }
    return payment;
}

const struct rule_result *rig_judge(struct rig *rig, const struct payment *payment)
{
    const struct route *route = &rig->plan->routes[0];
    struct rule_result *results = ARENA_ARRAY(&rig->arena, struct rule_result, route->rule_count);
    struct rule_result found[PLAN_RULES_MAX];
    size_t total = 0;
    for (int side = 0; side < SIDES; side++) {
        struct rule_input input = {
            .payment = payment,
            .side = (enum side)side,
            .history = history_of(rig, payment->accounts[side]),
            .conditions = rig->conditions,
            .accounts_held = rig->accounts_held[side],
            .find_peer = history_of,
            .peers = rig,
        };
        size_t count = ruleset_judge(rig->ruleset, route, &input, found, &rig->arena);
        for (size_t i = 0; i < count; i++)
            results[found[i].rule] = found[i];
        total += count;
    }
    ASSERT(total == route->rule_count);
    return results;
}

const struct rule_result *rig_send(struct rig *rig, struct deal deal)
{
    return rig_judge(rig, rig_record(rig, rig_transfer(rig, deal)));
}

const struct rule_result *rig_pay(struct rig *rig, struct deal deal)
{
    const struct payment *transfer = rig_record(rig, rig_transfer(rig, deal));
    const char *status = deal.status ? deal.status : "ACCC";
    return rig_judge(
        rig, rig_record(rig, rig_status(rig, transfer, deal.at_ms + deal.takes_ms, status)));
}

void rig_assert_result(const struct rule_result *result, const char *outcome, double value,
                       const char *file, int line)
{
    ck_assert_msg(
        text_is(result->outcome, outcome) && fabs(result->value - value) <= 1e-9 * fabs(value),
        "%s:%d: %.*s with %.17g (%.*s) is not %s with %.17g", file, line, TEXT_ARG(result->outcome),
        result->value, TEXT_ARG(result->reason), outcome, value);
}

void rig_assert_refused(struct rig_rule rule, const char *path, const char *message)
{
    RIG(rig, rule.name, rule.config);
    ck_assert_msg(findings_count(&rig.findings, SEVERITY_ERROR) > 0, "accepted %.500s",
                  rule.config);
    const struct finding *finding = rig.findings.list.items;
    while (finding->severity != SEVERITY_ERROR)
        finding++;
    assert_text(finding->file, "rule.json");
    assert_text(finding->path, path);
    assert_contains(arena_copy(&rig.arena, finding->message).data, message);

    const struct rule_result *result = PAY(rig, .status = "RJCT");
    assert_result(result, ".err", 0);
    assert_contains(arena_copy(&rig.arena, result->reason).data, message);
}
