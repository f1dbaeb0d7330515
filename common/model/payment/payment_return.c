#include "common/model/payment/payment_return.h"

#include "common/model/payment/exact.h"

static bool share_currency(const struct money *a, const struct money *b)
{
    return a->currency.size > 0 && text_equal(a->currency, b->currency);
}

/* The part of `whole` that `part` is of `of`, and no more than all of it. */
static struct amount in_proportion(struct amount whole, struct amount part, struct amount of)
{
    amount_units numerator = amount_to_units(part), denominator = amount_to_units(of);
    if (numerator >= denominator)
        return whole;
    if (amount_to_units(whole) == denominator)
        return part;
    for (; denominator > INT64_MAX; denominator /= 10)
        numerator /= 10;
    return amount_of_units(exact_share(amount_to_units(whole), numerator, denominator));
}

bool payment_return_amount(const struct transfer *paid, const struct transfer *stated,
                           struct amount *returned)
{
    const struct money *money = transfer_money(paid);
    if (transfer_money(stated)->currency.size == 0)
        *returned = money->amount;
    else if (share_currency(&stated->instructed, money))
        *returned = stated->instructed.amount;
    else if (share_currency(&stated->settled, &paid->settled))
        *returned = in_proportion(money->amount, stated->settled.amount, paid->settled.amount);
    else if (share_currency(&stated->settled, money))
        *returned = stated->settled.amount;
    else
        return false;
    return true;
}
