#include "common/base/timestamp.h"
#include "common/formats/wire/wire.h"
#include "tests/unit/workers/fleet.h"
#include "workers/ingest/ingest.h"

#define assert_count(fleet, name, count) \
    ck_assert_double_eq(fleet_evaluation(fleet, name).rules[0].value, count)

TEST(ordering, waits_for_an_ingest_worker_that_is_behind)
{
    struct fleet *fleet = fleet_new();
    fleet->is_paused[INGEST][0] = true;
    fleet_pay(fleet, 0, "first", 1);
    fleet_run(fleet, SECOND_MS);
    fleet_pay(fleet, 1, "second", 2);
    fleet_run(fleet, 3 * SECOND_MS);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_EVALUATIONS), 0);

    fleet->is_paused[INGEST][0] = false;
    fleet_run(fleet, SECOND_MS);
    assert_count(fleet, "second", 2);
    ck_assert(!caveats_have(fleet_evaluation(fleet, "second").caveats, CAVEAT_PARTIAL_HISTORY));
    fleet_free(fleet);
}

TEST(ordering, flags_what_it_judges_without_a_silent_worker)
{
    struct fleet *fleet = fleet_new();
    fleet->is_paused[INGEST][0] = true;
    fleet_pay(fleet, 0, "first", 1);
    fleet_pay(fleet, 1, "second", 2);
    fleet_run(fleet, fleet->settings.silence_ms + 2 * SECOND_MS);
    assert_count(fleet, "second", 1);
    ck_assert(caveats_have(fleet_evaluation(fleet, "second").caveats, CAVEAT_PARTIAL_HISTORY));
    fleet_free(fleet);
}

TEST(ordering, an_outage_of_all_ingest_workers_is_not_silence)
{
    struct fleet *fleet = fleet_new();
    fleet_pay(fleet, 0, "first", 1);
    fleet_pay(fleet, 1, "second", 2);
    fleet->is_paused[INGEST][0] = fleet->is_paused[INGEST][1] = true;
    fleet_run(fleet, 10 * fleet->settings.silence_ms);
    fleet->is_paused[INGEST][1] = false;
    fleet_run(fleet, SECOND_MS);
    fleet->is_paused[INGEST][0] = false;
    fleet_run(fleet, SECOND_MS);
    assert_count(fleet, "second", 2);
    ck_assert(!caveats_have(fleet_evaluation(fleet, "second").caveats, CAVEAT_PARTIAL_HISTORY));
    fleet_free(fleet);
}

TEST(ordering, equal_dates_go_by_arrival)
{
    struct fleet *fleet = fleet_new();
    fleet_pay(fleet, 1, "first", 1);
    fleet->clock.now_ms++;
    fleet_pay(fleet, 0, "second", 1);
    fleet_pay(fleet, 0, "third", 1);
    fleet_run(fleet, SECOND_MS);
    assert_count(fleet, "first", 1);
    assert_count(fleet, "second", 2);
    assert_count(fleet, "third", 3);
    fleet_free(fleet);
}

TEST(ordering, a_bulk_load_is_given_longer_than_the_grace)
{
    struct fleet *fleet = fleet_new();
    fleet_pay(fleet, 0, "first", 1);
    fleet_pay(fleet, 0, "third", 3);
    fleet_run(fleet, 500);
    fleet_pay(fleet, 1, "second", 2);
    fleet_run(fleet, SECOND_MS);
    assert_count(fleet, "third", 3);
    fleet_free(fleet);
}

TEST(ordering, a_single_payment_waits_only_for_the_grace)
{
    struct fleet *fleet = fleet_new();
    fleet_pay(fleet, 0, "only", 1);
    fleet_run(fleet, 100);
    assert_count(fleet, "only", 1);
    fleet_free(fleet);
}

static bool fail_to_send(struct log *log, const struct outgoing *outgoing, struct error *error)
{
    (void)log, (void)outgoing;
    return FAIL(error, "crashed");
}

/* Its batch is stored, and it dies before announcing any of it. */
static void crash_after_storing(struct fleet *fleet, int partition)
{
    struct log *log = fleet->logs[INGEST][partition];
    const struct log_methods *sound = log->methods;
    struct log_methods broken = *sound;
    broken.send = fail_to_send;
    log->methods = &broken;
    struct error error;
    ck_assert(!worker_turn(fleet->workers[INGEST][partition], 0, &error));
    log->methods = sound;
    fleet->is_paused[INGEST][partition] = true;
}

TEST(ordering, a_message_counts_although_its_resend_was_stored_first_and_never_announced)
{
    struct fleet *fleet = fleet_new();
    fleet_pay(fleet, 0, "cached", 1);
    fleet_run(fleet, SECOND_MS);
    fleet->is_paused[INGEST][0] = true;
    fleet_pay(fleet, 0, "resent", 2);
    fleet_run(fleet, 100);
    fleet_pay(fleet, 0, "later", 3);
    fleet_run(fleet, 2 * SECOND_MS);
    fleet_pay(fleet, 1, "resent", 2);
    crash_after_storing(fleet, 1);

    fleet->is_paused[INGEST][0] = false;
    fleet_run(fleet, 500);
    assert_count(fleet, "later", 3);
    fleet->is_paused[INGEST][1] = false;
    fleet_run(fleet, SECOND_MS);
    assert_count(fleet, "resent", 2);
    fleet_free(fleet);
}

