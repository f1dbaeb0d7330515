#include "common/formats/file/spelling.h"
#include "tests/unit/unit.h"

/* `expected` is the result, or after a ! part of the refusal. */
static void assert_outcome(bool ok, struct text result, const struct error *error,
                           const char *expected)
{
    if (expected[0] == '!')
        assert_contains(ok ? "accepted" : error->message, expected + 1);
    else
        assert_text(ok ? result : text_of(error->message), expected);
}

static void assert_amount(const char *written, enum decimal_mark mark, const char *expected)
{
    struct arena arena = {0};
    struct error error;
    struct text text = text_of(written);
    bool ok = spelling_amount(&text, mark, &arena, &error);
    assert_outcome(ok, text, &error, expected);
    arena_fini(&arena);
}

static void assert_time(const char *written, enum date_order order, const char *expected)
{
    struct arena arena = {0};
    struct error error;
    struct text text = text_of(written);
    bool ok = spelling_time(&text, order, &arena, &error);
    assert_outcome(ok, text, &error, expected);
    arena_fini(&arena);
}

TEST(spelling, reads_amounts_that_can_mean_one_thing)
{
    assert_amount("1,234.50", DECIMAL_UNKNOWN, "1234.50");
    assert_amount("-1.234,50", DECIMAL_UNKNOWN, "-1234.50");
    assert_amount("1\u202F234,5", DECIMAL_UNKNOWN, "1234.5");
    assert_amount("1'234", DECIMAL_UNKNOWN, "1234");
    assert_amount("12,34,567", DECIMAL_UNKNOWN, "1234567");
    assert_amount("0,125", DECIMAL_UNKNOWN, "0.125");
    assert_amount("1234.567", DECIMAL_UNKNOWN, "1234.567");
    assert_amount("8.025E+01", DECIMAL_UNKNOWN, "8.025E01");
}

TEST(spelling, leaves_other_amounts_to_the_flag)
{
    assert_amount("1,234", DECIMAL_UNKNOWN, "!--decimal");
    assert_amount("1.234", DECIMAL_UNKNOWN, "!--decimal");
    assert_amount("1,234", DECIMAL_POINT, "1234");
    assert_amount("1,234", DECIMAL_COMMA, "1.234");
    assert_amount("12,50", DECIMAL_POINT, "!not a number");
    assert_amount("1,2,3", DECIMAL_UNKNOWN, "!not a number");
    assert_amount("$5", DECIMAL_UNKNOWN, "!not a number");
    assert_amount("0.123456", DECIMAL_UNKNOWN, "!decimal places");
}

TEST(spelling, reads_times_that_can_mean_one_thing)
{
    assert_time("31/01/2026 2:30 PM", DATE_ORDER_UNKNOWN, "2026-01-31T14:30:00");
    assert_time("1/31/2026 12:05:09 am", DATE_ORDER_UNKNOWN, "2026-01-31T00:05:09");
    assert_time("03.04.2026 08:00:00,5", DATE_ORDER_UNKNOWN, "2026-04-03T08:00:00.5");
    assert_time("Wed, 4 Mar 2026 09:15:00 GMT", DATE_ORDER_UNKNOWN, "2026-03-04T09:15:00Z");
    assert_time("March 4th, 2026", DATE_ORDER_DAY_FIRST, "2026-03-04");
    assert_time("2026/3/4 9:15 +0700", DATE_ORDER_UNKNOWN, "2026-03-04T09:15:00+0700");
    assert_time("20260304T091500Z", DATE_ORDER_UNKNOWN, "2026-03-04T09:15:00Z");
    assert_time("1767607200", DATE_ORDER_UNKNOWN, "2026-01-05T10:00:00.000Z");
}

TEST(spelling, leaves_other_times_to_the_flag)
{
    assert_time("03/04/2026", DATE_ORDER_UNKNOWN, "!--date-order");
    assert_time("03/04/2026", DATE_ORDER_DAY_FIRST, "2026-04-03");
    assert_time("03/04/26", DATE_ORDER_MONTH_FIRST, "2026-03-04");
    assert_time("26-03-04", DATE_ORDER_UNKNOWN, "!--date-order");
    assert_time("31/01/2026", DATE_ORDER_MONTH_FIRST, "!no day 1 of month 31");
    assert_time("2026-03-04 09:15 EST", DATE_ORDER_UNKNOWN, "!not a date or time");
    assert_time("46085.5", DATE_ORDER_UNKNOWN, "!not a date or time");
}

TEST(spelling, notices_lost_digits)
{
    ck_assert(spelling_is_rounded(TEXT("1.23457E+11")));
    ck_assert(!spelling_is_rounded(TEXT("1.23456789012E+11")));
    ck_assert(!spelling_is_rounded(TEXT("1E11")));
}
