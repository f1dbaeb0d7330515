#include "cli/diagnosis.h"
#include "common/base/timestamp.h"
#include "tests/unit/unit.h"

#define NOW_MS (20000 * DAY_MS)

static struct observations healthy(void)
{
    static const struct kafka_options kafka = {.topics[TOPIC_INGRESS] = "doria.ingress"};
    static struct active_map map;
    struct observations seen = {
        .now_ms = NOW_MS,
        .lag_limit_ms = MINUTE_MS,
        .kafka = &kafka,
        .has_kafka = true,
        .database = DATABASE_READ,
        .overview = {&map, .map_count = 1},
    };
    for (size_t topic = 0; topic < TOPICS; topic++)
        seen.inspection.partition_counts[topic] = 2;
    for (size_t i = 0; i < STAGES; i++)
        seen.backlogs[i] = (struct backlog){stages[i]->input, stages[i]->role, .members = 2,
                                            .oldest_ms = INT64_MAX};
    return seen;
}

static void expect(const struct observations *seen, size_t problems, const char *only_message)
{
    struct diagnosis diagnosis = diagnosis_of(seen);
    ck_assert_uint_eq(diagnosis.problem_count, problems);
    ck_assert_uint_eq(diagnosis.remarks.count, only_message != NULL);
    ARRAY_EACH (remark, &diagnosis.remarks) {
        assert_contains(remark->message.data, only_message);
    }
    diagnosis_fini(&diagnosis);
}

TEST(diagnosis, a_group_is_behind_only_past_the_limit)
{
    struct observations seen = healthy();
    seen.backlogs[1].oldest_ms = NOW_MS - MINUTE_MS;
    expect(&seen, 0, NULL);
    seen.backlogs[1].oldest_ms--;
    expect(&seen, 1, "The rules group is 1 minute behind.");
}

TEST(diagnosis, a_producers_old_timestamp_is_not_lag)
{
    struct observations seen = healthy();
    seen.inspection.ingress_has_producer_times = true;
    seen.backlogs[0].oldest_ms = NOW_MS - DAY_MS;
    expect(&seen, 1, "producers' timestamps");
}

TEST(diagnosis, more_workers_than_partitions_is_only_a_note)
{
    struct observations seen = healthy();
    seen.backlogs[2].members = 3;
    expect(&seen, 0, "3 workers for 2 partitions");
}
