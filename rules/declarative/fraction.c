#include "rules/declarative/fraction.h"

/* The lowest number is refused too, as it has no magnitude. */
static bool has_magnitude(amount_units value)
{
    amount_units negated;
    return !__builtin_sub_overflow(0, value, &negated);
}

static struct fraction reduce(struct fraction value)
{
    amount_units common = exact_common_divisor(value.numerator, value.denominator);
    if (value.denominator < 0)
        common = -common;
    return (struct fraction){value.numerator / common, value.denominator / common};
}

static bool multiply(struct fraction a, struct fraction b, struct fraction *product)
{
    struct fraction first = reduce((struct fraction){a.numerator, b.denominator});
    struct fraction second = reduce((struct fraction){b.numerator, a.denominator});
    return !__builtin_mul_overflow(first.numerator, second.numerator, &product->numerator) &&
           !__builtin_mul_overflow(first.denominator, second.denominator, &product->denominator) &&
           has_magnitude(product->numerator);
}

static bool add(struct fraction a, struct fraction b, struct fraction *sum)
{
    amount_units common = exact_common_divisor(a.denominator, b.denominator);
    amount_units first, second;
    return !__builtin_mul_overflow(a.numerator, b.denominator / common, &first) &&
           !__builtin_mul_overflow(b.numerator, a.denominator / common, &second) &&
           !__builtin_add_overflow(first, second, &sum->numerator) &&
           !__builtin_mul_overflow(a.denominator, b.denominator / common, &sum->denominator) &&
           has_magnitude(sum->numerator);
}

bool fraction_apply(enum operator_kind kind, struct fraction a, struct fraction b,
                    struct fraction *result)
{
    a = reduce(a);
    b = reduce(b);
    struct fraction negated = {-b.numerator, b.denominator};
    switch (kind) {
    case OPERATOR_ADD:
        return add(a, b, result);
    case OPERATOR_SUBTRACT:
        return add(a, negated, result);
    case OPERATOR_MULTIPLY:
        return multiply(a, b, result);
    case OPERATOR_DIVIDE:
        ASSERT(b.numerator != 0);
        return multiply(a, (struct fraction){b.denominator, b.numerator}, result);
    case OPERATOR_MIN:
    case OPERATOR_MAX:
        if (!add(a, negated, result))
            return false;
        *result = (result->numerator < 0) == (kind == OPERATOR_MIN) ? a : b;
        return true;
    }
    UNREACHABLE();
}
