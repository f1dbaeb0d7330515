#include "common/formats/file/spelling.h"
#include "common/model/payment/amount.h"

#include <ctype.h>
#include <inttypes.h>

enum {
    GROUP_DIGITS = 3,
    LAKH_DIGITS = 2,          /* 12,34,567 */
    ROUNDED_EXPONENT_MIN = 8, /* spreadsheets write shorter numbers out */
};

#define NO_BREAK_SPACE TEXT("\u00A0")
#define NARROW_SPACE TEXT("\u202F")

static bool take(struct text *rest, struct text prefix)
{
    if (!text_starts_with(*rest, prefix))
        return false;
    *rest = text_from(*rest, prefix.size);
    return true;
}

static size_t count_digits(struct text text)
{
    size_t count = 0;
    while (count < text.size && isdigit((unsigned char)text.data[count]))
        count++;
    return count;
}

struct text spelling_trim(struct text text)
{
    text = text_trim(text);
    while (take(&text, NO_BREAK_SPACE))
        text = text_trim(text);
    while (text_ends_with(text, NO_BREAK_SPACE))
        text = text_trim((struct text){text.data, text.size - NO_BREAK_SPACE.size});
    return text;
}

struct text spelling_unquote(struct text text, struct arena *arena)
{
    if (text.size < 2 || text.data[0] != '\'' || text.data[text.size - 1] != '\'')
        return text;
    char *copy = ARENA_ARRAY(arena, char, text.size);
    size_t size = 0;
    for (size_t i = 1; i + 1 < text.size; i++) {
        copy[size++] = text.data[i];
        i += text.data[i] == '\'' && text.data[i + 1] == '\'';
    }
    return spelling_trim((struct text){copy, size});
}

static bool take_separator(struct text *rest, char point)
{
    return take(rest, point == '.' ? TEXT(",") : TEXT(".")) || take(rest, TEXT(" ")) ||
           take(rest, TEXT("'")) || take(rest, TEXT("\u2019")) || take(rest, NO_BREAK_SPACE) ||
           take(rest, NARROW_SPACE);
}

static struct text take_digits(struct text *rest, char **out)
{
    struct text digits = {rest->data, count_digits(*rest)};
    for (size_t i = 0; i < digits.size; i++)
        *(*out)++ = digits.data[i];
    *rest = text_from(*rest, digits.size);
    return digits;
}

static void take_sign(struct text *rest, char **out)
{
    if (take(rest, TEXT("-")) || take(rest, TEXT("\u2212")))
        *(*out)++ = '-';
    else
        take(rest, TEXT("+"));
}

/* The number that the text spells if `point` is its decimal mark; empty if it spells none. */
static struct text read_with(struct text rest, char point, struct arena *arena)
{
    char *start = ARENA_ARRAY(arena, char, rest.size + 1);
    char *out = start;
    take_sign(&rest, &out);
    struct text group = take_digits(&rest, &out);
    bool can_go_on = group.size > 0 && group.size <= GROUP_DIGITS && group.data[0] != '0';
    bool is_grouped = false;
    while (can_go_on && take_separator(&rest, point)) {
        is_grouped = true;
        group = take_digits(&rest, &out);
        can_go_on = group.size == GROUP_DIGITS || group.size == LAKH_DIGITS;
    }
    if (is_grouped && group.size != GROUP_DIGITS)
        return (struct text){0};
    if (take(&rest, (struct text){&point, 1})) {
        *out++ = '.';
        group = text_or(take_digits(&rest, &out), group);
    }
    if (!is_grouped && (take(&rest, TEXT("E")) || take(&rest, TEXT("e")))) {
        *out++ = 'E';
        take_sign(&rest, &out);
        take_digits(&rest, &out);
    }
    return (struct text){start, rest.size == 0 && group.size > 0 ? (size_t)(out - start) : 0};
}

/* Empty unless all that keeps the number from being an amount is its places. */
static struct text round_places(struct text number, struct arena *arena)
{
    struct text mantissa = text_split(&number, 'E');
    int64_t exponent = 0;
    if (number.size > 0 && (!text_to_integer(number, &exponent) || exponent > AMOUNT_DIGITS_MAX))
        return (struct text){0};
    amount_units divisor = 1;
    for (int shift = 1; shift <= AMOUNT_DIGITS_MAX; shift++) {
        divisor *= 10;
        struct amount shifted;
        struct error error;
        if (!amount_parse(
                arena_format(arena, "%.*sE%" PRId64, TEXT_ARG(mantissa), exponent + shift),
                &shifted, &error))
            continue;
        int sign = shifted.digits < 0 ? -1 : 1;
        amount_units exact = sign * amount_to_units(shifted), units = exact / divisor;
        amount_units twice_rest = 2 * (exact % divisor);
        units += twice_rest > divisor || (twice_rest == divisor && units % 2 == 1);
        char digits[AMOUNT_STRING_SIZE];
        return arena_copy(arena, amount_format(amount_of_units(sign * units), digits));
    }
    return (struct text){0};
}

bool spelling_amount(struct text *text, enum decimal_mark mark, bool rounds, struct arena *arena,
                     struct error *error)
{
    struct text none = {0};
    struct text by_point = mark == DECIMAL_COMMA ? none : read_with(*text, '.', arena);
    struct text by_comma = mark == DECIMAL_POINT ? none : read_with(*text, ',', arena);
    if (by_point.size > 0 && by_comma.size > 0 && !text_equal(by_point, by_comma))
        return FAIL(error, "is %.*s with --decimal point but %.*s with --decimal comma: say which",
                    TEXT_ARG(by_point), TEXT_ARG(by_comma));
    struct text number = text_or(by_point, by_comma);
    if (number.size == 0)
        return FAIL(error, "is not a number in digits%s",
                    mark == DECIMAL_POINT   ? " with a decimal point"
                    : mark == DECIMAL_COMMA ? " with a decimal comma"
                                            : "");
    struct amount amount;
    if (!amount_parse(number, &amount, error)) {
        number = round_places(number, arena);
        if (number.size == 0 || !rounds)
            return FAIL_IN(error, "is not an amount%s", number.size > 0 ? " without --round" : "");
    }
    *text = number;
    return true;
}

struct text spelling_fraction(struct text text, struct arena *arena)
{
    return text_or(read_with(text, memchr(text.data, '.', text.size) ? '.' : ',', arena), text);
}

bool spelling_is_rounded(struct text text)
{
    take(&text, TEXT("-"));
    if (count_digits(text) != 1)
        return false;
    text = text_from(text, 1);
    size_t places = take(&text, TEXT(".")) || take(&text, TEXT(",")) ? count_digits(text) : 0;
    text = text_from(text, places);
    int64_t exponent;
    return (take(&text, TEXT("E+")) || take(&text, TEXT("e+"))) &&
           text_to_integer(text, &exponent) && exponent >= ROUNDED_EXPONENT_MIN &&
           exponent > (int64_t)places;
}
