#include "common/base/time_zone.h"

#include "common/base/buffer.h"
#include "common/base/memory.h"
#include "common/base/timestamp.h"

#include <ctype.h>

#define DEFAULT_FOLDER "/usr/share/zoneinfo"

enum {
    NAME_BYTES_MAX = 64,
    FILE_BYTES_MAX = 256 * 1024,
    HEADER_BYTES_BEFORE_COUNTS = 20,
    TYPE_BYTES = 6,
    THURSDAY = 4, /* the weekday of 1 January 1970, from Sunday */
    LAST_WEEK = 5,
};

struct transition {
    int64_t time_s;
    int64_t offset_ms;
};

/* As "the second Sunday of March at 02:00", on the clock in force until then. */
struct yearly_change {
    int month;
    int week;
    int weekday;
    int64_t time_of_day_ms;
};

struct time_zone {
    int64_t first_offset_ms;
    struct transition *transitions;
    size_t transition_count;
    /* From the last transition on: */
    int64_t standard_offset_ms;
    int64_t summer_offset_ms; /* the same if the clocks no longer change */
    struct yearly_change summer_start;
    struct yearly_change summer_end;
};

/* After the first fault, everything taken is empty or 0. */
struct cursor {
    struct text rest;
    bool has_failed;
};

static void fail(struct cursor *cursor)
{
    *cursor = (struct cursor){.has_failed = true};
}

static struct cursor take(struct cursor *cursor, uint64_t size)
{
    if (size > cursor->rest.size) {
        fail(cursor);
        return *cursor;
    }
    struct cursor taken = {.rest = {cursor->rest.data, size}};
    cursor->rest = text_from(cursor->rest, size);
    return taken;
}

static uint64_t take_big_endian(struct cursor *cursor, size_t size)
{
    struct text bytes = take(cursor, size).rest;
    uint64_t value = 0;
    for (size_t i = 0; i < bytes.size; i++)
        value = value << 8 | (unsigned char)bytes.data[i];
    return value;
}

static int peek(const struct cursor *cursor)
{
    return cursor->rest.size > 0 ? (unsigned char)cursor->rest.data[0] : 0;
}

static bool skip(struct cursor *cursor, char c)
{
    return peek(cursor) == c && !take(cursor, 1).has_failed;
}

static void expect(struct cursor *cursor, char c)
{
    if (!skip(cursor, c))
        fail(cursor);
}

static int take_number(struct cursor *cursor, int lowest, int highest)
{
    int number = isdigit(peek(cursor)) ? 0 : -1;
    while (isdigit(peek(cursor)) && number <= highest)
        number = number * 10 + (int)take_big_endian(cursor, 1) - '0';
    if (number < lowest || number > highest)
        fail(cursor);
    return number;
}

/* [+-]hh[:mm[:ss]] */
static int64_t take_clock_ms(struct cursor *cursor)
{
    bool is_negative = !skip(cursor, '+') && skip(cursor, '-');
    int64_t ms = take_number(cursor, 0, 7 * 24) * HOUR_MS;
    if (skip(cursor, ':'))
        ms += take_number(cursor, 0, 59) * MINUTE_MS;
    if (skip(cursor, ':'))
        ms += take_number(cursor, 0, 59) * SECOND_MS;
    return is_negative ? -ms : ms;
}

/* CET or <+07> */
static void skip_abbreviation(struct cursor *cursor)
{
    if (skip(cursor, '<'))
        text_split(&cursor->rest, '>');
    while (isalpha(peek(cursor)))
        take(cursor, 1);
}

/* ,M3.5.0[/3]. The forms by day of the year are refused. */
static struct yearly_change take_change(struct cursor *cursor)
{
    struct yearly_change change;
    expect(cursor, ',');
    expect(cursor, 'M');
    change.month = take_number(cursor, 1, 12);
    expect(cursor, '.');
    change.week = take_number(cursor, 1, LAST_WEEK);
    expect(cursor, '.');
    change.weekday = take_number(cursor, 0, 6);
    change.time_of_day_ms = skip(cursor, '/') ? take_clock_ms(cursor) : 2 * HOUR_MS;
    return change;
}

