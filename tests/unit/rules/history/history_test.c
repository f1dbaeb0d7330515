#include "common/base/random.h"
#include "rules/history/index.h"
#include "rules/history/series.h"
#include "tests/unit/rules/history/naive.h"

#include <math.h>

#define ONE_OF(random, ...)                              \
    ((const char *const[]){__VA_ARGS__})[random_between( \
        random, 0, sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *) - 1)]

enum {
    STEP_MS = 100 /* times are multiples of this, so that ties and exact edges are common */
};

/* Account a is on one side of most payments, so that its ledgers grow long enough for indexes. */
static struct deal random_deal(struct random *random, struct arena *arena, int64_t at_ms)
{
    const char *other = arena_format(arena, "%d", (int)random_between(random, 0, 150)).data;
    const char *amount = arena_format(arena, "%d", (int)random_between(random, 0, 40)).data;
    return (struct deal){
        .from = ONE_OF(random, "a", "a", "a", "a", "b", other),
        .to = ONE_OF(random, "a", "a", "a", "b", other, other),
        .amount = ONE_OF(random, amount, amount, amount, "10", "11", "200"),
        .currency = random_one_in(random, 100) ? "JPY" : ONE_OF(random, "USD", "USD", "USD", "EUR"),
        .at_ms = at_ms,
        .facts.description = text_of(ONE_OF(random, "ab", "abc", "cab", "b", "b", "")),
        .facts.location = {.latitude = text_of(ONE_OF(random, "0", "1", "2.5", "")),
                           .longitude = text_of(ONE_OF(random, "0", "0.5", "1"))},
    };
}

/* Mostly near, sometimes far, and now and then backwards. */
static int64_t random_delay_ms(struct random *random)
{
    return STEP_MS * random_between(random, random_one_in(random, 10) ? -5 : 0,
                                    random_one_in(random, 15) ? 400 : 3);
}

/* Of all the payment, of part of it or of more, and now and then dated before its status. */
static struct payment *random_return(struct rig *rig, struct random *random,
                                     const struct payment *transfer)
{
    int64_t at_ms = transfer->message.time_ms - START_MS + 3 * random_delay_ms(random);
    struct payment *payment = rig_status(rig, transfer, at_ms, "");
    payment->message.type = family_default_type(FAMILY_RETURN);
    payment->message.returned.digits = random_between(random, 1, 20);
    return payment;
}

static struct payment *retry_of(struct rig *rig, const struct payment *first, int64_t at_ms)
{
    struct payment *retry = ARENA_NEW(&rig->arena, struct payment);
    *retry = *first;
    retry->message.time_ms = retry->message.transfer.time_ms = START_MS + at_ms;
    retry->arrival = retry->transfer_arrival = ++rig->arrivals;
    retry->first_sent = payment_sent_moment(first);
    caveats_add_if(&retry->caveats, CAVEAT_RETRY, true);
    return retry;
}

static void add_traffic(struct rig *rig, struct random *random, int count,
                        struct messages *messages)
{
    const struct payment *previous = NULL, *retried = NULL;
    for (int64_t i = 0; i < count; i++) {
        int64_t at_ms = i * STEP_MS - random_delay_ms(random);
        bool is_retry = retried && random_one_in(random, 12);
        struct payment *transfer = is_retry
                                       ? retry_of(rig, retried, at_ms)
                                       : rig_transfer(rig, random_deal(random, &rig->arena, at_ms));
        *ARRAY_PUSH(&messages->list) = transfer;
        if (!is_retry && random_one_in(random, 15)) {
            transfer->message.kind = MESSAGE_QUOTE_REQUEST;
            continue;
        }
        int64_t statuses = random_one_in(random, 4) ? random_between(random, 0, 3) : 1;
        while (statuses-- > 0) {
            const char *code =
                ONE_OF(random, "ACCC", "ACCC", "accc", "SETTLED", "RJCT", "Settles", "PDNG");
            struct payment *status =
                rig_status(rig, transfer, at_ms + random_delay_ms(random), code);
            *ARRAY_PUSH(&messages->list) = status;
            if (previous && !is_retry &&
                random_one_in(random, 10)) { /* one group status for both */
                struct payment *sibling = rig_status(rig, previous, 0, code);
                sibling->message.time_ms = status->message.time_ms;
                sibling->arrival = status->arrival;
                *ARRAY_PUSH(&messages->list) = sibling;
            }
        }
        while (random_one_in(random, 8))
            *ARRAY_PUSH(&messages->list) = random_return(rig, random, transfer);
        previous = transfer;
        if (!retried || random_one_in(random, 100))
            retried = transfer;
    }
}

static void compare_with_scan(struct rig *rig, const struct messages *recorded,
                              const struct payment *judged, uint64_t seed)
{
    struct rule_result expected[PLAN_RULES_MAX];
    naive_judge(recorded, judged, expected);
    const struct rule_result *results = rig_judge(rig, judged);
    for (size_t i = 0; i < naive_rule_count; i++) {
        if (!text_equal(results[i].outcome, expected[i].outcome) ||
            fabs(results[i].value - expected[i].value) > 1e-9 * fabs(expected[i].value))
            ck_abort_msg("seed %d, arrival %d, rule %zu (%s): %.*s with %g is not %.*s with %g",
                         (int)seed, (int)judged->arrival, i, naive_rules[i].name,
                         TEXT_ARG(results[i].outcome), results[i].value,
                         TEXT_ARG(expected[i].outcome), expected[i].value);
    }
}

