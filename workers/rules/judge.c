#include "workers/rules/judge.h"

#include "common/formats/wire/wire.h"
#include "common/model/config/unapplied_blocks.h"
#include "common/runtime/store.h"
#include "rules/engine/ruleset.h"
#include "workers/rules/account_cache.h"
#include "workers/rules/condition_cache.h"
#include "workers/rules/party_accounts.h"

enum {
    /* The accounts of one round are in memory together, whatever the cache's size. */
    ROUND_REQUESTS_MAX = 512
};

struct judge {
    struct stage_context *context;
    const bool *owned;
    int32_t partition_count;
    struct account_cache *accounts;
    struct party_accounts party_accounts;
    struct map rulesets; /* by plan ID */
    struct condition_cache *conditions;
    struct account_list peers;
    struct arena arena; /* one round's */
};

/* A request with its payment decoded and its route found. */
struct routed_request {
    const struct request *request;
    struct payment payment;
    const struct route *route;
    const struct ruleset *ruleset;
    struct history_needs needs;
};

struct judge *judge_new(struct stage_context *context, const bool *owned, int32_t partition_count)
{
    struct judge *judge = NEW(struct judge);
    judge->context = context;
    judge->owned = owned;
    judge->partition_count = partition_count;
    judge->accounts = account_cache_new(context);
    judge->conditions = condition_cache_new(context->store);
    return judge;
}

void judge_forget_plans(struct judge *judge)
{
    size_t cursor = 0;
    for (struct ruleset *ruleset; (ruleset = map_next(&judge->rulesets, &cursor));)
        ruleset_free(ruleset);
    map_clear(&judge->rulesets);
}

void judge_free(struct judge *judge)
{
    judge_forget_plans(judge);
    map_fini(&judge->rulesets);
    account_cache_free(judge->accounts);
    party_accounts_fini(&judge->party_accounts);
    condition_cache_free(judge->conditions);
    ARRAY_FINI(&judge->peers.ids);
    arena_fini(&judge->arena);
    free(judge);
}

void judge_prefetch(const struct judge *judge, const struct id *accounts, size_t count)
{
    account_cache_prefetch(judge->accounts, accounts, count);
}

void judge_record(struct judge *judge, const struct payment *payment, enum side side)
{
    account_cache_record(judge->accounts, payment, side);
}

static const struct ruleset *ruleset_for(struct judge *judge, const struct plan *plan,
                                         int64_t plan_id)
{
    struct id key = {.low = (uint64_t)plan_id};
    struct ruleset *ruleset = map_get(&judge->rulesets, key);
    if (!ruleset) {
        ruleset = ruleset_new(plan, NULL);
        map_put(&judge->rulesets, key, ruleset);
    }
    return ruleset;
}

/* Fills in all but the request and the payment. */
static enum record_result find_plan(struct judge *judge, const struct payment *payment,
                                    enum side side, struct routed_request *routed,
                                    struct error *error)
{
    struct judgement judgement = {.payment = payment};
    enum record_result result = stage_find_route(judge->context, &judgement, error);
    if (result == RECORD_DONE) {
        routed->route = judgement.route;
        routed->ruleset = ruleset_for(judge, judgement.plan, payment->plan_id);
        routed->needs = ruleset_needs(routed->ruleset, routed->route, side);
    }
    return result;
}

enum record_result judge_find_needs(struct judge *judge, const struct payment *payment,
                                    enum side side, struct history_needs *needs,
                                    struct error *error)
{
    struct routed_request routed;
    enum record_result result = find_plan(judge, payment, side, &routed, error);
    if (result == RECORD_DONE)
        *needs = routed.needs;
    return result;
}

static void request_account(struct judge *judge, const struct routed_request *routed,
                            struct id account)
{
    char key[ID_BYTES];
    id_to_bytes(account, key);
    struct account_request request = {
        .account = account,
        .is_owned =
            judge
                ->owned[topic_partition_of((struct text){key, sizeof key}, judge->partition_count)],
        .time_ms = payment_earliest_ms(&routed->payment),
        /* An account that was loaded for one route or side would be reloaded for the next. */
        .needs = ruleset_widest_needs(routed->ruleset),
    };
    account_cache_request(judge->accounts, &request);
}

/* EFRuP is a rule of the debtor's side, and reads the conditions on both parties. */
static bool reads_conditions(const struct routed_request *routed)
{
    return routed->request->side == SIDE_DEBTOR;
}

