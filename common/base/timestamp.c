#include "common/base/timestamp.h"

#include "common/base/memory.h"

/* The calendar repeats every 400 years. Years start in March here, so that leap days come last. */
enum {
    ERA_DAYS = 146097,
    DAYS_FROM_YEAR_0_TO_1970 = 719468,
};

static inline bool take_char(struct text *rest, const char *choices)
{
    while (rest->size > 0 && *choices && *choices != rest->data[0])
        choices++;
    if (rest->size == 0 || !*choices)
        return false;
    *rest = text_from(*rest, 1);
    return true;
}

static inline bool take_digits(struct text *rest, size_t count, int *value)
{
    *value = 0;
    for (size_t i = 0; i < count; i++) {
        if (i >= rest->size || rest->data[i] < '0' || rest->data[i] > '9')
            return false;
        *value = *value * 10 + (rest->data[i] - '0');
    }
    *rest = text_from(*rest, count);
    return true;
}

/* An optional point and its digits, as thousandths. */
static bool take_fraction(struct text *rest, int *thousandths)
{
    *thousandths = 0;
    if (!take_char(rest, "."))
        return true;
    size_t count = 0;
    for (int digit, place = 100; take_digits(rest, 1, &digit); place /= 10, count++)
        *thousandths += digit * place;
    return count > 0;
}

static bool take_time_of_day(struct text *rest, int64_t *time_ms)
{
    int hour, minute, second = 0, thousandths = 0;
    if (!take_digits(rest, 2, &hour) || !take_char(rest, ":") || !take_digits(rest, 2, &minute))
        return false;
    if (take_char(rest, ":") &&
        !(take_digits(rest, 2, &second) && take_fraction(rest, &thousandths)))
        return false;
    *time_ms = hour * HOUR_MS + minute * MINUTE_MS + second * SECOND_MS + thousandths;
    return minute < 60 && second < 60 && *time_ms <= DAY_MS;
}

static bool take_zone(struct text *rest, int64_t *offset_ms)
{
    if (rest->size == 0 || take_char(rest, "Zz"))
        return true;
    int sign = rest->data[0] == '-' ? -1 : 1;
    int hours, minutes = 0;
    if (!take_char(rest, "+-") || !take_digits(rest, 2, &hours))
        return false;
    if ((take_char(rest, ":") || rest->size > 0) && !take_digits(rest, 2, &minutes))
        return false;
    *offset_ms = sign * (hours * HOUR_MS + minutes * MINUTE_MS);
    return hours <= 14 && minutes < 60;
}

bool timestamp_parse_offset(struct text text, int64_t *offset_ms)
{
    *offset_ms = 0;
    return text.size > 0 && take_zone(&text, offset_ms) && text.size == 0;
}

bool timestamp_parse(struct text text, int64_t *time_ms)
{
    bool has_zone;
    return timestamp_parse_zoned(text, time_ms, &has_zone);
}

bool timestamp_parse_zoned(struct text text, int64_t *time_ms, bool *has_zone)
{
    struct date date;
    int64_t midnight_ms, of_day_ms = 0, zone_ms = 0;
    if (!take_digits(&text, 4, &date.year) || !take_char(&text, "-") ||
        !take_digits(&text, 2, &date.month) || !take_char(&text, "-") ||
        !take_digits(&text, 2, &date.day) || !timestamp_from_date(date, &midnight_ms))
        return false;
    if (take_char(&text, "Tt ") && !take_time_of_day(&text, &of_day_ms))
        return false;
    *has_zone = text.size > 0;
    if (!take_zone(&text, &zone_ms) || text.size > 0)
        return false;
    *time_ms = midnight_ms + of_day_ms - zone_ms;
    return *time_ms >= TIMESTAMP_MIN_MS && *time_ms <= TIMESTAMP_MAX_MS;
}

bool timestamp_from_date(struct date date, int64_t *time_ms)
{
    static const int month_days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (date.year < 1 || date.year > 9999 || date.month < 1 || date.month > 12)
        return false;
    bool leap = date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
    if (date.day < 1 || date.day > month_days[date.month - 1] + (leap && date.month == 2))
        return false;
    int year = date.year - (date.month <= 2);
    int day_of_year = (153 * ((date.month + 9) % 12) + 2) / 5 + date.day - 1;
    int days = year * 365 + year / 4 - year / 100 + year / 400 + day_of_year;
    *time_ms = (days - DAYS_FROM_YEAR_0_TO_1970) * DAY_MS;
    return true;
}

static int64_t since_year_0_ms(int64_t time_ms)
{
    return MAX(TIMESTAMP_MIN_MS, MIN(time_ms, TIMESTAMP_MAX_MS)) +
           DAYS_FROM_YEAR_0_TO_1970 * DAY_MS;
}

struct date timestamp_date(int64_t time_ms)
{
    int days = (int)(since_year_0_ms(time_ms) / DAY_MS);
    int of_era = days % ERA_DAYS;
    int year = (of_era - of_era / 1460 + of_era / 36524 - of_era / (ERA_DAYS - 1)) / 365;
    int of_year = of_era - (year * 365 + year / 4 - year / 100);
    int from_march = (5 * of_year + 2) / 153;
    return (struct date){
        .year = days / ERA_DAYS * 400 + year + (from_march >= 10),
        .month = (from_march + 2) % 12 + 1,
        .day = of_year - (153 * from_march + 2) / 5 + 1,
    };
}

static char *put_digits(char *out, int64_t value, int count, char after)
{
    for (int i = count - 1; i >= 0; i--, value /= 10)
        out[i] = (char)('0' + value % 10);
    out[count] = after;
    return out + count + 1;
}

struct text timestamp_format(int64_t time_ms, char string[TIMESTAMP_STRING_SIZE])
{
    struct date date = timestamp_date(time_ms);
    int64_t of_day_ms = since_year_0_ms(time_ms) % DAY_MS;
    char *out = put_digits(string, date.year, 4, '-');
    out = put_digits(out, date.month, 2, '-');
    out = put_digits(out, date.day, 2, 'T');
    out = put_digits(out, of_day_ms / HOUR_MS, 2, ':');
    out = put_digits(out, of_day_ms / MINUTE_MS % 60, 2, ':');
    out = put_digits(out, of_day_ms / SECOND_MS % 60, 2, '.');
    *put_digits(out, of_day_ms % SECOND_MS, 3, 'Z') = '\0';
    return (struct text){string, TIMESTAMP_STRING_SIZE - 1};
}

bool duration_parse(struct text text, int64_t *duration_ms)
{
    static const struct {
        const char *suffix;
        int64_t ms;
    } units[] = {{"ms", 1},        {"", SECOND_MS}, {"s", SECOND_MS},
                 {"m", MINUTE_MS}, {"h", HOUR_MS},  {"d", DAY_MS}};

    int64_t whole = 0;
    size_t count = 0;
    for (int digit; count < 10 && take_digits(&text, 1, &digit); count++)
        whole = whole * 10 + digit;
    int thousandths;
    if (count == 0 || !take_fraction(&text, &thousandths))
        return false;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (text_is(text, units[i].suffix)) {
            *duration_ms = whole * units[i].ms + thousandths * units[i].ms / 1000;
            return true;
        }
    }
    return false;
}
