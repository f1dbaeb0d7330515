#include "tests/simulation/world.h"

#include "common/adapters/memory/memory_store.h"
#include "common/base/timestamp.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/worker.h"
#include "workers/stages.h"

#define START_MS INT64_C(1800000000000)

enum {
    MEMBERS_MAX = 3,
    PARTITIONS_MAX = 16,
    SESSION_TIMEOUT_MS = 400,
    PAUSES_NESTED_MAX = 2,
    SETTLING_MAX_MS = 20 * 60 * 1000,
};

struct member {
    struct world *world;
    struct worker *worker; /* NULL in a free place */
    struct log *inner;
    struct log *log;
    struct store *store;
    bool is_dead;
    bool is_in_turn; /* so it is paused, if anyone else is looking */
    bool is_in_group;
    bool owes_poll; /* a rebalance waits for it */
    int64_t heard_ms;
};

struct group {
    const struct stage_type *stage;
    struct member members[MEMBERS_MAX];
    size_t wanted;
    int64_t absent_until_ms;
    bool wants_rebalance;
    bool is_rebalancing;
};

struct world {
    const struct scenario *scenario;
    struct random *random;
    struct fault_tally *tally;
    struct manual_clock clock;
    struct memory_broker *broker;
    struct store *store;
    struct wire *wire;
    struct group groups[STAGES];
    size_t delivered;
    int64_t faults_left;
    int64_t fault_odds;
    int pauses;
    struct error surprise; /* a failure that was not injected */
};

static void tick(struct world *world);

static bool is_stormy(const struct world *world)
{
    return world->faults_left > 0 && world->delivered < world->scenario->workload->deliveries.count;
}

static void pause_worker(struct world *world)
{
    world->tally->pauses++;
    world->pauses++;
    int64_t until_ms =
        world->clock.now_ms + random_between(world->random, 1, (int64_t)3 * SESSION_TIMEOUT_MS);
    while (world->clock.now_ms < until_ms)
        tick(world);
    world->pauses--;
}

static bool spares(void *context)
{
    struct member *member = context;
    struct world *world = member->world;
    if (member->is_dead)
        return false;
    if (!is_stormy(world) || !random_one_in(world->random, world->fault_odds))
        return true;
    world->faults_left--;
    int64_t fault = random_between(world->random, 0, 2);
    if (fault == 0 && world->pauses < PAUSES_NESTED_MAX) {
        pause_worker(world);
        return true;
    }
    member->is_dead = fault == 1;
    ++*(member->is_dead ? &world->tally->crashes : &world->tally->failures);
    return false;
}

static void spawn(struct world *world, struct group *group, struct member *member)
{
    static const struct logger silent = {.threshold = LOGGER_SILENT};
    const struct stage_type *stage = group->stage;
    struct fault_hook hook = {spares, member, world->random, world->scenario->sabotage};
    *member = (struct member){.world = world, .heard_ms = world->clock.now_ms};
    member->inner =
        memory_log_new(world->broker, stage->input, stage->is_transactional, world->random);
    member->log = faulty_log_new(member->inner, stage->is_transactional, &hook);
    member->store = faulty_store_new(world->store, &hook);
    struct stage_context context = {
        .settings = &world->scenario->settings,
        .log = member->log,
        .store = member->store,
        .wire = world->wire,
        .clock = &world->clock.clock,
        .logger = &silent,
    };
    member->worker = worker_new(stage, &context);
}

static void bury(struct group *group, struct member *member)
{
    group->wants_rebalance |= member->is_in_group;
    worker_free(member->worker);
    log_free(member->log);
    store_free(member->store);
    *member = (struct member){0};
}

static void take_turn(struct world *world, struct group *group, struct member *member)
{
    bool owed_poll = member->owes_poll, was_in_group = member->is_in_group;
    struct error error;
    member->is_in_turn = true;
    if (!worker_turn(member->worker, 0, &error) && !strstr(error.message, "injected fault") &&
        !strstr(error.message, "fenced"))
        world->surprise = error;
    member->is_in_turn = false;
    if (member->is_dead)
        return;
    member->heard_ms = world->clock.now_ms;
    member->owes_poll &= !owed_poll;
    if (!was_in_group)
        member->is_in_group = group->wants_rebalance = true;
}

