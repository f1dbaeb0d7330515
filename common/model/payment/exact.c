#include "common/model/payment/exact.h"

#include <math.h>

#define DOUBLE_WHOLE_MAX ((amount_units)1 << 53)

static struct wide multiply(unsigned __int128 a, unsigned __int128 b)
{
    unsigned __int128 a_low = (uint64_t)a, a_high = a >> 64;
    unsigned __int128 b_low = (uint64_t)b, b_high = b >> 64;
    unsigned __int128 first = a_low * b_high, second = a_high * b_low;
    struct wide product = {a_low * b_low, a_high * b_high};
    product = wide_add(product, (struct wide){first << 64, first >> 64});
    return wide_add(product, (struct wide){second << 64, second >> 64});
}

struct wide wide_square(amount_units value)
{
    unsigned __int128 magnitude = (unsigned __int128)exact_magnitude(value);
    return multiply(magnitude, magnitude);
}

amount_units exact_common_divisor(amount_units a, amount_units b)
{
    while (b != 0) {
        amount_units remainder = a % b;
        a = b;
        b = remainder;
    }
    return exact_magnitude(a);
}

double exact_ratio(amount_units dividend, amount_units divisor)
{
    ASSERT(divisor != 0);
    if (exact_magnitude(dividend) > DOUBLE_WHOLE_MAX ||
        exact_magnitude(divisor) > DOUBLE_WHOLE_MAX) {
        amount_units common = exact_common_divisor(dividend, divisor);
        dividend /= common;
        divisor /= common;
    }
    return (double)dividend / (double)divisor;
}

amount_units exact_share(amount_units value, amount_units numerator, amount_units denominator)
{
    amount_units rest = value % denominator * numerator;
    return value / denominator * numerator + rest / denominator - (rest % denominator < 0);
}

bool exact_standard_score(const struct population *population, amount_units value, double *score)
{
    /* count * squares - sum^2 is (count * deviation)^2, and a whole number. */
    uint64_t count = (uint64_t)population->count;
    struct wide scaled = multiply(population->squares.low, count);
    scaled.high += population->squares.high * count;
    struct wide square = wide_square(population->sum);
    struct wide spread = {scaled.low - square.low,
                          scaled.high - square.high - (scaled.low < square.low)};
    if (spread.low == 0 && spread.high == 0)
        return false;

    long double root = sqrtl((long double)spread.high * 0x1p128L + (long double)spread.low);
    *score = (double)((long double)(value * population->count - population->sum) / root);
    return true;
}
