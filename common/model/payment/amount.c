#include "common/model/payment/amount.h"

enum {
    EXPONENT_MAX = 100,
    QUOTED_BYTES_MAX = 40,
};

#define DIGITS_LIMIT INT64_C(1000000000000000000)

/* digits * 10^exponent. Zeros go into the exponent until a later digit needs them. */
struct decimal {
    int64_t digits;
    int64_t exponent;
    bool overflow;
};

static inline void scale_up(struct decimal *decimal, int64_t places)
{
    for (; places > 0 && decimal->digits != 0 && !decimal->overflow; places--) {
        decimal->overflow = decimal->digits >= DIGITS_LIMIT / 10;
        if (!decimal->overflow)
            decimal->digits *= 10;
    }
}

static bool take_mantissa(struct text *rest, struct decimal *decimal)
{
    int64_t zeros = 0, places = 0;
    bool any_digit = false, after_point = false;
    size_t i = 0;
    for (; i < rest->size; i++) {
        char c = rest->data[i];
        if (c == '.' && !after_point) {
            after_point = true;
            continue;
        }
        if (c < '0' || c > '9')
            break;
        any_digit = true;
        places += after_point;
        zeros++;
        if (c != '0' && !decimal->overflow) {
            scale_up(decimal, zeros);
            decimal->digits += c - '0';
            zeros = 0;
        }
    }
    *rest = text_from(*rest, i);
    decimal->exponent = zeros - places;
    return any_digit;
}

static bool read_exponent(struct text text, int64_t *exponent)
{
    *exponent = 0;
    if (text.size == 0)
        return true;
    if (text.data[0] != 'e' && text.data[0] != 'E')
        return false;
    bool plus = text.size > 2 && text.data[1] == '+' && text.data[2] != '-';
    return text_to_integer(text_from(text, plus ? 2 : 1), exponent) && *exponent >= -EXPONENT_MAX &&
           *exponent <= EXPONENT_MAX;
}

bool amount_parse(struct text text, struct amount *amount, struct error *error)
{
    struct text quoted = text_clip(text, QUOTED_BYTES_MAX);
    bool negative = text_starts_with(text, TEXT("-"));
    text = text_from(text, negative || text_starts_with(text, TEXT("+")));

    struct decimal decimal = {0};
    int64_t exponent;
    if (!take_mantissa(&text, &decimal) || !read_exponent(text, &exponent))
        return FAIL(error, "\"%.*s\" is not a decimal number", TEXT_ARG(quoted));
    exponent = decimal.digits == 0 ? 0 : exponent + decimal.exponent;
    scale_up(&decimal, exponent);
    if (decimal.overflow)
        return FAIL(error, "%.*s has more than %d digits", TEXT_ARG(quoted), AMOUNT_DIGITS_MAX);
    if (exponent < -AMOUNT_SCALE_MAX)
        return FAIL(error, "%.*s has more than %d decimal places", TEXT_ARG(quoted),
                    AMOUNT_SCALE_MAX);
    amount->digits = negative ? -decimal.digits : decimal.digits;
    amount->scale = exponent < 0 ? (int32_t)-exponent : 0;
    return true;
}

bool amount_is_valid(struct amount amount)
{
    return amount.digits > -DIGITS_LIMIT && amount.digits < DIGITS_LIMIT && amount.scale >= 0 &&
           amount.scale <= AMOUNT_SCALE_MAX;
}

amount_units amount_to_units(struct amount amount)
{
    static const int32_t factors[AMOUNT_SCALE_MAX + 1] = {100000, 10000, 1000, 100, 10, 1};
    return (amount_units)amount.digits * factors[amount.scale];
}

struct text amount_format(struct amount amount, char string[AMOUNT_STRING_SIZE])
{
    ASSERT(amount_is_valid(amount));
    char *end = string + AMOUNT_STRING_SIZE - 1;
    char *start = end;
    *end = '\0';
    int64_t rest = amount.digits < 0 ? -amount.digits : amount.digits;
    for (int32_t place = 0; rest > 0 || place <= amount.scale; place++, rest /= 10) {
        if (place > 0 && place == amount.scale)
            *--start = '.';
        *--start = (char)('0' + rest % 10);
    }
    if (amount.digits < 0)
        *--start = '-';
    return (struct text){start, (size_t)(end - start)};
}

struct amount amount_of_units(amount_units units)
{
    const amount_units limit = INT64_C(1000000000000000000);
    int32_t scale = AMOUNT_SCALE_MAX;
    for (; scale > 0 && (units % 10 == 0 || units >= limit || units <= -limit); scale--)
        units /= 10;
    return (struct amount){(int64_t)units, scale};
}
