#include "common/base/json.h"

#include <jansson.h>
#include <math.h>

enum {
    NUMBER_BYTES_MAX = 63
};

/* jansson's accessors take non-const values although they change nothing. */
static json_t *inner(const struct json *value)
{
    return (json_t *)value;
}

struct json *json_parse(struct text source, struct error *error)
{
    json_error_t problem;
    size_t flags = JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES;
    json_t *root = json_loadb(source.size ? source.data : "", source.size, flags, &problem);
    if (!root)
        error_set(error, "line %d, column %d: %s", problem.line, problem.column, problem.text);
    return (struct json *)root;
}

void json_free(struct json *root)
{
    json_decref(inner(root));
}

enum json_kind json_kind(const struct json *value)
{
    switch (value ? json_typeof(inner(value)) : JSON_NULL) {
    case JSON_OBJECT:
        return JSON_IS_OBJECT;
    case JSON_ARRAY:
        return JSON_IS_ARRAY;
    case JSON_STRING:
        return JSON_IS_TEXT;
    case JSON_INTEGER:
    case JSON_REAL:
        return JSON_IS_NUMBER;
    case JSON_TRUE:
    case JSON_FALSE:
        return JSON_IS_BOOL;
    case JSON_NULL:
        break;
    }
    return JSON_IS_ABSENT;
}

const struct json *json_member(const struct json *object, const char *name)
{
    return (const struct json *)json_object_get(inner(object), name);
}

const struct json *json_item(const struct json *array, size_t index)
{
    return (const struct json *)json_array_get(inner(array), index);
}

size_t json_count(const struct json *array)
{
    return json_array_size(inner(array));
}

const struct json *json_next_member(const struct json *object, void **cursor, struct text *name)
{
    *cursor =
        *cursor ? json_object_iter_next(inner(object), *cursor) : json_object_iter(inner(object));
    *name = text_of(json_object_iter_key(*cursor));
    return (const struct json *)json_object_iter_value(*cursor);
}

struct text json_text(const struct json *value)
{
    return (struct text){json_string_value(inner(value)), json_string_length(inner(value))};
}

bool json_number(const struct json *value, double *number)
{
    if (json_kind(value) == JSON_IS_NUMBER) {
        *number = json_number_value(inner(value));
        return true;
    }
    struct text text = text_trim(json_text(value));
    if (text.size == 0 || text.size > NUMBER_BYTES_MAX ||
        strspn(text.data, "0123456789+-.eE") != text.size)
        return false;
    char *end;
    double parsed = strtod(text.data, &end);
    if (end != text.data + text.size || !isfinite(parsed))
        return false;
    *number = parsed;
    return true;
}

bool json_is_set(const struct json *value)
{
    return json_is_true(inner(value));
}

bool json_same(const struct json *a, const struct json *b)
{
    return a == b || json_equal(inner(a), inner(b));
}

static void put_members(struct json_writer *writer, const struct json *object)
{
    void *cursor = NULL;
    struct text name;
    for (const struct json *member; (member = json_next_member(object, &cursor, &name));) {
        json_put_name(writer, name);
        json_put_value(writer, NULL, member);
    }
}

void json_put_value(struct json_writer *writer, const char *name, const struct json *value)
{
    switch (json_kind(value)) {
    case JSON_IS_OBJECT:
        json_open_object(writer, name);
        put_members(writer, value);
        json_close_object(writer);
        break;
    case JSON_IS_ARRAY:
        json_open_array(writer, name);
        for (size_t i = 0; i < json_count(value); i++)
            json_put_value(writer, NULL, json_item(value, i));
        json_close_array(writer);
        break;
    case JSON_IS_TEXT:
        json_put_text(writer, name, json_text(value));
        break;
    case JSON_IS_NUMBER:
        json_put_number(writer, name, json_number_value(inner(value)));
        break;
    case JSON_IS_BOOL:
        json_put_bool(writer, name, json_is_set(value));
        break;
    case JSON_IS_ABSENT:
        json_put_null(writer, name);
        break;
    }
}
