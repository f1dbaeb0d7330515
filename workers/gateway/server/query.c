#include "workers/gateway/server/query.h"

#include "common/base/memory.h"
#include "common/base/timestamp.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

static int hex_value(char digit)
{
    int lower = tolower((unsigned char)digit);
    return !isxdigit(lower) ? -1 : isdigit(lower) ? lower - '0' : lower - 'a' + 10;
}

static bool decode(struct text encoded, char plus, struct text *decoded, struct arena *arena)
{
    char *bytes = arena_zeroed(arena, encoded.size + 1, 1);
    size_t size = 0;
    for (size_t i = 0; i < encoded.size; i++) {
        char c = encoded.data[i];
        if (c != '%') {
            bytes[size++] = (char)(c == '+' ? plus : c);
            continue;
        }
        if (encoded.size - i < 3)
            return false;
        int high = hex_value(encoded.data[++i]);
        int low = hex_value(encoded.data[++i]);
        if (high < 0 || low < 0)
            return false;
        bytes[size++] = (char)(high << 4 | low);
    }
    *decoded = (struct text){bytes, size};
    return text_is_utf8(*decoded);
}

bool segment_decode(struct text encoded, struct text *decoded, struct arena *arena)
{
    return decode(encoded, '+', decoded, arena);
}

void query_fail(struct query *query, const char *name, const char *format, ...)
{
    if (query->has_failed)
        return;
    char complaint[sizeof query->failure.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint, sizeof complaint, format, arguments);
    va_end(arguments);
    error_set(&query->failure, "querystring%s%s %s", name[0] ? "/" : "", name, complaint);
    query->has_failed = true;
}

void query_parse(struct query *query, struct text encoded, struct arena *arena)
{
    size_t most = encoded.size > 0;
    for (size_t i = 0; i < encoded.size; i++)
        most += encoded.data[i] == '&';
    *query = (struct query){0};
    if (most > QUERY_PARAMETERS_MAX) {
        query_fail(query, "", "must NOT have more than %d parameters", QUERY_PARAMETERS_MAX);
        return;
    }
    query->parameters = ARENA_ARRAY(arena, struct query_parameter, most);
    while (encoded.size > 0) {
        struct text value = text_split(&encoded, '&');
        struct text name = text_split(&value, '=');
        struct query_parameter *parameter = &query->parameters[query->count];
        if (decode(name, ' ', &parameter->name, arena) &&
            decode(value, ' ', &parameter->value, arena))
            query->count++;
        else
            query_fail(query, "", "must be percent-encoded UTF-8 without NUL");
    }
}

static const struct query_parameter *find(struct query *query, const char *name)
{
    const struct query_parameter *found = NULL;
    for (size_t i = 0; i < query->count; i++) {
        if (!text_is(query->parameters[i].name, name))
            continue;
        if (found)
            query_fail(query, name, "must be given once");
        found = &query->parameters[i];
    }
    if (found && found->value.size > QUERY_VALUE_BYTES_MAX)
        query_fail(query, name, "must NOT have more than %d bytes", QUERY_VALUE_BYTES_MAX);
    return found;
}

struct text query_text(struct query *query, const char *name)
{
    const struct query_parameter *found = find(query, name);
    return found ? text_trim(found->value) : (struct text){0};
}

struct text query_given(struct query *query, const char *name)
{
    if (!find(query, name))
        query_fail(query, "", "must have required property '%s'", name);
    return query_text(query, name);
}

struct text query_required(struct query *query, const char *name)
{
    struct text value = query_given(query, name);
    if (value.size == 0)
        query_fail(query, name, "must NOT have fewer than 1 characters");
    return value;
}

int64_t query_integer(struct query *query, const char *name, struct range range, int64_t fallback)
{
    struct text text = query_text(query, name);
    int64_t value;
    if (text.size == 0)
        return fallback;
    if (!text_to_integer(text, &value))
        query_fail(query, name, "must be integer");
    else if (value < range.min)
        query_fail(query, name, "must be >= %" PRId64, range.min);
    else if (value > range.max)
        query_fail(query, name, "must be <= %" PRId64, range.max);
    else
        return value;
    return fallback;
}

int64_t query_duration_ms(struct query *query, const char *name, struct range range,
                          int64_t fallback)
{
    struct text text = query_text(query, name);
    int64_t value;
    if (text.size == 0)
        return fallback;
    if (duration_parse(text, &value) && value >= range.min && value <= range.max)
        return value;
    query_fail(query, name, "must be a duration such as 2s, from %" PRId64 "ms to %" PRId64 "s",
               range.min, range.max / SECOND_MS);
    return fallback;
}

int64_t query_time_ms(struct query *query, const char *name, int64_t fallback)
{
    struct text text = query_text(query, name);
    int64_t value;
    if (text.size == 0)
        return fallback;
    if (timestamp_parse(text, &value))
        return value;
    query_fail(query, name, "must be a real time such as 2026-01-05T10:00:00Z");
    return fallback;
}

int query_choice(struct query *query, const char *name, const char *const *choices, int fallback)
{
    struct text text = query_text(query, name);
    for (int i = 0; choices[i]; i++) {
        if (text_is(text, choices[i]))
            return i;
    }
    if (text.size > 0)
        query_fail(query, name, "must be equal to one of the allowed values");
    return fallback;
}
