#include "common/base/json_writer.h"

#include "common/base/timestamp.h"

#include <math.h>

static void begin_value(struct json_writer *json, const char *name)
{
    if (json->needs_comma)
        buffer_add_char(json->out, ',');
    json->needs_comma = true;
    if (name) {
        buffer_add_char(json->out, '"');
        buffer_add(json->out, text_of(name));
        buffer_add(json->out, TEXT("\":"));
    }
}

static bool is_plain(char c)
{
    return c >= ' ' && c <= '~' && c != '"' && c != '\\';
}

/* Writes the first character of `rest`, which is not plain, and returns its size. */
static size_t add_special(struct buffer *out, struct text rest)
{
    size_t size = text_character_size(rest);
    unsigned char first = (unsigned char)rest.data[0];
    if (size == 0)
        buffer_add(out, TEXT("\\ufffd"));
    else if (first == '"' || first == '\\')
        buffer_format(out, "\\%c", first);
    else if (first == '\n')
        buffer_add(out, TEXT("\\n"));
    else if (size == 1 || (first == 0xC2 && (unsigned char)rest.data[1] < 0xA0))
        buffer_format(out, "\\u%04x", (unsigned char)rest.data[size - 1]);
    else
        buffer_add(out, (struct text){rest.data, size});
    return size ? size : 1;
}

void json_put_text(struct json_writer *json, const char *name, struct text value)
{
    begin_value(json, name);
    buffer_add_char(json->out, '"');
    while (value.size > 0) {
        size_t plain = 0;
        while (plain < value.size && is_plain(value.data[plain]))
            plain++;
        buffer_add(json->out, (struct text){value.data, plain});
        value = text_from(value, plain);
        if (value.size > 0)
            value = text_from(value, add_special(json->out, value));
    }
    buffer_add_char(json->out, '"');
}

void json_put_name(struct json_writer *json, struct text name)
{
    json_put_text(json, NULL, name);
    buffer_add_char(json->out, ':');
    json->needs_comma = false;
}

void json_put_raw(struct json_writer *json, const char *name, struct text value)
{
    begin_value(json, name);
    buffer_add(json->out, value);
}

void json_open_object(struct json_writer *json, const char *name)
{
    json_put_raw(json, name, TEXT("{"));
    json->needs_comma = false;
}

void json_close_object(struct json_writer *json)
{
    buffer_add_char(json->out, '}');
    json->needs_comma = true;
}

void json_open_array(struct json_writer *json, const char *name)
{
    json_put_raw(json, name, TEXT("["));
    json->needs_comma = false;
}

void json_close_array(struct json_writer *json)
{
    buffer_add_char(json->out, ']');
    json->needs_comma = true;
}

void json_put_optional(struct json_writer *json, const char *name, struct text value)
{
    if (value.size > 0)
        json_put_text(json, name, value);
}

void json_put_string(struct json_writer *json, const char *name, const char *value)
{
    json_put_text(json, name, text_of(value));
}

void json_put_integer(struct json_writer *json, const char *name, int64_t value)
{
    begin_value(json, name);
    buffer_add_integer(json->out, value);
}

void json_put_number(struct json_writer *json, const char *name, double value)
{
    if (!isfinite(value)) {
        json_put_null(json, name);
        return;
    }
    begin_value(json, name);
    buffer_add_number(json->out, value);
}

void json_put_bool(struct json_writer *json, const char *name, bool value)
{
    json_put_raw(json, name, value ? TEXT("true") : TEXT("false"));
}

void json_put_null(struct json_writer *json, const char *name)
{
    json_put_raw(json, name, TEXT("null"));
}

void json_put_time(struct json_writer *json, const char *name, int64_t time_ms)
{
    char string[TIMESTAMP_STRING_SIZE];
    json_put_text(json, name, timestamp_format(time_ms, string));
}
