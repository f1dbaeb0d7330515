/*
 * Numbers and times as spreadsheets spell them, rewritten as messages do. What could mean two
 * things is refused, with the flag that settles it. Results live in `arena` or are the input.
 */
#pragma once

#include "common/base/arena.h"

enum decimal_mark {
    DECIMAL_UNKNOWN,
    DECIMAL_POINT,
    DECIMAL_COMMA
};
enum date_order {
    DATE_ORDER_UNKNOWN,
    DATE_ORDER_DAY_FIRST,
    DATE_ORDER_MONTH_FIRST
};

/* 1.234,50 becomes 1234.50. */
MUST_USE bool spelling_amount(struct text *text, enum decimal_mark mark, struct arena *arena,
                              struct error *error);

/* For a latitude or a rate, where a lone comma is the decimal mark. Other text stays as it is. */
struct text spelling_fraction(struct text text, struct arena *arena);

/* 31/01/2026 2:30 PM becomes 2026-01-31T14:30:00. ISO 8601 stays as it is. */
MUST_USE bool spelling_time(struct text *text, enum date_order order, struct arena *arena,
                            struct error *error);

/* As 1984-05-06. Its century is never assumed. */
MUST_USE bool spelling_birth_date(struct text *text, enum date_order order, struct arena *arena,
                                  struct error *error);

/* Whether a spreadsheet has dropped digits to write it: 1.23457E+11. */
bool spelling_is_rounded(struct text text);

/* Takes off the no-break spaces too. */
struct text spelling_trim(struct text text);
