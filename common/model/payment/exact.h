/* Arithmetic on amounts and counts that rounds once, at the very end, or not at all. */
#pragma once

#include "common/model/payment/amount.h"

#define BILLION INT64_C(1000000000)

/* An unsigned 256-bit number: room for any sum of squared amounts. */
struct wide {
    unsigned __int128 low;
    unsigned __int128 high;
};

static inline amount_units exact_magnitude(amount_units value)
{
    return value < 0 ? -value : value;
}

static inline struct wide wide_add(struct wide a, struct wide b)
{
    unsigned __int128 low = a.low + b.low;
    return (struct wide){low, a.high + b.high + (low < a.low)};
}

/* Of the magnitude. */
static inline struct wide wide_of(amount_units value)
{
    return (struct wide){(unsigned __int128)exact_magnitude(value), 0};
}

struct wide wide_square(amount_units value);
/* The product must fit. */
struct wide wide_times(struct wide value, uint64_t factor);

amount_units exact_common_divisor(amount_units a, amount_units b);

/* The double nearest to the quotient, so that 110 / 100 equals a band's limit of 1.1. */
double exact_ratio(amount_units dividend, amount_units divisor);

/* floor(value * numerator / denominator), if numerator * denominator fits. */
amount_units exact_share(amount_units value, amount_units numerator, amount_units denominator);

enum {
    EXACT_FACTORS_MAX = 4
};

/* Compares two products, each of `count` factors: -1, 0 or 1. */
int exact_compare_products(const struct wide *left, const struct wide *right, size_t count);
