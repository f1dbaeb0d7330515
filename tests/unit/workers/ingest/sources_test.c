#include "tests/unit/unit.h"
#include "workers/ingest/sources.h"

#define NOW_MS INT64_C(1800000000000)

static struct sources *first_of_two(void)
{
    return sources_new((struct checkpoints){&(struct checkpoint){0}, 1}, 2);
}

static int64_t through(struct sources *sources)
{
    return sources_report(sources).watermarks[0].through_ms - NOW_MS;
}

static bool survey(struct sources *sources, int64_t after_ms, int64_t position, int64_t end,
                   int64_t other_end)
{
    struct survey_partition partitions[] = {{end, position}, {other_end, OFFSET_UNKNOWN}};
    return sources_take_survey(sources, &(struct survey){NOW_MS + after_ms, partitions, 2});
}

TEST(sources, a_survey_moves_on_only_a_partition_that_is_read_to_its_end)
{
    struct sources *sources = first_of_two();
    sources_note_record(sources, &(struct record){.time_ms = NOW_MS, .time_is_brokers = true},
                        NOW_MS + 500);
    ck_assert_int_eq(through(sources), -1);
    survey(sources, 600, 1, 5, 0);
    ck_assert_int_eq(through(sources), -1);
    survey(sources, 700, 5, 5, 0);
    ck_assert_int_eq(through(sources), 699);
    sources_free(sources);
}

TEST(sources, a_producers_timestamps_cannot_run_ahead_or_fall_behind)
{
    struct sources *sources = first_of_two();
    ck_assert_int_eq(sources_note_record(sources, &(struct record){.time_ms = INT64_MAX}, NOW_MS),
                     NOW_MS);
    ck_assert_int_eq(sources_note_record(sources, &(struct record){.time_ms = -1}, NOW_MS + 50),
                     NOW_MS);

    /* The partition is never at its end, yet each surveyed end is reached in time. */
    survey(sources, 100, 2, 10, 0);
    survey(sources, 200, 12, 20, 0);
    ck_assert_int_eq(through(sources), 99);
    survey(sources, 300, 22, 30, 0);
    ck_assert_int_eq(through(sources), 199);
    sources_free(sources);
}

TEST(sources, notices_when_another_workers_partition_grows)
{
    struct sources *sources = first_of_two();
    ck_assert(!survey(sources, 1, 0, 9, 0));
    ck_assert(survey(sources, 2, 0, 9, 1));
    ck_assert(!survey(sources, 3, 0, 9, 1));
    sources_free(sources);
}

TEST(sources, the_record_that_reaches_a_surveyed_end_moves_on_to_the_surveys_time)
{
    struct sources *sources = first_of_two();
    survey(sources, 50, 0, 2, 0);
    struct record record = {.time_ms = NOW_MS + 10, .time_is_brokers = true};
    sources_note_record(sources, &record, NOW_MS + 60);
    ck_assert_int_eq(through(sources), 9);
    record.origin.offset++;
    ck_assert_int_eq(sources_note_record(sources, &record, NOW_MS + 60), NOW_MS + 10);
    ck_assert_int_eq(through(sources), 49);
    sources_free(sources);
}
