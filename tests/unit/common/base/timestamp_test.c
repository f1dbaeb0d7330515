#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/base/timestamp.h"
#include "tests/unit/unit.h"

#include <time.h>

TEST(timestamp, reads_every_documented_form)
{
    static const char *const cases[][2] = {
        {"2026-01-05T10:00:00.123+07:00", "2026-01-05T03:00:00.123Z"},
        {"2026-01-05T10:00:00-0330", "2026-01-05T13:30:00.000Z"},
        {"2026-01-05T10:00+14", "2026-01-04T20:00:00.000Z"},
        {"2026-01-05 10:00:00.5", "2026-01-05T10:00:00.500Z"},
        {"2026-01-05t10:00:00.999999999z", "2026-01-05T10:00:00.999Z"},
        {"2026-12-31T24:00:00Z", "2027-01-01T00:00:00.000Z"},
        {"2000-02-29", "2000-02-29T00:00:00.000Z"},
        {"0001-01-01", "0001-01-01T00:00:00.000Z"},
        {"9999-12-31T23:59:59.999", "9999-12-31T23:59:59.999Z"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t time_ms;
        char string[TIMESTAMP_STRING_SIZE];
        ck_assert_msg(timestamp_parse(text_of(cases[i][0]), &time_ms), "%s", cases[i][0]);
        assert_text(timestamp_format(time_ms, string), cases[i][1]);
    }
}

TEST(timestamp, refuses_times_that_do_not_exist)
{
    static const char *const cases[] = {
        "",
        "2026-1-5",
        "1900-02-29",
        "2026-04-31",
        "2026-13-01",
        "2026-01-00",
        "0000-12-31",
        "2026-01-05T",
        "2026-01-05T10:60",
        "2026-01-05T10:00:60",
        "2026-01-05T24:00:00.001",
        "2026-01-05T10:00:00.",
        "2026-01-05T10:00+15:00",
        "2026-01-05T10:00+07:",
        "2026-01-05Zx",
        "0001-01-01T00:00+00:01",
        "9999-12-31T24:00",
    };
    int64_t time_ms;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        ck_assert_msg(!timestamp_parse(text_of(cases[i]), &time_ms), "%s", cases[i]);
}

TEST(timestamp, the_calendar_agrees_with_the_c_library)
{
    struct random random = {7};
    for (int i = 0; i < 5000; i++) {
        time_t seconds = random_between(&random, TIMESTAMP_MIN_MS / 1000, TIMESTAMP_MAX_MS / 1000);
        int64_t time_ms = seconds * SECOND_MS + random_between(&random, 0, 999), parsed_ms;
        struct tm expected;
        gmtime_r(&seconds, &expected);
        struct date date = timestamp_date(time_ms);
        ck_assert(date.year == expected.tm_year + 1900 && date.month == expected.tm_mon + 1 &&
                  date.day == expected.tm_mday);
        char string[TIMESTAMP_STRING_SIZE];
        ck_assert(timestamp_parse(timestamp_format(time_ms, string), &parsed_ms));
        ck_assert_int_eq(parsed_ms, time_ms);
    }
}

TEST(timestamp, formatting_clamps_to_the_supported_years)
{
    char string[TIMESTAMP_STRING_SIZE];
    assert_text(timestamp_format(INT64_MIN, string), "0001-01-01T00:00:00.000Z");
    assert_text(timestamp_format(INT64_MAX, string), "9999-12-31T23:59:59.999Z");
}

TEST(timestamp, durations_take_a_unit_or_mean_seconds)
{
    static const struct {
        const char *text;
        int64_t ms;
    } cases[] = {{"250ms", 250}, {"1.5s", 1500},    {"2", 2000},
                 {"5m", 300000}, {"0.5h", 1800000}, {"9999999999d", 9999999999 * DAY_MS}};
    static const char *const refused[] = {"", "s", "-1s", "1.s", "1 s", "1w", "10000000000d"};
    int64_t duration_ms;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_msg(duration_parse(text_of(cases[i].text), &duration_ms), "%s", cases[i].text);
        ck_assert_int_eq(duration_ms, cases[i].ms);
    }
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        ck_assert_msg(!duration_parse(text_of(refused[i]), &duration_ms), "%s", refused[i]);
}
