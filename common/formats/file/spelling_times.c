#include "common/base/memory.h"
#include "common/base/timestamp.h"
#include "common/formats/file/spelling.h"
#include "common/model/payment/amount.h"

#include <ctype.h>
#include <inttypes.h>

enum {
    MONTHS = 12,
    HALF_DAY_HOURS = 12,
    HOUR_MINUTES = 60,
    DATE_BYTES = sizeof "1984-05-06" - 1,
    YEAR_DIGITS = 4,
    COMPACT_DATE_DIGITS = 8,
    EPOCH_SECOND_DIGITS = 10,
    EPOCH_MILLISECOND_DIGITS = 13,
    ABBREVIATION_LETTERS = 3,
    CENTURY = 2000,
    SHORT_YEAR_PIVOT = 69, /* as POSIX has it: from 69 on, the century before */
};

#define NOT_A_TIME "is not a date or time such as 2026-01-31 14:30:00"

static const char *const month_names[] = {"January",   "February", "March",    "April",
                                          "May",       "June",     "July",     "August",
                                          "September", "October",  "November", "December"};
static const char *const day_names[] = {"Monday", "Tuesday",  "Wednesday", "Thursday",
                                        "Friday", "Saturday", "Sunday"};

/* One of the three parts of a date. */
struct piece {
    int value;
    size_t digits; /* 0 for the name of a month */
};

struct written_date {
    struct piece pieces[3];
    bool is_dotted;
};

static struct text take_while(struct text *rest, int (*is_wanted)(int), size_t limit)
{
    struct text run = {rest->data, 0};
    while (run.size < MIN(rest->size, limit) && is_wanted((unsigned char)rest->data[run.size]))
        run.size++;
    *rest = text_from(*rest, run.size);
    return run;
}

static bool take_one_of(struct text *rest, const char *choices)
{
    if (rest->size == 0 || rest->data[0] == '\0' || !strchr(choices, rest->data[0]))
        return false;
    *rest = text_from(*rest, 1);
    return true;
}

static bool take_word(struct text *rest, const char *word)
{
    struct text wanted = text_of(word);
    if (!text_equal_ignoring_case(text_clip(*rest, wanted.size), wanted))
        return false;
    *rest = text_from(*rest, wanted.size);
    return true;
}

static void skip_gap(struct text *rest, const char *marks)
{
    while (take_one_of(rest, marks) || take_word(rest, "\u00A0") || take_word(rest, "\u202F"))
        continue;
}

static struct piece take_number(struct text *rest, size_t digits_max)
{
    struct text digits = take_while(rest, isdigit, digits_max);
    int64_t value = 0;
    text_to_integer(digits, &value);
    return (struct piece){(int)value, digits.size};
}

/* The place, from 1, of the name that comes next, whole or shortened; else 0. */
static int take_name(struct text *rest, const char *const *names, int count)
{
    struct text after = *rest;
    struct text word = take_while(&after, isalpha, SIZE_MAX);
    for (int i = 0; i < count && word.size >= ABBREVIATION_LETTERS; i++) {
        if (text_equal_ignoring_case(word, text_clip(text_of(names[i]), word.size))) {
            *rest = after;
            return i + 1;
        }
    }
    return 0;
}

static bool take_written_date(struct text *rest, struct written_date *date)
{
    struct text ahead = *rest;
    if (take_while(&ahead, isdigit, SIZE_MAX).size >= COMPACT_DATE_DIGITS) {
        for (size_t i = 0; i < COUNT_OF(date->pieces); i++)
            date->pieces[i] = take_number(rest, i == 0 ? YEAR_DIGITS : 2);
        return true;
    }
    take_name(rest, day_names, COUNT_OF(day_names));
    for (size_t i = 0; i < COUNT_OF(date->pieces); i++) {
        date->is_dotted = text_starts_with(*rest, TEXT("."));
        skip_gap(rest, " ,./-");
        int month = take_name(rest, month_names, MONTHS);
        date->pieces[i] = month ? (struct piece){month, 0} : take_number(rest, YEAR_DIGITS);
        if (!month && (date->pieces[i].digits == 0 || take_number(rest, 1).digits > 0))
            return false;
        if (!take_word(rest, "st") && !take_word(rest, "nd") && !take_word(rest, "rd"))
            take_word(rest, "th");
    }
    return true;
}

