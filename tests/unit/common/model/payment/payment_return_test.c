#include "common/model/payment/payment_return.h"
#include "tests/unit/unit.h"

/* "12.5 EUR", or NULL for none. */
static struct money money_of(const char *written)
{
    struct money money = {.currency = text_of(written)};
    struct error error;
    if (written)
        assert_ok(amount_parse(text_split(&money.currency, ' '), &money.amount, &error), error);
    return money;
}

static struct transfer amounts(const char *instructed, const char *settled)
{
    return (struct transfer){.instructed = money_of(instructed), .settled = money_of(settled)};
}

static void assert_returns(struct transfer paid, struct transfer stated, const char *expected)
{
    struct amount returned;
    char string[AMOUNT_STRING_SIZE];
    ck_assert(payment_return_amount(&paid, &stated, &returned));
    ck_assert(amount_is_valid(returned));
    assert_text(amount_format(returned, string), expected);
}

TEST(payment_return, is_in_the_currency_that_rules_read)
{
    struct transfer paid = amounts("100 USD", "90 EUR");
    assert_returns(paid, amounts(NULL, NULL), "100");
    assert_returns(paid, amounts("40 USD", "1 EUR"), "40");
    assert_returns(paid, amounts(NULL, "40 USD"), "40");
    assert_returns(paid, amounts(NULL, "45 EUR"), "50");
    assert_returns(paid, amounts(NULL, "30 EUR"), "33.33333");
    assert_returns(amounts(NULL, "90 EUR"), amounts(NULL, "0.01 EUR"), "0.01");
    ck_assert(!payment_return_amount(&paid, &(struct transfer){.settled = money_of("1 CHF")},
                                     &(struct amount){0}));
}

TEST(payment_return, of_all_that_was_settled_is_whole_whatever_the_charges)
{
    assert_returns(amounts("100 EUR", "95 EUR"), amounts(NULL, "95 EUR"), "100");
}

TEST(payment_return, of_the_largest_amounts_does_not_overflow)
{
    assert_returns(amounts("999999999999999999 USD", "800000000000000000 EUR"),
                   amounts(NULL, "400000000000000000 EUR"), "499999999999999999");
}
