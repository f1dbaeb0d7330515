/*
 * What a rule measures, and the limits that it is set against: a double to report, and the exact
 * value to compare by, where there is one.
 */
#pragma once

#include "common/model/payment/exact.h"

#include <math.h>

struct fraction {
    amount_units numerator;
    amount_units denominator; /* above 0 */
};

struct quantity {
    double rounded;
    struct fraction exact; /* zeroed where the double is all that is known */
};

/* Exact if it is a whole number, as counts and times are. */
struct quantity quantity_of_double(double value);
/* The divisor may be negative, but not 0. */
struct quantity quantity_of_ratio(amount_units dividend, amount_units divisor);
/* A decimal such as 1.5e3 and its double. Exact if 38 digits can write it without an exponent. */
struct quantity quantity_of_decimal(struct text decimal, double rounded);

/* Whether two doubles are too close for their order to be that of the values they round. */
static inline bool quantity_is_close(double a, double b)
{
    return fabs(a - b) <= 0x1p-40 * fabs(a);
}

/* -1, 0 or 1. */
int quantity_compare(const struct quantity *a, const struct quantity *b);