/* Records a random way ahead of what it judges, repeats some records and revisits old messages. */
static void play(uint64_t seed, int payment_count, int64_t judged_one_in)
{
    struct rig rig;
    rig_init(&rig, naive_rules, naive_rule_count);
    ck_assert_uint_eq(findings_count(&rig.findings, SEVERITY_ERROR), 0);
    struct random random = {seed};
    struct messages all = {0}, recorded = {0};
    add_traffic(&rig, &random, payment_count, &all);

    size_t ahead = 0;
    for (size_t i = 0; i < all.list.count; i++) {
        size_t lead = (size_t)random_between(&random, 1, random_one_in(&random, 100) ? 200 : 3);
        for (; ahead < MIN(i + lead, all.list.count); ahead++) {
            if (payment_is_history(all.list.items[ahead]))
                *ARRAY_PUSH(&recorded.list) = rig_record(&rig, all.list.items[ahead]);
        }
        const struct payment *judged = all.list.items[i];
        if (random_one_in(&random, 20))
            judged = all.list.items[random_between(&random, 0, (int64_t)i)];
        if (payment_is_history(judged) && random_one_in(&random, 5))
            rig_record(&rig, judged);
        if (random_one_in(&random, judged_one_in))
            compare_with_scan(&rig, &recorded, judged, seed);
    }
    ARRAY_FINI(&all.list);
    ARRAY_FINI(&recorded.list);
    rig_fini(&rig);
}

TEST(history, short_histories_agree_with_a_naive_scan)
{
    for (uint64_t seed = 1; seed <= 20; seed++)
        play(seed, 40, 1);
}

TEST(history, indexed_histories_agree_with_a_naive_scan)
{
    play(101, 1000, 2);
    play(102, 2000, 20);
}

TEST(history, indexes_are_bounded_and_the_least_recent_goes)
{
    struct index *indexes = NULL;
    for (int64_t i = 0; i < INDEXES_MAX; i++)
        indexes_get(&indexes, &(struct index_key){.window_ms = i});
    size_t full_bytes = indexes_bytes(indexes);
    indexes_get(&indexes, &(struct index_key){.window_ms = 0});
    indexes_get(&indexes, &(struct index_key){.window_ms = INDEXES_MAX});
    ck_assert_uint_eq(indexes_bytes(indexes), full_bytes);
    for (const struct index *index = indexes; index; index = index->next)
        ck_assert_int_ne(index->key.window_ms, 1);
    indexes_free(indexes);
}

TEST(history, which_statuses_are_final_follows_the_map_that_reads_it)
{
    RIG(rig, "901", "'parameters':{'maxQueryRange':1000}," CUT_AT(2));
    const struct payment *transfer = rig_transfer(&rig, (struct deal){0});
    struct history *history = history_new(0);
    history_record(history, rig_status(&rig, transfer, 1, "ACSP"), SIDE_DEBTOR);
    const struct payment *last = rig_status(&rig, transfer, 2, "PDNG");
    history_record(history, last, SIDE_DEBTOR);
    struct status_codes narrow = status_codes_of(TEXT_LIST(TEXT("ACCC")), &rig.arena);
    struct status_codes wide = status_codes_of(TEXT_LIST(TEXT("ACCC"), TEXT("ACSP")), &rig.arena);
    for (unsigned turn = 0; turn < 4; turn++) {
        struct view view;
        view_init(&view, history, last->accounts[SIDE_DEBTOR], last, turn % 2 ? &wide : &narrow);
        ck_assert_uint_eq(series_count(series_of(&view, OUTGOING, SUCCESSFUL)), turn % 2);
        ck_assert_uint_eq(series_count(series_of(&view, OUTGOING, CONCLUDED)), 1);
    }
    history_free(history);
}

TEST(history, a_payment_that_is_returned_in_parts_has_its_full_amount_at_any_status)
{
    RIG(rig, "sum",
        "'definition':{'value':{'aggregate':'sum','subject':'debtor','direction':'outgoing',"
        "'window':'all','status':'any','includeCurrent':false}}," CUT_AT(1000));
    const struct payment *paid = rig_record(&rig, rig_transfer(&rig, (struct deal){0}));
    for (int64_t at_ms = 10; at_ms <= 20; at_ms += 10) {
        struct payment *half = rig_status(&rig, paid, at_ms, "");
        half->message.type = family_default_type(FAMILY_RETURN);
        half->message.returned.digits = 50;
        rig_record(&rig, half);
    }
    assert_result(SEND(rig, .amount = "1", .at_ms = 15), ".01", 50);
    assert_result(SEND(rig, .amount = "1", .at_ms = 25), ".01", 101);
}
