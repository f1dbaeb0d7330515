#include "common/base/buffer.h"
#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/base/time_zone.h"
#include "common/base/timestamp.h"
#include "tests/unit/unit.h"

#include <time.h>

#define YEAR_2040_S INT64_C(2208988800)

static void assert_same_offset(const struct time_zone *zone, const char *name, int64_t time_s)
{
    struct tm local;
    localtime_r(&(time_t){time_s}, &local);
    if (time_zone_offset_ms(zone, time_s * SECOND_MS + 999) != local.tm_gmtoff * SECOND_MS)
        ck_abort_msg("%s differs at %lld", name, (long long)time_s);
}

/* Each test is a process of its own, so this one may set TZ. */
TEST(time_zone, agrees_with_the_c_library)
{
    static const char *const names[] = {
        "UTC",           "Asia/Jakarta",        "Asia/Kathmandu",
        "Europe/Berlin", "Europe/Dublin",       "America/Santiago",
        "America/Nuuk",  "Australia/Lord_Howe", "Africa/Casablanca"};
    struct arena arena = {0};
    struct random random = {1};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct error error;
        const struct time_zone *zone = time_zone_load(text_of(names[i]), &arena, &error);
        assert_ok(zone, error);
        setenv("TZ", names[i], 1);
        tzset();
        for (int sample = 0; sample < 2000; sample++)
            assert_same_offset(zone, names[i], random_between(&random, -4000000000, 9000000000));
        /* Both sides of every half hour, in a year past the transitions that files list. */
        for (int64_t time_s = YEAR_2040_S; time_s < YEAR_2040_S + 366 * 86400; time_s += 1800) {
            assert_same_offset(zone, names[i], time_s - 1);
            assert_same_offset(zone, names[i], time_s);
        }
    }
    unsetenv("TZ");
    arena_fini(&arena);
}

TEST(time_zone, refuses_what_is_not_a_zone)
{
    static const char *const names[] = {"Mars/Olympus", "../zoneinfo/UTC", "/UTC",
                                        "Europe",       "localtime",       "leapseconds"};
    struct arena arena = {0};
    struct error error;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        ck_assert_msg(!time_zone_load(text_of(names[i]), &arena, &error), "%s", names[i]);

    struct buffer file = {0};
    assert_ok(buffer_add_file(&file, "/usr/share/zoneinfo/Europe/Berlin", 1 << 20, &error), error);
    for (size_t size = 0; size < file.size; size++)
        ck_assert_ptr_null(time_zone_parse((struct text){file.data, size}, &arena));
    buffer_fini(&file);
    arena_fini(&arena);
}

TEST(time_zone, reads_a_local_time_as_an_instant)
{
    static const char *const cases[][3] = {
        {"Asia/Hong_Kong", "2026-03-04T17:01:00", "2026-03-04T09:01:00.000Z"},
        {"Asia/Hong_Kong", "2026-03-04", "2026-03-03T16:00:00.000Z"},
        {"Asia/Hong_Kong", "2026-03-04T17:01:00Z", "2026-03-04T17:01:00.000Z"},
        {"Asia/Hong_Kong", "2026-03-04T17:01:00-01:00", "2026-03-04T18:01:00.000Z"},
        {"-03:30", "2026-03-04T17:01:00", "2026-03-04T20:31:00.000Z"},
        /* Around the hour that the clocks skip. */
        {"Europe/Berlin", "2026-03-29T01:59:59", "2026-03-29T00:59:59.000Z"},
        {"Europe/Berlin", "2026-03-29T02:30:00", "2026-03-29T01:30:00.000Z"},
        {"Europe/Berlin", "2026-03-29T03:00:00", "2026-03-29T01:00:00.000Z"},
        /* Around the hour that they repeat. */
        {"America/New_York", "2026-11-01T00:59:59", "2026-11-01T04:59:59.000Z"},
        {"America/New_York", "2026-11-01T01:30:00", "2026-11-01T05:30:00.000Z"},
        {"America/New_York", "2026-11-01T02:00:00", "2026-11-01T07:00:00.000Z"},
    };
    struct arena arena = {0};
    struct error error;
    int64_t time_ms;
    char string[TIMESTAMP_STRING_SIZE];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct time_zone *zone = time_zone_load(text_of(cases[i][0]), &arena, &error);
        assert_ok(zone, error);
        ck_assert(time_zone_read_time(zone, text_of(cases[i][1]), &time_ms));
        assert_text(timestamp_format(time_ms, string), cases[i][2]);
    }
    const struct time_zone *east = time_zone_load(TEXT("+01:00"), &arena, &error);
    ck_assert(!time_zone_read_time(east, TEXT("0001-01-01T00:59:59"), &time_ms));
    arena_fini(&arena);
}
