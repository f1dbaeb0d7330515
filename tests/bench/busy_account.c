/*
 * What each rule costs on an account with a long history, and what all of them cost together on an
 * ordinary one. The busy account makes and receives a payment every 30 seconds, with 1,000
 * counterparties and 1,000 places, so a longer history is an older account and not a busier day.
 * Times are this thread's CPU time to record and judge one payment, in the best of several rounds.
 */
#include "common/base/random.h"
#include "rules/catalogue/catalogue.h"
#include "rules/engine/ruleset.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum {
    SHORT_HISTORY = 100000,
    LONG_HISTORY = 1000000,
    COUNTERPARTIES = 1000,
    BUSY_GAP_MS = 30000,
    ROUNDS = 5,
    ROUND_PAYMENTS = 64,
    ORDINARY_ACCOUNTS = 2000,
    ORDINARY_HISTORY = 30,
    ORDINARY_GAP_MS = 6 * 3600000,
};

struct account {
    struct history *history;
    int64_t gap_ms;
    int64_t messages;
    struct random random;
};

struct judge {
    struct plan *plan;
    struct ruleset *ruleset;
    struct arena arena;
};

static const char *value_of(const struct parameter *parameter)
{
    switch (parameter->kind) {
    case PARAMETER_WINDOW:
    case PARAMETER_DURATION:
        return "86400000";
    case PARAMETER_COUNT:
    case PARAMETER_DISTANCE:
        return "5";
    case PARAMETER_FRACTION:
        return "0.1";
    case PARAMETER_OBJECT:
        return "{}";
    case PARAMETER_CHOICE:
    case PARAMETER_ARRAY:
        return "null";
    }
    UNREACHABLE();
}

static void put_key(struct json_writer *json, const char *id)
{
    json_put_string(json, "id", id);
    json_put_string(json, "cfg", "1");
}

static void put_document(struct json_writer *json, const struct rule *rule)
{
    json_open_object(json, NULL);
    json_open_object(json, "document");
    put_key(json, rule->name);
    json_open_object(json, "config");
    json_open_object(json, "parameters");
    for (size_t i = 0; i < rule_parameter_count(rule); i++) {
        const struct parameter *parameter = rule->parameters[i].parameter;
        json_put_raw(json, parameter->name, text_of(value_of(parameter)));
    }
    json_close_object(json);
    json_put_raw(json, rule->form == FORM_CASES ? "cases" : "bands",
                 TEXT("[{\"subRuleRef\":\".01\"},{\"subRuleRef\":\".02\"},"
                      "{\"subRuleRef\":\".03\"}]"));
    json_put_raw(json, "exitConditions",
                 TEXT("[{\"subRuleRef\":\".x00\"},{\"subRuleRef\":\".x01\"},"
                      "{\"subRuleRef\":\".x03\"},{\"subRuleRef\":\".x04\"}]"));
    json_close_object(json);
    json_close_object(json);
    json_close_object(json);
}

/* `rules` ends with NULL. */
static struct judge judge_of(const struct rule *const *rules)
{
    struct buffer bundle = {0};
    buffer_add(&bundle,
               TEXT("{\"map\":{\"document\":{\"cfg\":\"1\",\"messages\":[{\"txTp\":"
                    "\"pacs.002\",\"typologies\":[{\"id\":\"t\",\"cfg\":\"1\",\"rules\":["));
    struct json_writer json = {.out = &bundle};
    for (const struct rule *const *rule = rules; *rule; rule++) {
        json_open_object(&json, NULL);
        put_key(&json, (*rule)->name);
        json_close_object(&json);
    }
    buffer_add(&bundle, TEXT("]}]}]}}"));
    json_open_array(&json, "rules");
    for (const struct rule *const *rule = rules; *rule; rule++)
        put_document(&json, *rule);
    json_close_array(&json);
    json_close_object(&json);

    struct error error;
    struct judge judge = {.plan = plan_new(buffer_text(&bundle), NULL, &error)};
    ASSERT(judge.plan);
    judge.ruleset = ruleset_new(judge.plan, NULL);
    buffer_fini(&bundle);
    return judge;
}

static void judge_fini(struct judge *judge)
{
    ruleset_free(judge->ruleset);
    plan_free(judge->plan);
    arena_fini(&judge->arena);
}

/* Rule 090's other accounts are left out, so that it is timed on this account's history alone. */
static struct history *no_peer(void *context, struct id account)
{
    (void)context;
    (void)account;
    return NULL;
}

