#include "common/base/json.h"

#include <ctype.h>
#include <float.h>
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

/*
 * jansson rounds a number to a double. One with more digits than that holds is kept as a string of
 * them, behind a NUL, which no string of a document can have. Empty for any other value.
 */
static struct text kept_digits(const struct json *value)
{
    struct text text = {json_string_value(inner(value)), json_string_length(inner(value))};
    return text.size > 0 && text.data[0] == '\0' ? text_from(text, 1) : (struct text){0};
}

/* Takes all up to the end of the next number off valid JSON, and counts that number's digits. */
static struct text take_number(struct text *rest, int *digits)
{
    const char *at = rest->data, *end = at + rest->size;
    for (bool is_quoted = false; is_quoted || (*at != '-' && !isdigit((unsigned char)*at)); at++) {
        is_quoted ^= *at == '"';
        at += *at == '\\';
    }
    const char *start = at;
    for (*digits = 0; at < end && strchr("0123456789+-.eE", *at); at++)
        *digits += isdigit((unsigned char)*at) != 0;
    *rest = (struct text){at, (size_t)(end - at)};
    return (struct text){start, (size_t)(at - start)};
}

/* What is to replace the value, or NULL. jansson keeps members in the order of the source. */
static json_t *keep_long_numbers(json_t *value, struct text *rest)
{
    json_t *kept;
    for (size_t i = 0; i < json_array_size(value); i++) {
        if ((kept = keep_long_numbers(json_array_get(value, i), rest)))
            json_array_set_new(value, i, kept);
    }
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
        if ((kept = keep_long_numbers(json_object_iter_value(at), rest)))
            json_object_iter_set_new(value, at, kept);
    }
    if (!json_is_number(value))
        return NULL;
    int digits;
    struct text number = take_number(rest, &digits);
    if (digits <= DBL_DIG || number.size > NUMBER_BYTES_MAX)
        return NULL;
    char marked[1 + NUMBER_BYTES_MAX] = {0};
    memcpy(marked + 1, number.data, number.size);
    return json_stringn_nocheck(marked, 1 + number.size);
}

struct json *json_parse(struct text source, struct error *error)
{
    json_error_t problem;
    size_t flags = JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES;
    json_t *root = json_loadb(source.size ? source.data : "", source.size, flags, &problem);
    if (!root)
        error_set(error, "line %d, column %d: %s", problem.line, problem.column, problem.text);
    json_t *kept = root ? keep_long_numbers(root, &source) : NULL;
    if (kept)
        json_decref(root);
    return (struct json *)(kept ? kept : root);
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
        return kept_digits(value).size > 0 ? JSON_IS_NUMBER : JSON_IS_TEXT;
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
    if (json_kind(value) != JSON_IS_TEXT)
        return (struct text){0};
    return (struct text){json_string_value(inner(value)), json_string_length(inner(value))};
}

bool json_number(const struct json *value, double *number)
{
    if (json_is_number(inner(value))) {
        *number = json_number_value(inner(value));
        return true;
    }
    struct text text = text_or(kept_digits(value), text_trim(json_text(value)));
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

void json_add_spelling(struct buffer *out, const struct json *value)
{
    if (json_is_number(inner(value)))
        buffer_add_number(out, json_number_value(inner(value)));
    else
        buffer_add(out, text_or(kept_digits(value), json_text(value)));
}

bool json_is_set(const struct json *value)
{
    return json_is_true(inner(value));
}

bool json_same(const struct json *a, const struct json *b)
{
    /* As doubles, since that is all that the first release stored of a document's numbers. */
    double first, second;
    if (json_kind(a) == JSON_IS_NUMBER && json_kind(b) == JSON_IS_NUMBER)
        return json_number(a, &first) && json_number(b, &second) && first == second;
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
        json_begin_value(writer, name);
        json_add_spelling(writer->out, value);
        break;
    case JSON_IS_BOOL:
        json_put_bool(writer, name, json_is_set(value));
        break;
    case JSON_IS_ABSENT:
        json_put_null(writer, name);
        break;
    }
}
