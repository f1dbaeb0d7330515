/* Any bundle binds without a fault, and then gives every rule one result for a few payments. */
#include "rules/engine/ruleset.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    PAYMENTS = 6
};

static struct history *same_history(void *context, struct id account)
{
    (void)account;
    return context;
}

/* One account pays itself: transfers and statuses, with amounts from the least to the greatest. */
static struct payment payment_of(int number)
{
    static const struct amount amounts[] = {{0, 0}, {1, 5}, {999999999999999999, 0}};
    struct party party = {.entity = TEXT("7"), .country = TEXT("XA")};
    struct payment payment = {
        .message = {.kind = number % 2 ? MESSAGE_STATUS : MESSAGE_TRANSFER,
                    .time_ms = number * 1000,
                    .status = TEXT("ACCC")},
        .accounts = {{0, 1}, {0, 1}},
        .arrival = number,
        .transfer_arrival = number / 2 * 2,
    };
    payment.message.transfer = (struct transfer){
        .time_ms = payment.transfer_arrival * 1000,
        .instructed = {amounts[number / 2], TEXT("USD")},
        .parties = {party, party},
        .channel = TEXT("API"),
        .location = {.latitude = TEXT("-6.2"), .longitude = TEXT("106.8")},
    };
    return payment;
}

static void judge_payments(const struct ruleset *ruleset, const struct route *route)
{
    struct history *history = history_new(DETAILS_ALL);
    struct arena arena = {0};
    for (int number = 0; number < PAYMENTS; number++) {
        struct payment payment = payment_of(number);
        struct rule_result results[PLAN_RULES_MAX];
        size_t count = 0;
        for (int side = 0; side < SIDES; side++) {
            struct rule_input input = {.payment = &payment,
                                       .side = (enum side)side,
                                       .history = history,
                                       .find_peer = same_history,
                                       .peers = history};
            history_record(history, &payment, input.side);
            count += ruleset_judge(ruleset, route, &input, results + count, &arena);
        }
        ASSERT(count == route->rule_count);
        for (size_t i = 0; i < count; i++)
            ASSERT(results[i].outcome.size > 0 && text_is_utf8(results[i].reason));
    }
    arena_fini(&arena);
    history_free(history);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct plan *plan = plan_new((struct text){(const char *)data, size}, NULL, &error);
    if (!plan)
        return 0;
    struct findings findings = {0};
    struct ruleset *ruleset = ruleset_new(plan, &findings);
    for (size_t i = 0; i < plan->route_count; i++)
        judge_payments(ruleset, &plan->routes[i]);
    ruleset_free(ruleset);
    findings_fini(&findings);
    plan_free(plan);
    return 0;
}
