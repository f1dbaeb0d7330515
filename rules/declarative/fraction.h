/* Exact arithmetic for definitions, so that 0.1 + 0.2 is 0.3 and an average loses nothing. */
#pragma once

#include "common/model/payment/quantity.h"

#define OPERATORS "Add|Subtract|Multiply|Divide|Min|Max"
enum operator_kind {
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_MIN,
    OPERATOR_MAX,
};

static inline struct fraction fraction_whole(amount_units value)
{
    return (struct fraction){value, 1};
}

static inline struct fraction fraction_of_units(amount_units units)
{
    return (struct fraction){units, AMOUNT_UNITS_PER_WHOLE};
}

/* False if the result outgrows 127 bits. A divisor must not be 0. */
MUST_USE bool fraction_apply(enum operator_kind kind, struct fraction a, struct fraction b,
                             struct fraction *result);