/* As CET-1CEST,M3.5.0,M10.5.0/3 between newlines. Its offsets count westwards. */
static void read_footer(struct time_zone *zone, struct cursor *cursor)
{
    expect(cursor, '\n');
    if (skip(cursor, '\n'))
        return;
    skip_abbreviation(cursor);
    zone->standard_offset_ms = zone->summer_offset_ms = -take_clock_ms(cursor);
    if (skip(cursor, '\n'))
        return;
    skip_abbreviation(cursor);
    zone->summer_offset_ms =
        peek(cursor) == ',' ? zone->standard_offset_ms + HOUR_MS : -take_clock_ms(cursor);
    zone->summer_start = take_change(cursor);
    zone->summer_end = take_change(cursor);
    expect(cursor, '\n');
}

/* The parts of a data block that matter here. */
struct block {
    struct cursor times;
    struct cursor type_numbers;
    struct cursor types;
};

static struct block take_block(struct cursor *cursor, size_t time_bytes)
{
    if (!text_starts_with(take(cursor, HEADER_BYTES_BEFORE_COUNTS).rest, TEXT("TZif")))
        fail(cursor);
    uint64_t indicators = take_big_endian(cursor, 4);
    indicators += take_big_endian(cursor, 4);
    uint64_t leap_seconds = take_big_endian(cursor, 4);
    uint64_t transitions = take_big_endian(cursor, 4);
    uint64_t types = take_big_endian(cursor, 4);
    uint64_t abbreviation_bytes = take_big_endian(cursor, 4);
    if (leap_seconds > 0) /* such a file counts time differently from everything else */
        fail(cursor);

    struct block block;
    block.times = take(cursor, transitions * time_bytes);
    block.type_numbers = take(cursor, transitions);
    block.types = take(cursor, types * TYPE_BYTES);
    take(cursor, abbreviation_bytes + indicators);
    return block;
}

static bool read_offset(struct cursor types, uint64_t number, int64_t *offset_ms)
{
    take(&types, number * TYPE_BYTES);
    *offset_ms = (int32_t)take_big_endian(&types, 4) * SECOND_MS;
    return !types.has_failed;
}

const struct time_zone *time_zone_parse(struct text content, struct arena *arena)
{
    struct cursor cursor = {.rest = content};
    take_block(&cursor, sizeof(int32_t)); /* the same again, for readers of version 1 */
    struct block block = take_block(&cursor, sizeof(int64_t));

    struct time_zone *zone = ARENA_NEW(arena, struct time_zone);
    zone->transition_count = block.type_numbers.rest.size;
    zone->transitions = ARENA_ARRAY(arena, struct transition, zone->transition_count);
    bool is_sound = read_offset(block.types, 0, &zone->first_offset_ms);
    int64_t offset_ms = zone->first_offset_ms;
    for (size_t i = 0; i < zone->transition_count; i++) {
        is_sound &= read_offset(block.types, take_big_endian(&block.type_numbers, 1), &offset_ms);
        int64_t time_s = (int64_t)take_big_endian(&block.times, sizeof time_s);
        zone->transitions[i] = (struct transition){time_s, offset_ms};
    }
    zone->standard_offset_ms = zone->summer_offset_ms = offset_ms;
    read_footer(zone, &cursor);
    return is_sound && !cursor.has_failed ? zone : NULL;
}

/* With no dot and no leading slash, a name cannot lead out of the folder. */
static bool is_zone_name(struct text name)
{
    for (size_t i = 0; i < name.size; i++) {
        char c = name.data[i];
        if (!isalpha((unsigned char)c) && (i == 0 || c == '\0' || !strchr("0123456789/_+-", c)))
            return false;
    }
    return name.size <= NAME_BYTES_MAX && !text_is(name, "localtime");
}

