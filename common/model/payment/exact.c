#include "common/model/payment/exact.h"

#include "common/base/array.h"

#define DOUBLE_WHOLE_MAX ((amount_units)1 << 53)

enum {
    WIDE_LIMBS = sizeof(struct wide) / sizeof(uint64_t),
    PRODUCT_LIMBS = EXACT_FACTORS_MAX * WIDE_LIMBS,
};

struct product {
    uint64_t limbs[PRODUCT_LIMBS]; /* the lowest first */
};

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

struct wide wide_times(struct wide value, uint64_t factor)
{
    struct wide product = multiply(value.low, factor);
    product.high += value.high * factor;
    return product;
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

static struct product product_times(const struct product *product, struct wide factor)
{
    const uint64_t limbs[WIDE_LIMBS] = {(uint64_t)factor.low, (uint64_t)(factor.low >> 64),
                                        (uint64_t)factor.high, (uint64_t)(factor.high >> 64)};
    struct product result = {0};
    for (size_t i = 0; i < WIDE_LIMBS; i++) {
        unsigned __int128 carry = 0;
        for (size_t j = 0; limbs[i] != 0 && i + j < PRODUCT_LIMBS; j++, carry >>= 64) {
            carry += (unsigned __int128)limbs[i] * product->limbs[j] + result.limbs[i + j];
            result.limbs[i + j] = (uint64_t)carry;
        }
    }
    return result;
}

int exact_compare_products(const struct wide *left, const struct wide *right, size_t count)
{
    ASSERT(count <= EXACT_FACTORS_MAX);
    struct product first = {{1}}, second = {{1}};
    for (size_t i = 0; i < count; i++) {
        first = product_times(&first, left[i]);
        second = product_times(&second, right[i]);
    }
    size_t top = PRODUCT_LIMBS - 1;
    while (top > 0 && first.limbs[top] == second.limbs[top])
        top--;
    return COMPARE(first.limbs[top], second.limbs[top]);
}
