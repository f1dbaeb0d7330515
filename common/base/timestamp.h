/* Instants as milliseconds since 1970 UTC, to and from ISO 8601. Years run from 1 to 9999. */
#pragma once

#include "common/base/text.h"

#define SECOND_MS INT64_C(1000)
#define MINUTE_MS (60 * SECOND_MS)
#define HOUR_MS (60 * MINUTE_MS)
#define DAY_MS (24 * HOUR_MS)

#define TIMESTAMP_MIN_MS INT64_C(-62135596800000)
#define TIMESTAMP_MAX_MS INT64_C(253402300799999)

enum {
    TIMESTAMP_STRING_SIZE = 25
};

struct date {
    int year;
    int month; /* from 1 */
    int day;   /* from 1 */
};

/*
 * Reads 2026-01-05T10:00:00.000+07:00. The zone (then UTC), the fraction, the seconds or the whole
 * time of day may be left out, and a space may stand for the T. Digits past the millisecond are
 * dropped. A date that does not exist is refused.
 */
bool timestamp_parse(struct text text, int64_t *time_ms);
/* The same, and says whether the text names its zone. */
bool timestamp_parse_zoned(struct text text, int64_t *time_ms, bool *has_zone);
/* A zone alone: Z, +07:00, +0700 or +07. */
bool timestamp_parse_offset(struct text text, int64_t *offset_ms);

/* As 2026-01-05T03:00:00.000Z, clamped to the years above. Returns a view of `string`. */
struct text timestamp_format(int64_t time_ms, char string[TIMESTAMP_STRING_SIZE]);

/* Midnight UTC of a date; false if there is no such date. */
bool timestamp_from_date(struct date date, int64_t *time_ms);
struct date timestamp_date(int64_t time_ms);

/* Reads 250ms, 1.5s, 5m, 12h or 90d. A bare number is seconds. */
bool duration_parse(struct text text, int64_t *duration_ms);
