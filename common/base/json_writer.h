/*
 * Writes compact JSON into a buffer. Every call takes the member's name, or NULL for an array
 * element or the root. Names are the program's own and are not escaped; see json_put_name(). Most
 * calls are inline, which makes a constant of the name.
 */
#pragma once

#include "common/base/buffer.h"

struct json_writer {
    struct buffer *out;
    bool needs_comma;
};

/* All that precedes a value. */
static inline __attribute__((always_inline)) void json_begin_value(struct json_writer *json,
                                                                   const char *name)
{
    struct buffer *out = json->out;
    size_t size = name ? strlen(name) : 0;
    char *start = buffer_reserve(out, size + strlen(",\"\":"));
    char *end = start + json->needs_comma;
    *start = ',';
    if (name) {
        *end = '"';
        memcpy(end + 1, name, size);
        end = mempcpy(end + 1 + size, "\":", 2);
    }
    out->size += (size_t)(end - start);
    json->needs_comma = true;
}

/* For json_put_text(). */
void json_add_quoted(struct buffer *out, struct text value);

/* `value` is JSON already. */
static inline void json_put_raw(struct json_writer *json, const char *name, struct text value)
{
    json_begin_value(json, name);
    buffer_add(json->out, value);
}

static inline void json_open_object(struct json_writer *json, const char *name)
{
    json_put_raw(json, name, TEXT("{"));
    json->needs_comma = false;
}

static inline void json_close_object(struct json_writer *json)
{
    buffer_add_char(json->out, '}');
    json->needs_comma = true;
}

static inline void json_open_array(struct json_writer *json, const char *name)
{
    json_put_raw(json, name, TEXT("["));
    json->needs_comma = false;
}

static inline void json_close_array(struct json_writer *json)
{
    buffer_add_char(json->out, ']');
    json->needs_comma = true;
}

/* A member's name that comes from data. Its value follows, with NULL for a name. */
void json_put_name(struct json_writer *json, struct text name);

/* Bytes that are not UTF-8 become U+FFFD. Control characters are escaped, C1 too. */
static inline void json_put_text(struct json_writer *json, const char *name, struct text value)
{
    json_begin_value(json, name);
    json_add_quoted(json->out, value);
}

/* Leaves the member out if the value is empty. */
static inline void json_put_optional(struct json_writer *json, const char *name, struct text value)
{
    if (value.size > 0)
        json_put_text(json, name, value);
}

static inline void json_put_string(struct json_writer *json, const char *name, const char *value)
{
    json_put_text(json, name, text_of(value));
}

static inline void json_put_integer(struct json_writer *json, const char *name, int64_t value)
{
    json_begin_value(json, name);
    buffer_add_integer(json->out, value);
}

static inline void json_put_bool(struct json_writer *json, const char *name, bool value)
{
    json_put_raw(json, name, value ? TEXT("true") : TEXT("false"));
}

static inline void json_put_null(struct json_writer *json, const char *name)
{
    json_put_raw(json, name, TEXT("null"));
}

/* Writes null for a value that is not finite. */
void json_put_number(struct json_writer *json, const char *name, double value);
void json_put_time(struct json_writer *json, const char *name, int64_t time_ms);