/* Records the account's next payment on one side, and judges its status if there is a judge. */
static void pay(struct account *account, enum side side, struct judge *judge)
{
    uint64_t other = (uint64_t)random_between(&account->random, 1, COUNTERPARTIES);
    char latitude[] = {'1', '.', (char)('0' + other / 100 % 10), (char)('0' + other / 10 % 10),
                       (char)('0' + other % 10)};
    struct payment payment = {.message = {.kind = MESSAGE_STATUS, .status = TEXT("ACCC")}};
    struct party party = {.entity = TEXT("1"), .birth_date = TEXT("1960-01-01")};
    payment.message.transfer = (struct transfer){
        .time_ms = account->messages / 4 * account->gap_ms + side,
        .instructed = {{random_between(&account->random, 1, 1000), 0}, TEXT("USD")},
        .parties = {party, party},
        .description = text_of(other % 2 ? "Invoice 2026-0117" : "Rent for January"),
        .location = {.latitude = {latitude, sizeof latitude}, .longitude = TEXT("36.8")},
    };
    payment.message.time_ms = payment.message.transfer.time_ms + 500;
    payment.transfer_arrival = account->messages++;
    payment.arrival = account->messages++;
    payment.accounts[SIDE_DEBTOR] = payment.accounts[SIDE_CREDITOR] = (struct id){other, other};
    payment.accounts[side] = (struct id){0, 1};
    history_record(account->history, &payment, side);
    if (!judge)
        return;

    struct rule_result results[PLAN_RULES_MAX];
    struct rule_input input = {
        .payment = &payment, .side = side, .history = account->history, .find_peer = no_peer};
    size_t count =
        ruleset_judge(judge->ruleset, judge->plan->routes, &input, results, &judge->arena);
    for (size_t i = 0; i < count; i++)
        ASSERT(!text_equal(results[i].outcome, OUTCOME_ERROR));
    arena_reset(&judge->arena);
}

static double cpu_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

/* A payment is both sides' work: here one that the account makes and one that it receives. */
static double time_payments(struct account *account, int count, struct judge *judge)
{
    double start_us = cpu_us();
    for (int i = 0; i < count; i++) {
        pay(account, SIDE_DEBTOR, judge);
        pay(account, SIDE_CREDITOR, judge);
    }
    return (cpu_us() - start_us) / count;
}

static struct account account_of(int payments, int64_t gap_ms, uint64_t seed)
{
    struct account account = {
        .history = history_new(DETAILS_ALL), .gap_ms = gap_ms, .random = {seed}};
    time_payments(&account, payments, NULL);
    return account;
}

static double best_us(struct account *account, struct judge *judge)
{
    double best = INFINITY;
    for (int round = 0; round < ROUNDS; round++)
        best = fmin(best, time_payments(account, ROUND_PAYMENTS, judge));
    return best;
}

static void measure_busy_accounts(void)
{
    struct account young = account_of(SHORT_HISTORY, BUSY_GAP_MS, 1);
    struct account old = account_of(LONG_HISTORY, BUSY_GAP_MS, 1);
    size_t unjudged_bytes = history_bytes(old.history);
    printf("%-6s %14s %14s %6s %16s\n", "rule", "100,000 (us)", "1,000,000 (us)", "ratio",
           "first time (ms)");
    for (const struct rule *const *rule = catalogue_rules; *rule; rule++) {
        struct judge judge = judge_of((const struct rule *const[]){*rule, NULL});
        double first_ms = time_payments(&old, 1, &judge) / 1000;
        double young_us = best_us(&young, &judge);
        double old_us = best_us(&old, &judge);
        printf("%-6s %14.2f %14.2f %6.2f %16.2f\n", (*rule)->name, young_us, old_us,
               old_us / young_us, first_ms);
        judge_fini(&judge);
    }
    printf("\nBytes per payment and side, with details: %zu, and %zu with every rule's indexes\n",
           unjudged_bytes / LONG_HISTORY / SIDES,
           history_bytes(old.history) / LONG_HISTORY / SIDES);
    history_free(young.history);
    history_free(old.history);
}

static void measure_ordinary_accounts(void)
{
    struct judge judge = judge_of(catalogue_rules);
    double total_us = 0;
    size_t total_bytes = 0;
    for (uint64_t seed = 0; seed < ORDINARY_ACCOUNTS; seed++) {
        struct account account = account_of(ORDINARY_HISTORY, ORDINARY_GAP_MS, seed);
        total_us += time_payments(&account, 1, &judge);
        total_bytes += history_bytes(account.history);
        history_free(account.history);
    }
    printf("Every rule at once, after %d payments each way: %.1f us, %zu bytes an account\n",
           ORDINARY_HISTORY, total_us / ORDINARY_ACCOUNTS, total_bytes / ORDINARY_ACCOUNTS);
    judge_fini(&judge);
}

int main(void)
{
    measure_busy_accounts();
    measure_ordinary_accounts();
    return 0;
}
