#include "common/base/map.h"
#include "common/base/memory.h"
#include "common/base/timestamp.h"
#include "common/traffic/traffic.h"
#include "tests/unit/unit.h"

#define START_MS INT64_C(1767600000000)

static struct traffic_options options_for(const char *name)
{
    struct error error;
    const struct scenario *scenario = scenario_find(text_of(name), &error);
    assert_ok(scenario, error);
    return (struct traffic_options){scenario, .seed = 1, .start_ms = START_MS};
}

/* Returns how many payments there were. */
static int64_t check_order(struct traffic_options options)
{
    struct traffic *traffic = traffic_new(&options);
    int64_t count = 0, previous_ms = options.start_ms;
    bool is_sound = true;
    for (const struct message *message; (message = traffic_next(traffic)); count++) {
        const struct transfer *transfer = &message->transfer;
        is_sound = is_sound && message->kind == (count % 2 ? MESSAGE_STATUS : MESSAGE_TRANSFER) &&
                   message->time_ms >= previous_ms && transfer->instructed.amount.digits > 0 &&
                   !text_equal(transfer->parties[0].account, transfer->parties[1].account);
        previous_ms = message->time_ms;
    }
    traffic_free(traffic);
    ck_assert_msg(is_sound && count % 2 == 0, "%s", options.scenario->name);
    return count / 2;
}

TEST(traffic, gives_the_count_asked_for_in_time_order)
{
    static const int64_t counts[] = {1, 25, 700};
    static const int64_t accounts[] = {0, TRAFFIC_ACCOUNTS_MIN, TRAFFIC_ACCOUNTS_MAX};
    for (const struct scenario *scenario = scenarios; scenario->name; scenario++) {
        struct traffic_options options = options_for(scenario->name);
        ck_assert_int_eq(check_order(options), scenario->usual_count);
        for (size_t i = 0; i < COUNT_OF(counts) * COUNT_OF(accounts); i++) {
            options.count = counts[i % COUNT_OF(counts)];
            options.accounts = accounts[i / COUNT_OF(counts)];
            ck_assert_int_eq(check_order(options), options.count);
        }
    }
}

/* Returns how many payments there were. */
static int64_t check_untidy_order(struct traffic_options options)
{
    options.is_untidy = true;
    struct traffic *traffic = traffic_new(&options);
    int64_t previous_ms = options.start_ms, transfers = 0, statuses = 0;
    bool is_in_order = true;
    for (const struct message *message; (message = traffic_next(traffic));) {
        is_in_order &= message->time_ms >= previous_ms && message->time_ms <= TIMESTAMP_MAX_MS;
        previous_ms = message->time_ms;
        ++*(message->kind == MESSAGE_TRANSFER ? &transfers : &statuses);
    }
    int64_t count = traffic_started(traffic);
    traffic_free(traffic);
    ck_assert_msg(is_in_order && transfers >= count && statuses >= count, "%s",
                  options.scenario->name);
    return count;
}

TEST(traffic, is_in_time_order_when_untidy_however_many_payments_are_open)
{
    for (const struct scenario *scenario = scenarios; scenario->name; scenario++) {
        struct traffic_options options = options_for(scenario->name);
        ck_assert_int_eq(check_untidy_order(options), scenario->usual_count);
        options.count = 2000;
        options.accounts = TRAFFIC_ACCOUNTS_MAX;
        ck_assert_int_eq(check_untidy_order(options), options.count);
    }
}

TEST(traffic, ends_with_the_calendar)
{
    struct traffic_options options = options_for("high-value");
    options.start_ms = TIMESTAMP_MAX_MS - HOUR_MS;
    ck_assert_int_eq(check_order(options), 1);
    ck_assert_int_eq(check_untidy_order(options), 1);
}

TEST(traffic, keeps_ids_within_iso_20022s_length)
{
    for (const struct scenario *scenario = scenarios; scenario->name; scenario++) {
        struct traffic_options options = options_for(scenario->name);
        options.count = TRAFFIC_COUNT_MAX;
        struct traffic *traffic = traffic_new(&options);
        ck_assert_uint_le(traffic_next(traffic)->transfer.end_to_end_id.size, 35);
        traffic_free(traffic);
    }
}

/* Notes the run as the owner of its IDs and accounts, and fails if another run has one. */
static void claim_run(struct map *owners, struct traffic_options *run)
{
    struct traffic *traffic = traffic_new(run);
    bool is_alone = true;
    for (const struct message *message; (message = traffic_next(traffic));) {
        const struct transfer *transfer = &message->transfer;
        const struct id keys[] = {ID_OF(message->message_id), ID_OF(transfer->end_to_end_id),
                                  ID_OF(transfer->parties[SIDE_DEBTOR].account),
                                  ID_OF(transfer->parties[SIDE_CREDITOR].account)};
        is_alone = is_alone && !map_get(owners, keys[0]);
        for (size_t i = 0; i < COUNT_OF(keys); i++) {
            is_alone = is_alone && (!map_get(owners, keys[i]) || map_get(owners, keys[i]) == run);
            map_put(owners, keys[i], run);
        }
    }
    traffic_free(traffic);
    ck_assert_msg(is_alone, "%s", run->scenario->name);
}

TEST(traffic, shares_no_id_or_account_between_runs)
{
    struct traffic_options runs[SCENARIOS_MAX][4];
    struct map owners = {0};
    for (size_t i = 0; scenarios[i].name; i++) {
        for (size_t j = 0; j < COUNT_OF(runs[i]); j++) {
            runs[i][j] = options_for(scenarios[i].name);
            runs[i][j].seed += j == 1;
            runs[i][j].start_ms += j == 2;
            runs[i][j].count = 250 + (j == 3);
            claim_run(&owners, &runs[i][j]);
        }
    }
    map_fini(&owners);
}

TEST(traffic, names_the_scenarios_when_one_is_unknown)
{
    struct error error;
    ck_assert_ptr_null(scenario_find(TEXT("mule"), &error));
    assert_contains(error.message, "\"mule\"; there are normal, velocity, money-mule");
}