static void keep_staffed(struct world *world, struct group *group)
{
    size_t wanted = world->clock.now_ms < group->absent_until_ms ? 0 : group->wanted;
    size_t alive = 0;
    for (struct member *member = group->members; member < group->members + MEMBERS_MAX; member++) {
        if (!member->worker && alive < wanted)
            spawn(world, group, member);
        if (!member->worker || member->is_dead || ++alive <= wanted || member->is_in_turn)
            continue;
        struct error error;
        member->is_in_turn = true;
        bool has_left = worker_finish(member->worker, &error);
        member->is_in_turn = false;
        member->is_dead = true;
        if (has_left)
            bury(group, member);
    }
}

static void expel_the_silent(struct world *world, struct group *group)
{
    for (struct member *member = group->members; member < group->members + MEMBERS_MAX; member++) {
        if (!member->worker || world->clock.now_ms - member->heard_ms <= SESSION_TIMEOUT_MS)
            continue;
        if (member->is_dead && !member->is_in_turn) {
            bury(group, member);
        } else if (member->is_in_turn && member->is_in_group) {
            memory_log_revoke(member->inner, MEMBERSHIP_LOST);
            member->is_in_group = member->owes_poll = false;
            group->wants_rebalance = true;
        }
    }
}

static void deal_partitions(struct world *world, struct group *group)
{
    int32_t shares[MEMBERS_MAX][PARTITIONS_MAX];
    size_t sizes[MEMBERS_MAX] = {0}, present[MEMBERS_MAX], count = 0;
    for (size_t i = 0; i < MEMBERS_MAX; i++) {
        if (group->members[i].is_in_group)
            present[count++] = i;
    }
    for (int32_t partition = 0; count > 0 && partition < world->scenario->partition_count;
         partition++) {
        size_t i = present[random_between(world->random, 0, (int64_t)count - 1)];
        shares[i][sizes[i]++] = partition;
    }
    for (size_t i = 0; i < count; i++)
        memory_log_assign(group->members[present[i]].inner, shares[present[i]], sizes[present[i]]);
    world->tally->rebalances++;
}

/* As Kafka does it: everyone gives up their partitions, or is expelled, before any are dealt. */
static void coordinate(struct world *world, struct group *group)
{
    expel_the_silent(world, group);
    bool is_waiting = false;
    for (struct member *member = group->members; member < group->members + MEMBERS_MAX; member++) {
        if (group->wants_rebalance && !group->is_rebalancing && member->is_in_group) {
            memory_log_revoke(member->inner, MEMBERSHIP_REVOKED);
            member->owes_poll = true;
        }
        is_waiting |= member->owes_poll;
    }
    group->is_rebalancing |= group->wants_rebalance;
    group->wants_rebalance = false;
    if (group->is_rebalancing && !is_waiting) {
        deal_partitions(world, group);
        group->is_rebalancing = false;
    }
}

static void rescale(struct world *world, struct group *group)
{
    group->wanted = (size_t)random_between(world->random, 1, MEMBERS_MAX);
    if (!random_one_in(world->random, 4))
        return;
    /* Without TADP, ghost partials outlive the deadline; without rules, real ones would. */
    int64_t deadline_ms = world->scenario->settings.deadline_ms;
    int64_t longest_ms = group->stage->is_transactional ? 2 * deadline_ms : 2 * SECOND_MS;
    group->absent_until_ms = world->clock.now_ms + random_between(world->random, 1, longest_ms);
}

static void deliver_until(struct world *world, int64_t until_ms)
{
    const struct scenario *scenario = world->scenario;
    for (; world->delivered < scenario->workload->deliveries.count; world->delivered++) {
        const struct delivery *delivery = &scenario->workload->deliveries.items[world->delivered];
        if (START_MS + delivery->at_ms > until_ms)
            break;
        world->clock.now_ms = START_MS + delivery->at_ms;
        struct error error;
        if (world->delivered == scenario->activation)
            ASSERT(memory_store_activate(world->store, scenario->bundles[1], &error));
        memory_broker_append(world->broker,
                             &(struct outgoing){TOPIC_INGRESS, delivery->partition, delivery->key,
                                                .value = delivery->document});
    }
    world->clock.now_ms = until_ms;
}

