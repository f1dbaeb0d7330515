/* Ingest, once it presumes that messages are new. */
#include "common/base/timestamp.h"
#include "tests/unit/workers/fleet.h"

/* Counts what the store is asked to look for. */
struct counting_methods {
    struct store_methods methods;
    const struct store_methods *inner;
    size_t sought;
};

static bool count_sought(struct store *store, const struct message_search *search,
                         struct texts *found, struct revisions *revisions, struct arena *arena,
                         struct error *error)
{
    struct counting_methods *counting = (struct counting_methods *)store->methods;
    counting->sought += search->ids.count + search->end_to_end_keys.count;
    return counting->inner->find_messages(store, search, found, revisions, arena, error);
}

static size_t sought_in_a_second(struct fleet *fleet)
{
    struct counting_methods counting = {*fleet->store->methods, .inner = fleet->store->methods};
    counting.methods.find_messages = count_sought;
    fleet->store->methods = &counting.methods;
    fleet_run(fleet, SECOND_MS);
    fleet->store->methods = counting.inner;
    return counting.sought;
}

static void append_keyed(struct fleet *fleet, const char *key, struct text value)
{
    memory_broker_append(fleet->broker,
                         &(struct outgoing){TOPIC_INGRESS, .key = text_of(key), .value = value});
}

static void pay_keyed(struct fleet *fleet, const char *name, int minute)
{
    append_keyed(fleet, name, fleet_transfer(fleet, name, minute));
    append_keyed(fleet, name, fleet_status(fleet, name, minute));
}

static struct fleet *settled_fleet(void)
{
    struct fleet *fleet = fleet_new();
    fleet_run(fleet, SECOND_MS);
    return fleet;
}

TEST(admission, looks_only_for_the_transfer_of_a_status)
{
    struct fleet *fleet = settled_fleet();
    pay_keyed(fleet, "together", 1);
    ck_assert_uint_eq(sought_in_a_second(fleet), 1);
    append_keyed(fleet, "apart", fleet_transfer(fleet, "apart", 3));
    ck_assert_uint_eq(sought_in_a_second(fleet), 0);
    append_keyed(fleet, "apart", fleet_status(fleet, "apart", 3));
    ck_assert_uint_eq(sought_in_a_second(fleet), 1);
    ck_assert_double_eq(fleet_evaluation(fleet, "apart").rules[0].value, 2);
    fleet_free(fleet);
}

TEST(admission, a_resend_changes_nothing_but_makes_it_look_for_a_while)
{
    struct fleet *fleet = settled_fleet();
    pay_keyed(fleet, "first", 1);
    fleet_run(fleet, SECOND_MS);
    pay_keyed(fleet, "first", 1);
    pay_keyed(fleet, "second", 2);
    fleet_run(fleet, 2 * SECOND_MS);
    ck_assert_uint_eq(fleet_count(fleet, TOPIC_EVALUATIONS), 2);
    ck_assert_double_eq(fleet_evaluation(fleet, "second").rules[0].value, 2);

    pay_keyed(fleet, "wary", 3);
    ck_assert_uint_eq(sought_in_a_second(fleet), 3);
    fleet_run(fleet, 10 * SECOND_MS);
    pay_keyed(fleet, "trusted", 4);
    ck_assert_uint_eq(sought_in_a_second(fleet), 1);
    fleet_free(fleet);
}

static struct text status_of(struct fleet *fleet, const char *message_id, const char *end_to_end_id)
{
    return arena_format(&fleet->arena,
                        "{\"txTp\":\"pacs.002\",\"msgId\":\"%s\",\"endToEndId\":\"%s\","
                        "\"creDtTm\":\"2026-01-05T10:30:00Z\",\"status\":\"ACCC\"}",
                        message_id, end_to_end_id);
}

TEST(admission, a_status_with_a_taken_identity_is_a_conflict_although_it_has_no_transfer)
{
    struct fleet *fleet = settled_fleet();
    pay_keyed(fleet, "first", 1);
    fleet_run(fleet, SECOND_MS);
    append_keyed(fleet, "unknown", status_of(fleet, "first", "unknown"));
    fleet_run(fleet, 100);
    assert_text(fleet_dead_letter(fleet, 0).code, "conflict");
    fleet_free(fleet);
}

TEST(admission, a_status_behind_a_resent_transfer_joins_the_newer_one_that_is_stored)
{
    struct fleet *fleet = settled_fleet();
    append_keyed(fleet, "reused", fleet_transfer(fleet, "reused", 1));
    append_keyed(
        fleet, "reused",
        TEXT("{\"txTp\":\"pacs.008\",\"msgId\":\"newer\",\"endToEndId\":\"reused\","
             "\"creDtTm\":\"2026-01-05T10:02:00Z\",\"amount\":\"7\",\"currency\":\"XTS\"}"));
    fleet_run(fleet, SECOND_MS);
    append_keyed(fleet, "reused", fleet_transfer(fleet, "reused", 1));
    append_keyed(fleet, "reused", status_of(fleet, "status", "reused"));
    fleet_run(fleet, SECOND_MS);
    assert_text(fleet_evaluation(fleet, "status").message.transfer.message_id, "newer");
    fleet_free(fleet);
}

static void append_in_batch(struct fleet *fleet, const char *sender, int position)
{
    append_keyed(fleet, "batch",
                 arena_format(&fleet->arena,
                              "{\"sender\":\"%s\",\"msgId\":\"batch\",\"position\":%d,"
                              "\"creDtTm\":\"2026-01-05T10:00:00Z\",\"amount\":\"7\","
                              "\"currency\":\"XTS\"}",
                              sender, position));
}

TEST(admission, a_resent_group_status_does_not_conclude_another_senders_message)
{
    struct text status = TEXT("{\"msgId\":\"group\",\"originalMsgId\":\"batch\","
                              "\"creDtTm\":\"2026-01-05T10:01:00Z\",\"status\":\"ACCC\"}");
    /* The first copy is stored already, or is in the same batch. */
    for (int64_t pause_ms = 0; pause_ms <= SECOND_MS; pause_ms += SECOND_MS) {
        struct fleet *fleet = settled_fleet();
        append_in_batch(fleet, "north", 0);
        append_keyed(fleet, "batch", status);
        fleet_run(fleet, pause_ms);
        append_in_batch(fleet, "south", 0);
        append_in_batch(fleet, "south", 1);
        append_keyed(fleet, "batch", status);
        fleet_run(fleet, 2 * SECOND_MS);
        ck_assert_uint_eq(fleet_count(fleet, TOPIC_EVALUATIONS), 1);
        ck_assert_uint_eq(fleet_count(fleet, TOPIC_DEAD_LETTERS), 0);
        fleet_free(fleet);
    }
}