TEST(ordering, a_status_that_is_early_counts_as_soon_as_its_transfer_has_come)
{
    struct fleet *fleet = fleet_new();
    fleet_append(fleet, TOPIC_INGRESS, 0, fleet_status(fleet, "early", 1));
    fleet_run(fleet, 5 * SECOND_MS);
    fleet_append(fleet, TOPIC_INGRESS, 1, fleet_transfer(fleet, "early", 1));
    fleet->clock.now_ms++;
    fleet_pay(fleet, 1, "next", 2);
    fleet_run(fleet, SECOND_MS);
    assert_count(fleet, "early", 1);
    assert_count(fleet, "next", 2);
    fleet_free(fleet);
}

TEST(ordering, a_status_without_a_transfer_holds_up_nothing_and_ends_as_a_dead_letter)
{
    struct fleet *fleet = fleet_new();
    struct text orphan = fleet_status(fleet, "orphan", 1);
    fleet_append(fleet, TOPIC_INGRESS, 0, orphan);
    fleet_pay(fleet, 1, "next", 2);
    fleet_run(fleet, 200);
    assert_count(fleet, "next", 1);
    fleet_run(fleet, fleet->settings.status_wait_ms - SECOND_MS);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_DEAD_LETTERS), 0);

    fleet_run(fleet, 4 * SECOND_MS);
    struct dead_letter letter = fleet_dead_letter(fleet, 0);
    assert_text(letter.code, "unmatched");
    assert_text(letter.reason, "OrgnlEndToEndId: no transfer with \"orphan\" has come");
    assert_text(letter.value, orphan.data);
    fleet_free(fleet);
}

/* One rules worker has both partitions, and a payment's requests wait on them for a report. */
static struct fleet *fleet_awaiting_report(void)
{
    struct fleet *fleet = fleet_new();
    fleet->is_paused[RULES][1] = true;
    memory_log_assign(fleet->logs[RULES][0], (int32_t[]){0, 1}, PARTITIONS);
    fleet_run(fleet, 2 * SECOND_MS);
    fleet_pay(fleet, 0, "only", 1);
    fleet_turn(fleet, INGEST, 0);
    fleet_turn(fleet, RULES, 0);
    return fleet;
}

static void report_on(struct fleet *fleet, int32_t partition)
{
    int64_t through_ms = fleet->clock.now_ms + fleet->settings.grace_ms;
    struct rule_request report = {
        .is_progress = true,
        .progress = {PARTITIONS, (struct watermark[]){{0, through_ms, 0}, {1, through_ms, 0}},
                     PARTITIONS}};
    fleet_append(fleet, TOPIC_RULE_REQUESTS, partition,
                 wire_write_rule_request(fleet->wire, &report));
    fleet_turn(fleet, RULES, 0);
}

static int32_t debtors_partition(void)
{
    char key[ID_BYTES];
    id_to_bytes(party_account_id(DEFAULT_TENANT, &(struct party){.account = TEXT("A")}), key);
    return topic_partition_of((struct text){key, sizeof key}, PARTITIONS);
}

TEST(ordering, a_report_is_acted_on_once_it_has_reached_every_partition)
{
    struct fleet *fleet = fleet_awaiting_report();
    report_on(fleet, debtors_partition());
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_RULE_RESULTS), 0);
    report_on(fleet, 1 - debtors_partition());
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_RULE_RESULTS), SIDES);
    fleet_free(fleet);
}

TEST(ordering, a_partition_that_misses_a_report_holds_up_the_others_only_briefly)
{
    struct fleet *fleet = fleet_awaiting_report();
    report_on(fleet, debtors_partition());
    fleet->clock.now_ms += 9;
    fleet_turn(fleet, RULES, 0);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_RULE_RESULTS), 0);
    fleet->clock.now_ms++;
    fleet_turn(fleet, RULES, 0);
    ck_assert_uint_gt(fleet_count(fleet, TOPIC_RULE_RESULTS), 0);
    fleet_free(fleet);
}

static size_t count_reports(struct fleet *fleet)
{
    size_t count = 0;
    struct records records = memory_broker_records(fleet->broker, TOPIC_RULE_REQUESTS, 0);
    for (size_t i = 0; i < records.count; i++)
        count += records.items[i].key.size == 0;
    return count;
}

TEST(ordering, while_payments_flow_each_batch_carries_one_report_and_none_goes_between)
{
    struct fleet *fleet = fleet_new();
    const char *const names[] = {"a", "b", "c", "d", "e"};
    for (int batch = 0; batch < (int)COUNT_OF(names); batch++) {
        size_t before = count_reports(fleet);
        fleet_pay(fleet, 0, names[batch], batch);
        for (int ms = 0; ms < (batch == 0 ? 1 : ingest_stage.fetch_interval_ms); ms++) {
            fleet_turn(fleet, INGEST, 0);
            fleet->clock.now_ms++;
        }
        ck_assert(batch == 0 || count_reports(fleet) == before + 1);
    }
    fleet_run(fleet, 100);
    assert_count(fleet, "e", 5);
    fleet_free(fleet);
}
