#include "common/base/memory.h"
#include "common/base/timestamp.h"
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
    bool ok = spelling_amount(&text, mark, false, &arena, &error);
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

TEST(spelling, rounds_half_to_even_only_when_asked)
{
    static const char *const cases[][2] = {{"0.025852", "0.02585"},
                                           {"0.000015", "0.00002"},
                                           {"0.000025", "0.00002"},
                                           {"0.0000251", "0.00003"},
                                           {"1e-06", "0"},
                                           {"9.999999", "10"},
                                           {"0.30000000000000004", "0.3"},
                                           {"-1.000016", "-1.00002"},
                                           {"12.50", "12.50"},
                                           {"1234567890123456789", "!18 digits"}};
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        struct text text = text_of(cases[i][0]);
        bool ok = spelling_amount(&text, DECIMAL_POINT, true, &arena, &error);
        assert_outcome(ok, text, &error, cases[i][1]);
    }
    arena_fini(&arena);
    assert_amount("0.025852", DECIMAL_POINT, "!--round");
}

TEST(spelling, counts_steps_from_1970_to_the_last_year)
{
    static const char *const cases[][2] = {{"0", "1970-01-01T00:00:00.000Z"},
                                           {"25", "1970-01-02T01:00:00.000Z"},
                                           {"1,5", "1970-01-01T01:30:00.000Z"},
                                           {"70389527", "9999-12-31T23:00:00.000Z"},
                                           {"70389528", "!year 9999"},
                                           {"-1", "!not a count of steps"},
                                           {"2026-01-31", "!not a count of steps"}};
    struct arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        struct text text = text_of(cases[i][0]);
        bool ok = spelling_steps(&text, HOUR_MS, &arena, &error);
        assert_outcome(ok, text, &error, cases[i][1]);
    }
    arena_fini(&arena);
    assert_time("743", DATE_ORDER_UNKNOWN, "!--time-step");
}

TEST(spelling, gives_a_local_time_the_offset_that_its_zone_had_then)
{
    static const char *const cases[][2] = {{"2026-01-31 14:30", "2026-01-31 14:30-03:30"},
                                           {"2026-07-31T14:30:00.5", "2026-07-31T14:30:00.5-02:30"},
                                           {"2026-01-31", "2026-01-31T00:00:00-03:30"},
                                           {"2026-01-31T14:30:00Z", "2026-01-31T14:30:00Z"},
                                           {"1880-01-01T00:00:00", "1880-01-01T03:30:52.000Z"}};
    struct arena arena = {0};
    struct error error;
    const struct time_zone *zone = time_zone_load(TEXT("America/St_Johns"), &arena, &error);
    assert_ok(zone != NULL, error);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_text(spelling_in_zone(text_of(cases[i][0]), zone, &arena), cases[i][1]);
    arena_fini(&arena);
}

TEST(spelling, reads_the_name_of_a_currency_if_only_one_has_it)
{
    static const char *const cases[][2] = {{"US Dollar", "USD"},
                                           {"euros", "EUR"},
                                           {"UK pounds", "GBP"},
                                           {"Yen", "JPY"},
                                           {"YEN", "JPY"},
                                           {"Moroccan dirham", "MAD"},
                                           {"Sol", "PEN"},
                                           {"SOL", "SOL"},
                                           {"eur", "eur"},
                                           {"Bitcoin", "Bitcoin"},
                                           {"Dirham", "!AED, MAD"},
                                           {"Dollars", "!AUD, BBD"},
                                           {"Leone", "!SLE, SLL"},
                                           {"Lira", "!TRY, or another"},
                                           {"Space credit", "!not a currency"},
                                           {"$", "!not a currency"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        struct text text = text_of(cases[i][0]);
        bool ok = spelling_currency(&text, &error);
        assert_outcome(ok, text, &error, cases[i][1]);
    }
}
