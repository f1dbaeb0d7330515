/*
 * Writes compact JSON into a buffer. Every call takes the member's name, or NULL for an array
 * element or the root. Names are the program's own and are not escaped; see json_put_name().
 */
#pragma once

#include "common/base/buffer.h"

struct json_writer {
    struct buffer *out;
    bool needs_comma;
};

void json_open_object(struct json_writer *json, const char *name);
void json_close_object(struct json_writer *json);
void json_open_array(struct json_writer *json, const char *name);
void json_close_array(struct json_writer *json);

/* A member's name that comes from data. Its value follows, with NULL for a name. */
void json_put_name(struct json_writer *json, struct text name);

/* Bytes that are not UTF-8 become U+FFFD. Control characters are escaped, C1 too. */
void json_put_text(struct json_writer *json, const char *name, struct text value);
/* Leaves the member out if the value is empty. */
void json_put_optional(struct json_writer *json, const char *name, struct text value);
void json_put_string(struct json_writer *json, const char *name, const char *value);
void json_put_integer(struct json_writer *json, const char *name, int64_t value);
/* Writes null for a value that is not finite. */
void json_put_number(struct json_writer *json, const char *name, double value);
void json_put_bool(struct json_writer *json, const char *name, bool value);
void json_put_null(struct json_writer *json, const char *name);
void json_put_time(struct json_writer *json, const char *name, int64_t time_ms);
/* `value` is JSON already. */
void json_put_raw(struct json_writer *json, const char *name, struct text value);