static bool gather_conditions(struct judge *judge, const struct routed_request *round, size_t count,
                              struct error *error)
{
    int64_t revision = 0;
    for (size_t i = 0; i < count; i++)
        revision = MAX(revision, round[i].payment.conditions_revision);
    if (!condition_cache_begin(judge->conditions, revision, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (reads_conditions(&round[i]))
            condition_cache_request(judge->conditions, &round[i].payment.message);
    }
    return condition_cache_load(judge->conditions, error);
}

static void add_block_caveats(struct caveats *caveats, const struct route *route,
                              const struct rule_input *input)
{
    struct flow_ruling ruling = conditions_rule_on(input->conditions, input->payment);
    caveats_add_if(caveats, CAVEAT_POSSIBLE_BLOCK, ruling.has_possible_block);
    caveats_add_if(caveats, CAVEAT_BLOCK_NOT_APPLIED,
                   ruling.flow == FLOW_IS_BLOCK && !route_applies_conditions(route));
}

static struct history *find_peer(void *context, struct id account)
{
    return account_cache_history(context, account);
}

static struct rule_input input_of(const struct judge *judge, const struct routed_request *routed)
{
    const struct payment *payment = &routed->payment;
    enum side side = routed->request->side;
    return (struct rule_input){
        .payment = payment,
        .side = side,
        .history = account_cache_history(judge->accounts, payment->accounts[side]),
        .conditions = condition_cache_conditions(judge->conditions),
        .accounts_held = routed->needs.party_accounts
                             ? party_accounts_count(&judge->party_accounts, payment, side)
                             : 0,
        .find_peer = find_peer,
        .peers = judge->accounts,
    };
}

static bool gather_own(struct judge *judge, const struct routed_request *round, size_t count,
                       struct error *error)
{
    for (const struct routed_request *routed = round; routed < round + count; routed++) {
        const struct payment *payment = &routed->payment;
        enum side side = routed->request->side;
        if (routed->needs.history && id_is_set(payment->accounts[side]))
            request_account(judge, routed, payment->accounts[side]);
        if (routed->needs.party_accounts)
            party_accounts_request(&judge->party_accounts, payment, side);
    }
    return account_cache_load(judge->accounts, error) &&
           party_accounts_load(&judge->party_accounts, judge->context->store, error) &&
           gather_conditions(judge, round, count, error);
}

static bool gather_peers(struct judge *judge, const struct routed_request *round, size_t count,
                         struct error *error)
{
    for (const struct routed_request *routed = round; routed < round + count; routed++) {
        if (!routed->needs.peers)
            continue;
        struct rule_input input = input_of(judge, routed);
        judge->peers.ids.count = 0;
        ruleset_list_peers(routed->ruleset, routed->route, &input, &judge->peers);
        account_cache_prefetch(judge->accounts, judge->peers.ids.items, judge->peers.ids.count);
        ARRAY_EACH (peer, &judge->peers.ids) {
            request_account(judge, routed, *peer);
        }
    }
    return account_cache_load(judge->accounts, error);
}

static bool answer(struct judge *judge, const struct routed_request *routed, struct error *error)
{
    struct stage_context *context = judge->context;
    const struct request *request = routed->request;
    struct rule_input input = input_of(judge, routed);
    /* It is there already, unless it was pruned or never stored; the rules count on it. */
    if (input.history && payment_is_history(input.payment))
        history_record(input.history, input.payment, request->side);

    struct partial_result partial = {
        .side = request->side,
        .payment = {request->payment, request->size},
        .results = ARENA_ARRAY(&judge->arena, struct rule_result, routed->route->rule_count),
    };
    caveats_add_all(&partial.caveats, request->caveats);
    caveats_add_if(&partial.caveats, CAVEAT_PARTIAL_HISTORY, request->partial_history);
    if (reads_conditions(routed))
        add_block_caveats(&partial.caveats, routed->route, &input);
    int64_t started_ns = clock_steady_ns(context->clock);
    partial.result_count =
        ruleset_judge(routed->ruleset, routed->route, &input, partial.results, &judge->arena);
    int64_t elapsed_ns = clock_steady_ns(context->clock) - started_ns;
    for (size_t i = 0; i < partial.result_count; i++)
        partial.results[i].elapsed_ns = elapsed_ns / (int64_t)partial.result_count;
    return stage_forward(context, TOPIC_RULE_RESULTS, &routed->payment,
                         wire_write_partial_result(context->wire, &partial), error);
}

static bool run_round(struct judge *judge, struct request **requests, size_t count,
                      struct error *error)
{
    struct routed_request *round = ARENA_ARRAY(&judge->arena, struct routed_request, count);
    for (size_t i = 0; i < count; i++) {
        const struct request *request = round[i].request = requests[i];
        struct payment *payment = &round[i].payment;
        if (!wire_read_payment(judge->context->wire, (struct text){request->payment, request->size},
                               payment, &judge->arena, error) ||
            find_plan(judge, payment, request->side, &round[i], error) != RECORD_DONE)
            return false;
    }
    bool ok = gather_own(judge, round, count, error) && gather_peers(judge, round, count, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = answer(judge, &round[i], error);
    return ok;
}

static int by_moment(const void *a, const void *b)
{
    return moment_compare((*(struct request *const *)a)->moment,
                          (*(struct request *const *)b)->moment);
}

bool judge_run(struct judge *judge, struct request **requests, size_t count, struct error *error)
{
    if (count == 0) {
        if (!account_cache_load(judge->accounts, error))
            return false;
        account_cache_release(judge->accounts);
    }
    /* A history is cheapest to read forwards in time. */
    array_sort(requests, count, sizeof(struct request *), by_moment);
    for (size_t done = 0; done < count; done += ROUND_REQUESTS_MAX) {
        if (!run_round(judge, requests + done, MIN(count - done, ROUND_REQUESTS_MAX), error))
            return false;
        account_cache_release(judge->accounts);
        party_accounts_clear(&judge->party_accounts);
        arena_reset(&judge->arena);
    }
    return true;
}
