#include "common/base/json_writer.h"

#include "common/base/scan.h"
#include "common/base/timestamp.h"

#include <math.h>

static inline scan_block is_special(scan_block bytes)
{
    return scan_is_not_printable_ascii(bytes) | (bytes == '"') | (bytes == '\\');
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

static __attribute__((noinline)) void add_any_quoted(struct buffer *out, struct text value)
{
    buffer_add_char(out, '"');
    for (;;) {
        size_t plain = scan_find(value, is_special);
        buffer_add(out, (struct text){value.data, plain});
        if (plain == value.size)
            break;
        value = text_from(value, plain);
        value = text_from(value, add_special(out, value));
    }
    buffer_add_char(out, '"');
}

/* Copies the usual text, which needs no escape, as it checks it. */
void json_add_quoted(struct buffer *out, struct text value)
{
    size_t room = out->capacity - out->size;
    if (room <= value.size + SCAN_BYTES + strlen("\"\"") ||
        !scan_copy_unless(out->data + out->size + 1, value, is_special)) {
        add_any_quoted(out, value);
        return;
    }
    char *quoted = out->data + out->size;
    out->size += value.size + strlen("\"\"");
    quoted[0] = quoted[1 + value.size] = '"';
}

void json_put_name(struct json_writer *json, struct text name)
{
    json_put_text(json, NULL, name);
    buffer_add_char(json->out, ':');
    json->needs_comma = false;
}

void json_put_number(struct json_writer *json, const char *name, double value)
{
    if (!isfinite(value)) {
        json_put_null(json, name);
        return;
    }
    json_begin_value(json, name);
    buffer_add_number(json->out, value);
}

void json_put_time(struct json_writer *json, const char *name, int64_t time_ms)
{
    char string[TIMESTAMP_STRING_SIZE];
    json_put_text(json, name, timestamp_format(time_ms, string));
}
