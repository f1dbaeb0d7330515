#include "common/base/timestamp.h"
#include "common/formats/wire/wire.h"
#include "tests/unit/workers/fleet.h"

/* Takes the debtor's partial result from another fleet, so that the creditor's never comes. */
static void pay_and_lose_a_partial(struct fleet *fleet, const char *name)
{
    struct fleet *donor = fleet_new();
    fleet_pay(donor, 0, name, 1);
    fleet_run(donor, SECOND_MS);
    for (size_t i = 0; i < SIDES; i++) {
        struct record record = fleet_record(donor, TOPIC_RULE_RESULTS, i);
        struct partial_result partial;
        struct error error;
        assert_ok(
            wire_read_partial_result(fleet->wire, record.value, &partial, &fleet->arena, &error),
            error);
        if (partial.side == SIDE_DEBTOR)
            fleet_append(fleet, TOPIC_RULE_RESULTS, record.origin.partition, record.value);
    }
    fleet_free(donor);
}

TEST(recovery, a_missing_partial_becomes_err_at_the_deadline_and_is_flagged)
{
    struct fleet *fleet = fleet_new();
    pay_and_lose_a_partial(fleet, "half");
    fleet_run(fleet, fleet->settings.deadline_ms - SECOND_MS);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_EVALUATIONS), 0);

    fleet_run(fleet, 4 * SECOND_MS);
    struct evaluation evaluation = fleet_evaluation(fleet, "half");
    ck_assert(caveats_have(evaluation.caveats, CAVEAT_INCOMPLETE));
    assert_text(evaluation.rules[0].outcome, ".01");
    assert_text(evaluation.rules[2].outcome, ".err");
    ck_assert_int_eq(evaluation.decision, DECISION_BLOCK);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_INTERDICTIONS), 1);
    fleet_free(fleet);
}

TEST(recovery, time_in_which_the_worker_stands_still_does_not_count_towards_the_deadline)
{
    struct fleet *fleet = fleet_new();
    pay_and_lose_a_partial(fleet, "half");
    fleet_run(fleet, 2 * SECOND_MS);
    fleet->clock.now_ms += 10 * fleet->settings.deadline_ms;
    fleet_run(fleet, 2 * SECOND_MS);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_TYPOLOGY_RESULTS), 0);
    fleet_free(fleet);
}

static struct origin repeat_a_partial(struct fleet *fleet)
{
    struct record record = fleet_record(fleet, TOPIC_RULE_RESULTS, 0);
    fleet_append(fleet, TOPIC_RULE_RESULTS, record.origin.partition, record.value);
    return (struct origin){record.origin.partition, SIDES};
}

TEST(recovery, a_ghost_partial_is_dropped_and_stops_holding_the_offset)
{
    struct fleet *fleet = fleet_new();
    fleet_pay(fleet, 0, "done", 1);
    fleet_run(fleet, SECOND_MS);
    struct origin ghost = repeat_a_partial(fleet);
    fleet_run(fleet, 2 * SECOND_MS);
    ck_assert_int_eq(memory_broker_committed(fleet->broker, TOPIC_RULE_RESULTS, ghost.partition),
                     ghost.offset + 1);
    fleet_run(fleet, 2 * fleet->settings.deadline_ms);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_TYPOLOGY_RESULTS), 1);
    fleet_free(fleet);
}

TEST(recovery, a_ghost_that_outlives_the_deadline_makes_no_second_verdict_and_no_interdiction)
{
    struct fleet *fleet = fleet_new();
    fleet->is_paused[TADP][0] = fleet->is_paused[TADP][1] = true;
    fleet_pay(fleet, 0, "done", 1);
    fleet_run(fleet, SECOND_MS);
    repeat_a_partial(fleet);
    fleet_run(fleet, 2 * fleet->settings.deadline_ms);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_TYPOLOGY_RESULTS), 2);

    fleet->is_paused[TADP][0] = fleet->is_paused[TADP][1] = false;
    fleet_run(fleet, SECOND_MS);
    ck_assert_int_eq(fleet_evaluation(fleet, "done").decision, DECISION_PASS);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_INTERDICTIONS), 0);
    fleet_free(fleet);
}

TEST(recovery, bytes_that_are_no_record_become_dead_letters_on_every_inner_topic)
{
    struct fleet *fleet = fleet_new();
    for (int stage = RULES; stage <= TADP; stage++)
        fleet_append(fleet, stages[stage]->input, 0, TEXT("\xC3\x01 nonsense"));
    fleet_pay(fleet, 0, "after", 1);
    fleet_run(fleet, SECOND_MS);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_DEAD_LETTERS), 3);
    assert_text(fleet_dead_letter(fleet, 0).code, "corrupt");
    assert_text(fleet_dead_letter(fleet, 0).value, "\xC3\x01 nonsense");
    ck_assert_int_eq(fleet_evaluation(fleet, "after").decision, DECISION_PASS);
    fleet_free(fleet);
}

static void append_damaged(struct fleet *fleet, enum topic topic, struct record record,
                           struct random *random)
{
    char *bytes = memcpy(arena_zeroed(&fleet->arena, record.value.size, 1), record.value.data,
                         record.value.size);
    for (int64_t flips = random_between(random, 1, 3); flips > 0; flips--)
        bytes[random_between(random, 0, (int64_t)record.value.size - 1)] =
            (char)random_next(random);
    fleet_append(fleet, topic, record.origin.partition, (struct text){bytes, record.value.size});
}

TEST(recovery, records_with_damaged_bytes_neither_crash_nor_wedge_a_worker)
{
    struct fleet *fleet = fleet_new();
    fleet_pay(fleet, 0, "model", 1);
    fleet_run(fleet, 100);
    struct random random = {1};
    for (int stage = RULES; stage <= TADP; stage++) {
        enum topic topic = stages[stage]->input;
        struct record models[64];
        size_t count = MIN(fleet_count(fleet, topic), COUNT_OF(models));
        for (size_t i = 0; i < count; i++)
            models[i] = fleet_record(fleet, topic, i);
        for (size_t i = 0; i < 5000; i++)
            append_damaged(fleet, topic, models[i % count], &random);
    }
    fleet_run(fleet, 2 * SECOND_MS);
    ck_assert_uint_gt(fleet_count(fleet, TOPIC_DEAD_LETTERS), 5000);
    fleet_pay(fleet, 1, "after", 2);
    fleet_run(fleet, 2 * SECOND_MS);
    ck_assert(!caveats_have(fleet_evaluation(fleet, "after").caveats, CAVEAT_INCOMPLETE));
    fleet_free(fleet);
}

TEST(recovery, what_waits_beyond_the_memory_limit_is_read_again)
{
    struct fleet *fleet = fleet_new();
    fleet->settings.waiting_bytes = fleet->settings.cache_bytes = 0;
    fleet->is_paused[INGEST][0] = true;
    for (int i = 0; i < 20; i++)
        fleet_pay(fleet, 1, arena_format(&fleet->arena, "p%d", i).data, i);
    fleet_run(fleet, 2 * SECOND_MS);
    fleet->is_paused[INGEST][0] = false;
    fleet_run(fleet, 10 * SECOND_MS);
    for (int i = 0; i < 20; i++)
        ck_assert_double_eq(
            fleet_evaluation(fleet, arena_format(&fleet->arena, "p%d", i).data).rules[0].value,
            i + 1);
    fleet_free(fleet);
}
