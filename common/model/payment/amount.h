/* Exact decimal amounts, to ISO 20022's limits: 18 digits, of which 5 may follow the point. */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"

enum {
    AMOUNT_DIGITS_MAX = 18,
    AMOUNT_SCALE_MAX = 5,
    AMOUNT_UNITS_PER_WHOLE = 100000,
    AMOUNT_STRING_SIZE = 24,
};

/* digits / 10^scale, with no trailing zero after the point. */
struct amount {
    int64_t digits;
    int32_t scale;
};

/* Hundred-thousandths. The largest amount is below 2^77, so sums have room to spare. */
typedef __int128 amount_units;

/* Reads 940.50, -3, .5 or 1.2E3. Anything that would need rounding is refused. */
MUST_USE bool amount_parse(struct text text, struct amount *amount, struct error *error);
bool amount_is_valid(struct amount amount);
amount_units amount_to_units(struct amount amount);
/* Drops the places that do not fit. The units are no more than those of a valid amount. */
struct amount amount_of_units(amount_units units);

/* As 940.5. Returns a view of `string`. */
struct text amount_format(struct amount amount, char string[AMOUNT_STRING_SIZE]);
