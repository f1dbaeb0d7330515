#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/model/payment/amount.h"
#include "tests/unit/unit.h"

static struct amount parse(struct text text)
{
    struct amount amount;
    struct error error;
    assert_ok(amount_parse(text, &amount, &error), error);
    return amount;
}

TEST(amount, every_spelling_has_one_exact_form)
{
    static const char *const cases[][2] = {
        {"940.50", "940.5"},
        {"-3", "-3"},
        {"+.5", "0.5"},
        {"7.", "7"},
        {"1.2E3", "1200"},
        {"1200e-2", "12"},
        {"1e+2", "100"},
        {"-0.000", "0"},
        {"0e100", "0"},
        {"0.00001", "0.00001"},
        {"000000000000000000001.10000000000000000000", "1.1"},
        {"999999999999999999", "999999999999999999"},
        {"-9999999999999.99999", "-9999999999999.99999"},
    };
    char string[AMOUNT_STRING_SIZE];
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_text(amount_format(parse(text_of(cases[i][0])), string), cases[i][1]);
}

TEST(amount, refuses_what_would_need_rounding_or_guessing)
{
    static const char *const cases[][2] = {
        {"1000000000000000000", "more than 18 digits"},
        {"10000000000000.00001", "more than 18 digits"},
        {"1e18", "more than 18 digits"},
        {"0.000001", "more than 5 decimal places"},
        {"1e-6", "more than 5 decimal places"},
        {"", "not a decimal"},
        {".", "not a decimal"},
        {"1,000", "not a decimal"},
        {"1.2.3", "not a decimal"},
        {"1e", "not a decimal"},
        {"1e+-2", "not a decimal"},
        {"--1", "not a decimal"},
        {"NaN", "not a decimal"},
        {"1e101", "not a decimal"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct amount amount;
        struct error error;
        ck_assert_msg(!amount_parse(text_of(cases[i][0]), &amount, &error), "%s", cases[i][0]);
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(amount, units_add_exactly)
{
    ck_assert(amount_to_units(parse(TEXT("0.1"))) + amount_to_units(parse(TEXT("0.2"))) ==
              amount_to_units(parse(TEXT("0.3"))));
    ck_assert(amount_to_units(parse(TEXT("999999999999999999"))) ==
              (amount_units)999999999999999999 * AMOUNT_UNITS_PER_WHOLE);
}

TEST(amount, formatting_loses_nothing)
{
    struct random random = {8};
    for (int i = 0; i < 2000; i++) {
        int64_t bound = INT64_C(999999999999999999) >> random_between(&random, 0, 58);
        struct amount amount = {random_between(&random, -bound, bound),
                                (int32_t)random_between(&random, 0, AMOUNT_SCALE_MAX)};
        char string[AMOUNT_STRING_SIZE];
        ck_assert(amount_to_units(parse(amount_format(amount, string))) == amount_to_units(amount));
    }
}

TEST(amount, values_past_the_limits_are_invalid)
{
    ck_assert(!amount_is_valid((struct amount){INT64_C(1000000000000000000), 0}));
    ck_assert(!amount_is_valid((struct amount){INT64_C(-1000000000000000000), 0}));
    ck_assert(!amount_is_valid((struct amount){1, AMOUNT_SCALE_MAX + 1}));
    ck_assert(!amount_is_valid((struct amount){1, -1}));
}
