/*
 * Numbers, times and currencies as exports spell them, rewritten as messages do. What could mean
 * two things is refused, with the flag that settles it. Results live in `arena` or are the input.
 */
#pragma once

#include "common/base/arena.h"
#include "common/base/time_zone.h"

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

/* 1.234,50 becomes 1234.50. If it `rounds`, that is half to even, and only past the fifth place. */
MUST_USE bool spelling_amount(struct text *text, enum decimal_mark mark, bool rounds,
                              struct arena *arena, struct error *error);

/* For a latitude or a rate, where a lone comma is the decimal mark. Other text stays as it is. */
struct text spelling_fraction(struct text text, struct arena *arena);

/* 31/01/2026 2:30 PM becomes 2026-01-31T14:30:00. ISO 8601 stays as it is. */
MUST_USE bool spelling_time(struct text *text, enum date_order order, struct arena *arena,
                            struct error *error);

/* A count of steps, from the start of 1970 in UTC. */
MUST_USE bool spelling_steps(struct text *text, int64_t step_ms, struct arena *arena,
                             struct error *error);

/* Gives an ISO 8601 time that has no offset the zone's, so that any reader takes it alike. */
struct text spelling_in_zone(struct text time, const struct time_zone *zone, struct arena *arena);

/* US Dollar becomes USD. A code, or one word that is no currency's name, stays as it is. */
MUST_USE bool spelling_currency(struct text *text, struct error *error);

/* As 1984-05-06. Its century is never assumed. */
MUST_USE bool spelling_birth_date(struct text *text, enum date_order order, struct arena *arena,
                                  struct error *error);

/* Whether a spreadsheet has dropped digits to write it: 1.23457E+11. */
bool spelling_is_rounded(struct text text);

/* Takes off the no-break spaces too. */
struct text spelling_trim(struct text text);

/* Takes off the apostrophes that some exports quote with: 'O''Neil' becomes O'Neil. */
struct text spelling_unquote(struct text text, struct arena *arena);