static bool settle_order(const struct written_date *written, enum date_order *order,
                         struct error *error)
{
    struct piece first = written->pieces[0], second = written->pieces[1];
    if (first.digits == 0 || second.digits == 0)
        *order = first.digits == 0 ? DATE_ORDER_MONTH_FIRST : DATE_ORDER_DAY_FIRST;
    else if (*order != DATE_ORDER_UNKNOWN)
        return true;
    else if (written->is_dotted || first.value > MONTHS || first.value == second.value)
        *order = DATE_ORDER_DAY_FIRST;
    else if (second.value > MONTHS)
        *order = DATE_ORDER_MONTH_FIRST;
    else
        return FAIL(error, "can have the day or the month first: say which with --date-order dmy "
                           "or --date-order mdy");
    return true;
}

static bool take_date(struct text *rest, enum date_order order, bool needs_century,
                      struct date *date, struct error *error)
{
    struct written_date written = {0};
    const struct piece *pieces = written.pieces;
    if (!take_written_date(rest, &written) || pieces[2].digits == 0)
        return FAIL(error, NOT_A_TIME);
    if (pieces[0].digits == YEAR_DIGITS) {
        *date = (struct date){pieces[0].value, pieces[1].value, pieces[2].value};
        return true;
    }
    int year = pieces[2].value;
    if (pieces[2].digits != YEAR_DIGITS) {
        if (pieces[2].digits != 2 || needs_century)
            return FAIL(error, "needs a year of four digits");
        if (order == DATE_ORDER_UNKNOWN)
            return FAIL(error, "has no year of four digits: if the year is last, say so with "
                               "--date-order dmy or --date-order mdy");
        year += year < SHORT_YEAR_PIVOT ? CENTURY : CENTURY - 100;
    }
    if (!settle_order(&written, &order, error))
        return false;
    bool is_day_first = order == DATE_ORDER_DAY_FIRST;
    *date = (struct date){year, pieces[is_day_first].value, pieces[!is_day_first].value};
    return true;
}

/* As T14:30:00.5+07:00, unchecked; empty if the text is no time of day. */
static struct text read_time_of_day(struct text rest, struct arena *arena)
{
    struct piece hour = take_number(&rest, 2);
    take_one_of(&rest, ":.");
    struct piece minute = take_number(&rest, 2);
    take_one_of(&rest, ":.");
    struct piece second = take_number(&rest, 2);
    struct text fraction = {0};
    if (take_one_of(&rest, ".,"))
        fraction = take_while(&rest, isdigit, SIZE_MAX);
    skip_gap(&rest, " ");
    bool is_afternoon = take_word(&rest, "PM") || take_word(&rest, "p.m.");
    if (is_afternoon || take_word(&rest, "AM") || take_word(&rest, "a.m.")) {
        if (hour.value < 1 || hour.value > HALF_DAY_HOURS)
            return (struct text){0};
        hour.value = hour.value % HALF_DAY_HOURS + (is_afternoon ? HALF_DAY_HOURS : 0);
    }
    skip_gap(&rest, " ");
    if (take_word(&rest, "UTC") || take_word(&rest, "GMT"))
        rest = text_or(rest, TEXT("Z"));
    if (hour.digits == 0 || minute.digits != 2 || second.digits == 1 ||
        (rest.size > 0 && !strchr("Zz+-", rest.data[0])))
        return (struct text){0};
    return arena_format(arena, "T%02d:%02d:%02d%s%.*s%.*s", hour.value, minute.value, second.value,
                        fraction.size > 0 ? "." : "", TEXT_ARG(fraction), TEXT_ARG(rest));
}