static void tick(struct world *world)
{
    bool is_calm =
        world->delivered == world->scenario->workload->deliveries.count && world->pauses == 0;
    int64_t longest_ms = is_calm ? SESSION_TIMEOUT_MS : random_one_in(world->random, 3) ? 60 : 6;
    deliver_until(world, world->clock.now_ms + random_between(world->random, 1, longest_ms));
    for (struct group *group = world->groups; group < world->groups + STAGES; group++) {
        if (is_stormy(world) && random_one_in(world->random, 300))
            rescale(world, group);
        keep_staffed(world, group);
        coordinate(world, group);
        for (struct member *member = group->members; member < group->members + MEMBERS_MAX;
             member++) {
            if (member->worker && !member->is_dead && !member->is_in_turn &&
                !random_one_in(world->random, 4))
                take_turn(world, group, member);
        }
    }
}

static bool holds_only_watermarks(struct world *world, struct records records, int64_t from)
{
    struct arena arena = {0};
    struct rule_request request = {.is_progress = true};
    struct error error;
    for (size_t i = (size_t)from; i < records.count && request.is_progress; i++)
        ASSERT(
            wire_read_rule_request(world->wire, records.items[i].value, &request, &arena, &error));
    arena_fini(&arena);
    return request.is_progress;
}

/* Everything is read and let go of. */
static bool is_at_rest(struct world *world)
{
    for (size_t stage = 0; stage < STAGES; stage++) {
        enum topic topic = stages[stage]->input;
        for (int32_t partition = 0; partition < world->scenario->partition_count; partition++) {
            struct records records = memory_broker_records(world->broker, topic, partition);
            int64_t committed = memory_broker_committed(world->broker, topic, partition);
            if (committed < (int64_t)records.count &&
                !(topic == TOPIC_RULE_REQUESTS && holds_only_watermarks(world, records, committed)))
                return false;
        }
    }
    return memory_store_waiting_count(world->store) == 0;
}

bool world_run(struct world *world, struct error *error)
{
    while (world->delivered < world->scenario->workload->deliveries.count)
        tick(world);
    int64_t limit_ms = world->clock.now_ms + SETTLING_MAX_MS;
    while (!is_at_rest(world) && !world->surprise.message[0]) {
        if (world->clock.now_ms > limit_ms)
            return FAIL(error, "the fleet never came to rest");
        tick(world);
    }
    return !world->surprise.message[0] ||
           FAIL(error, "a worker failed: %s", world->surprise.message);
}

struct world *world_new(const struct scenario *scenario, struct random *random,
                        struct fault_tally *tally)
{
    ASSERT(scenario->partition_count <= PARTITIONS_MAX);
    struct world *world = NEW(struct world);
    *world =
        (struct world){scenario, random, tally, .store = memory_store_new(), .wire = wire_new()};
    manual_clock_init(&world->clock, START_MS);
    world->broker = memory_broker_new(&world->clock.clock, scenario->partition_count);
    world->faults_left = random_between(random, 0, 30);
    world->fault_odds = random_between(random, 20, 200);
    struct error error;
    ASSERT(memory_store_activate(world->store, scenario->bundles[0], &error));
    for (size_t stage = 0; stage < STAGES; stage++) {
        world->groups[stage].stage = stages[stage];
        world->groups[stage].wanted = (size_t)random_between(random, 1, MEMBERS_MAX);
    }
    return world;
}

void world_free(struct world *world)
{
    for (struct group *group = world->groups; group < world->groups + STAGES; group++) {
        for (size_t i = 0; i < MEMBERS_MAX; i++)
            bury(group, &group->members[i]);
    }
    wire_free(world->wire);
    store_free(world->store);
    memory_broker_free(world->broker);
    free(world);
}

const struct memory_broker *world_broker(const struct world *world)
{
    return world->broker;
}