const struct time_zone *time_zone_load(struct text name, struct arena *arena, struct error *error)
{
    int64_t offset_ms = 0;
    if (text_is(name, "UTC") || timestamp_parse_offset(name, &offset_ms)) {
        struct time_zone *fixed = ARENA_NEW(arena, struct time_zone);
        fixed->standard_offset_ms = fixed->summer_offset_ms = offset_ms;
        return fixed;
    }
    if (!is_zone_name(name)) {
        error_set(error, "expected the name of a time zone, such as Asia/Jakarta");
        return NULL;
    }

    struct text folder = text_or(text_of(getenv("TZDIR")), TEXT(DEFAULT_FOLDER));
    const char *path = arena_format(arena, "%.*s/%.*s", TEXT_ARG(folder), TEXT_ARG(name)).data;
    struct buffer content = {0};
    const struct time_zone *zone = NULL;
    if (!buffer_add_file(&content, path, FILE_BYTES_MAX, error))
        error_prefix(error, "unknown time zone, or tzdata is not installed");
    else if (!(zone = time_zone_parse(buffer_text(&content), arena)))
        error_set(error, "%s is not a time zone that Doria can read", path);
    buffer_fini(&content);
    return zone;
}

static int64_t local_time_ms(struct yearly_change change, int year)
{
    int64_t first_ms, day_ms;
    ASSERT(timestamp_from_date((struct date){year, change.month, 1}, &first_ms));
    int first_weekday = (int)((first_ms / DAY_MS % 7 + 7 + THURSDAY) % 7);
    int day = 1 + (change.weekday - first_weekday + 7) % 7 + 7 * (change.week - 1);
    while (!timestamp_from_date((struct date){year, change.month, day}, &day_ms))
        day -= 7;
    return day_ms + change.time_of_day_ms;
}

static int64_t yearly_offset_ms(const struct time_zone *zone, int64_t time_ms)
{
    if (zone->summer_offset_ms == zone->standard_offset_ms)
        return zone->standard_offset_ms;
    int year = timestamp_date(MIN(MAX(time_ms, TIMESTAMP_MIN_MS), TIMESTAMP_MAX_MS)).year;
    int64_t start_ms = local_time_ms(zone->summer_start, year) - zone->standard_offset_ms;
    int64_t end_ms = local_time_ms(zone->summer_end, year) - zone->summer_offset_ms;
    bool is_summer = start_ms < end_ms ? time_ms >= start_ms && time_ms < end_ms
                                       : time_ms >= start_ms || time_ms < end_ms;
    return is_summer ? zone->summer_offset_ms : zone->standard_offset_ms;
}

int64_t time_zone_offset_ms(const struct time_zone *zone, int64_t time_ms)
{
    int64_t time_s = time_ms / SECOND_MS - (time_ms % SECOND_MS < 0);
    size_t passed = 0;
    for (size_t end = zone->transition_count; passed < end;) {
        size_t middle = passed + (end - passed) / 2;
        if (zone->transitions[middle].time_s <= time_s)
            passed = middle + 1;
        else
            end = middle;
    }
    if (passed == zone->transition_count)
        return yearly_offset_ms(zone, time_ms);
    return passed == 0 ? zone->first_offset_ms : zone->transitions[passed - 1].offset_ms;
}

int64_t time_zone_instant_ms(const struct time_zone *zone, int64_t local_ms)
{
    /* No offset is as large as a day, so these lie on either side of a change that matters. */
    int64_t before_ms = time_zone_offset_ms(zone, local_ms - DAY_MS);
    int64_t after_ms = time_zone_offset_ms(zone, local_ms + DAY_MS);
    bool is_after = time_zone_offset_ms(zone, local_ms - before_ms) != before_ms &&
                    time_zone_offset_ms(zone, local_ms - after_ms) == after_ms;
    return local_ms - (is_after ? after_ms : before_ms);
}

bool time_zone_read_time(const struct time_zone *zone, struct text text, int64_t *time_ms)
{
    bool has_zone;
    if (!timestamp_parse_zoned(text, time_ms, &has_zone))
        return false;
    if (zone && !has_zone)
        *time_ms = time_zone_instant_ms(zone, *time_ms);
    return *time_ms >= TIMESTAMP_MIN_MS && *time_ms <= TIMESTAMP_MAX_MS;
}