static bool respell(struct text *text, enum date_order order, bool needs_century,
                    struct arena *arena, struct error *error)
{
    int64_t time_ms;
    if (timestamp_parse(*text, &time_ms))
        return true;
    struct text rest = *text;
    struct date date;
    if (!take_date(&rest, order, needs_century, &date, error))
        return false;
    if (!timestamp_from_date(date, &time_ms))
        return FAIL(error, "is not a date: there is no day %d of month %d in %d", date.day,
                    date.month, date.year);
    skip_gap(&rest, " ,T");
    struct text of_day = rest.size > 0 ? read_time_of_day(rest, arena) : rest;
    struct text iso = arena_format(arena, "%04d-%02d-%02d%.*s", date.year, date.month, date.day,
                                   TEXT_ARG(of_day));
    if ((rest.size > 0 && of_day.size == 0) || !timestamp_parse(iso, &time_ms))
        return FAIL(error, NOT_A_TIME);
    *text = iso;
    return true;
}

bool spelling_time(struct text *text, enum date_order order, struct arena *arena,
                   struct error *error)
{
    int64_t count;
    /* With a 1 first, these are 2001 to 2033; with a 2, they could be 2026013114, a date. */
    if ((text->size == EPOCH_SECOND_DIGITS || text->size == EPOCH_MILLISECOND_DIGITS) &&
        text->data[0] == '1' && text_to_integer(*text, &count)) {
        char string[TIMESTAMP_STRING_SIZE];
        int64_t time_ms = text->size == EPOCH_SECOND_DIGITS ? count * SECOND_MS : count;
        *text = arena_copy(arena, timestamp_format(time_ms, string));
        return true;
    }
    if (text->size < COMPACT_DATE_DIGITS && text_to_integer(*text, &count))
        return FAIL(error,
                    NOT_A_TIME ": if it counts steps, give their length, as in --time-step 1h");
    return respell(text, order, false, arena, error);
}

bool spelling_steps(struct text *text, int64_t step_ms, struct arena *arena, struct error *error)
{
    struct amount steps;
    if (!amount_parse(spelling_fraction(*text, arena), &steps, error) || steps.digits < 0)
        return FAIL(error, "is not a count of steps, as --time-step says it is");
    amount_units units = amount_to_units(steps);
    if (units > (amount_units)TIMESTAMP_MAX_MS * AMOUNT_UNITS_PER_WHOLE / step_ms)
        return FAIL(error, "is so many steps that they pass the year 9999");
    char string[TIMESTAMP_STRING_SIZE];
    int64_t time_ms = (int64_t)(units * step_ms / AMOUNT_UNITS_PER_WHOLE);
    *text = arena_copy(arena, timestamp_format(time_ms, string));
    return true;
}

struct text spelling_in_zone(struct text time, const struct time_zone *zone, struct arena *arena)
{
    int64_t local_ms;
    bool has_zone;
    if (!timestamp_parse_zoned(time, &local_ms, &has_zone) || has_zone)
        return time;
    int64_t instant_ms = time_zone_instant_ms(zone, local_ms), offset_ms = local_ms - instant_ms;
    char string[TIMESTAMP_STRING_SIZE];
    int minutes = (int)(imaxabs(offset_ms) / MINUTE_MS);
    struct text zoned = arena_format(
        arena, "%.*s%s%c%02d:%02d", TEXT_ARG(time), time.size == DATE_BYTES ? "T00:00:00" : "",
        offset_ms < 0 ? '-' : '+', minutes / HOUR_MINUTES, minutes % HOUR_MINUTES);
    /* Before standard time, offsets had seconds. */
    int64_t read_ms;
    return timestamp_parse(zoned, &read_ms) && read_ms == instant_ms
               ? zoned
               : arena_copy(arena, timestamp_format(instant_ms, string));
}

bool spelling_birth_date(struct text *text, enum date_order order, struct arena *arena,
                         struct error *error)
{
    if (!respell(text, order, true, arena, error))
        return false;
    *text = text_clip(*text, DATE_BYTES);
    return true;
}
