#include "common/base/timestamp.h"
#include "tests/unit/unit.h"
#include "workers/ingest/zones.h"

TEST(zones, stay_right_past_the_most_that_are_kept)
{
    struct zones zones = {0};
    struct arena arena = {0};
    struct error error;
    for (int minutes = 0; minutes < 600; minutes++) {
        struct record record = {.time_zone =
                                    arena_format(&arena, "+%02d:%02d", minutes / 60, minutes % 60)};
        const struct time_zone *zone;
        assert_ok(zones_find(&zones, &record, &(struct reading_options){0}, &zone, &error), error);
        ck_assert_int_eq(time_zone_offset_ms(zone, 0), minutes * MINUTE_MS);
    }
    ck_assert_uint_lt(zones.by_name.count, 600);
    zones_fini(&zones);
    arena_fini(&arena);
}

TEST(zones, give_a_header_only_where_the_workers_own_would_read_otherwise)
{
    struct arena arena = {0};
    struct error error;
    struct reading_options utc = {0},
                           west = {.zone = time_zone_load(TEXT("-03:30"), &arena, &error)};
    struct message message = {.time_text = TEXT("1970-01-01T00:00:00"), .time_ms = 210 * MINUTE_MS};
    assert_text(zone_header_of(&message, &utc, &arena), "-03:30");
    assert_text(zone_header_of(&message, &west, &arena), "");
    message.time_ms = 0;
    assert_text(zone_header_of(&message, &west, &arena), "+00:00");
    arena_fini(&arena);
}
