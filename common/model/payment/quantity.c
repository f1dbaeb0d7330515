#include "common/model/payment/quantity.h"

#include "common/base/array.h"

enum {
    EXPONENT_MAX = 1000
};

struct quantity quantity_of_double(double value)
{
    bool is_whole = fabs(value) <= 0x1p53 && value == (double)(int64_t)value;
    return (struct quantity){value, {is_whole ? (int64_t)value : 0, is_whole}};
}

struct quantity quantity_of_ratio(amount_units dividend, amount_units divisor)
{
    struct fraction exact = {divisor < 0 ? -dividend : dividend, exact_magnitude(divisor)};
    return (struct quantity){exact_ratio(dividend, divisor), exact};
}

static bool append_zeros(amount_units *value, int64_t count)
{
    for (; count > 0; count--) {
        if (__builtin_mul_overflow(*value, 10, value))
            return false;
    }
    return true;
}

static bool read_decimal(struct text text, struct fraction *value)
{
    /* Zeros are held back until a later digit needs them. */
    int64_t zeros = 0, places = 0, exponent = 0;
    bool is_after_point = false;
    *value = (struct fraction){0, 1};
    size_t i = 0;
    for (; i < text.size && text.data[i] != 'e' && text.data[i] != 'E'; i++) {
        int digit = text.data[i] - '0';
        is_after_point |= text.data[i] == '.';
        if (digit < 0 || digit > 9)
            continue;
        places += is_after_point;
        zeros++;
        if (digit == 0)
            continue;
        if (!append_zeros(&value->numerator, zeros) ||
            __builtin_add_overflow(value->numerator, digit, &value->numerator))
            return false;
        zeros = 0;
    }
    struct text power = text_from(text, i + 1);
    power = text_from(power, text_starts_with(power, TEXT("+")));
    if (power.size > 0 &&
        (!text_to_integer(power, &exponent) || exponent < -EXPONENT_MAX || exponent > EXPONENT_MAX))
        return false;
    exponent += zeros - places;
    if (text_starts_with(text, TEXT("-")))
        value->numerator = -value->numerator;
    return append_zeros(&value->numerator, exponent) &&
           append_zeros(&value->denominator, -exponent);
}

struct quantity quantity_of_decimal(struct text decimal, double rounded)
{
    struct fraction exact;
    return (struct quantity){rounded, read_decimal(decimal, &exact) ? exact : (struct fraction){0}};
}

int quantity_compare(const struct quantity *a, const struct quantity *b)
{
    const struct fraction *first = &a->exact, *second = &b->exact;
    if (!quantity_is_close(a->rounded, b->rounded) || first->denominator == 0 ||
        second->denominator == 0)
        return COMPARE(a->rounded, b->rounded);
    if (first->denominator == second->denominator)
        return COMPARE(first->numerator, second->numerator);
    /* Being close, they have one sign. */
    const struct wide left[] = {wide_of(first->numerator), wide_of(second->denominator)};
    const struct wide right[] = {wide_of(second->numerator), wide_of(first->denominator)};
    return COMPARE(first->numerator, 0) * exact_compare_products(left, right, COUNT_OF(left));
}
