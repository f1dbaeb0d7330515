#include "tests/unit/workers/fleet.h"

#include "cli/configuration.h"
#include "common/adapters/memory/memory_store.h"
#include "common/base/timestamp.h"
#include "common/formats/wire/wire.h"

enum {
    TICK_MS = 50
};

static void start_worker(struct fleet *fleet, int stage, int32_t partition)
{
    static const struct logger silent = {.threshold = LOGGER_SILENT};
    const struct stage_type *type = stages[stage];
    struct log *log = memory_log_new(fleet->broker, type->input, type->is_transactional, NULL);
    struct stage_context context = {.settings = &fleet->settings,
                                    .log = log,
                                    .store = fleet->store,
                                    .wire = fleet->wire,
                                    .clock = &fleet->clock.clock,
                                    .logger = &silent};
    fleet->logs[stage][partition] = log;
    fleet->workers[stage][partition] = worker_new(type, &context);
    memory_log_assign(log, &partition, 1);
}

struct fleet *fleet_new(void)
{
    struct fleet *fleet = NEW(struct fleet);
    fleet->settings = (struct stage_settings){
        .grace_ms = 10,
        .silence_ms = 5 * SECOND_MS,
        .status_wait_ms = 10 * SECOND_MS,
        .deadline_ms = 20 * SECOND_MS,
        .cache_bytes = SIZE_MAX,
        .waiting_bytes = SIZE_MAX,
    };
    manual_clock_init(&fleet->clock, INT64_C(1800000000000));
    fleet->broker = memory_broker_new(&fleet->clock.clock, PARTITIONS);
    fleet->store = memory_store_new();
    fleet->wire = wire_new();
    struct bundles bundles = {0};
    struct error error;
    assert_ok(bundles_load(&bundles, DORIA_SOURCE_DIR "/tests/simulation/maps/before", &error),
              error);
    assert_ok(memory_store_activate(fleet->store, bundles.list.items[0], &error), error);
    bundles_fini(&bundles);
    for (int i = 0; i < STAGES * PARTITIONS; i++)
        start_worker(fleet, i / PARTITIONS, i % PARTITIONS);
    fleet_run(fleet, (int64_t)3 * TICK_MS);
    return fleet;
}

void fleet_free(struct fleet *fleet)
{
    for (int i = 0; i < STAGES * PARTITIONS; i++) {
        worker_free(fleet->workers[i / PARTITIONS][i % PARTITIONS]);
        log_free(fleet->logs[i / PARTITIONS][i % PARTITIONS]);
    }
    wire_free(fleet->wire);
    store_free(fleet->store);
    memory_broker_free(fleet->broker);
    arena_fini(&fleet->arena);
    free(fleet);
}

void fleet_turn(struct fleet *fleet, int stage, int partition)
{
    struct error error;
    if (!worker_turn(fleet->workers[stage][partition], 0, &error))
        ck_abort_msg("%s", error.message);
}

void fleet_run(struct fleet *fleet, int64_t duration_ms)
{
    for (; duration_ms > 0; duration_ms -= TICK_MS) {
        fleet->clock.now_ms += TICK_MS;
        for (int i = 0; i < STAGES * PARTITIONS; i++) {
            if (!fleet->is_paused[i / PARTITIONS][i % PARTITIONS])
                fleet_turn(fleet, i / PARTITIONS, i % PARTITIONS);
        }
    }
}

void fleet_append(struct fleet *fleet, enum topic topic, int32_t partition, struct text value)
{
    memory_broker_append(fleet->broker, &(struct outgoing){topic, partition, .value = value});
}

struct text fleet_transfer(struct fleet *fleet, const char *name, int minute)
{
    return arena_format(
        &fleet->arena,
        "{\"txTp\":\"pacs.008\",\"msgId\":\"t-%s\",\"endToEndId\":\"%s\","
        "\"creDtTm\":\"2026-01-05T10:%02d:00Z\",\"amount\":\"5\",\"currency\":\"XTS\","
        "\"debtorAccount\":\"A\",\"creditorAccount\":\"B\"}",
        name, name, minute);
}

struct text fleet_status(struct fleet *fleet, const char *name, int minute)
{
    return arena_format(&fleet->arena,
                        "{\"txTp\":\"pacs.002\",\"msgId\":\"%s\",\"endToEndId\":\"%s\","
                        "\"creDtTm\":\"2026-01-05T10:%02d:01Z\",\"status\":\"ACCC\"}",
                        name, name, minute);
}

void fleet_pay(struct fleet *fleet, int32_t partition, const char *name, int minute)
{
    fleet_append(fleet, TOPIC_INGRESS, partition, fleet_transfer(fleet, name, minute));
    fleet_append(fleet, TOPIC_INGRESS, partition, fleet_status(fleet, name, minute));
}

size_t fleet_count(const struct fleet *fleet, enum topic topic)
{
    return memory_broker_records(fleet->broker, topic, 0).count +
           memory_broker_records(fleet->broker, topic, 1).count;
}

struct record fleet_record(const struct fleet *fleet, enum topic topic, size_t n)
{
    ck_assert_uint_lt(n, fleet_count(fleet, topic));
    struct records first = memory_broker_records(fleet->broker, topic, 0);
    return n < first.count ? first.items[n]
                           : memory_broker_records(fleet->broker, topic, 1).items[n - first.count];
}

struct evaluation fleet_evaluation(struct fleet *fleet, const char *name)
{
    struct evaluation found = {0}, each;
    size_t count = 0;
    for (size_t i = 0; i < fleet_count(fleet, TOPIC_EVALUATIONS); i++) {
        struct error error;
        struct text value = fleet_record(fleet, TOPIC_EVALUATIONS, i).value;
        assert_ok(wire_read_evaluation(fleet->wire, value, &each, &fleet->arena, &error), error);
        if (text_is(each.message.message_id, name)) {
            found = each;
            count++;
        }
    }
    ck_assert_uint_eq(count, 1);
    return found;
}

struct dead_letter fleet_dead_letter(struct fleet *fleet, size_t n)
{
    struct dead_letter letter;
    struct error error;
    struct text value = fleet_record(fleet, TOPIC_DEAD_LETTERS, n).value;
    assert_ok(wire_read_dead_letter(fleet->wire, value, &letter, &fleet->arena, &error), error);
    return letter;
}
