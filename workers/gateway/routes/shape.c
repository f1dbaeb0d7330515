#include "workers/gateway/routes/shape.h"

#include <stdio.h>

enum {
    PATH_SIZE = 128 /* paths are made of our own names */
};

static bool check_kind(const struct json *value, enum json_kind kind, const char *path,
                       struct error *error)
{
    static const char *const names[] = {
        [JSON_IS_OBJECT] = "object", [JSON_IS_ARRAY] = "array",  [JSON_IS_TEXT] = "string",
        [JSON_IS_NUMBER] = "number", [JSON_IS_BOOL] = "boolean",
    };
    double number;
    bool fits = kind == JSON_IS_NUMBER ? json_number(value, &number) : json_kind(value) == kind;
    return fits || FAIL(error, "%s must be %s", path, names[kind]);
}

static bool check_choice(const struct json *value, const char *const *choices, const char *path,
                         struct error *error)
{
    while (*choices && !text_is(json_text(value), *choices))
        choices++;
    return *choices || FAIL(error, "%s must be equal to one of the allowed values", path);
}

static bool check_choices(const struct json *array, const char *const *choices, const char *path,
                          struct error *error)
{
    if (json_count(array) == 0)
        return FAIL(error, "%s must NOT have fewer than 1 items", path);
    for (size_t i = 0; i < json_count(array); i++) {
        char item_path[2 * PATH_SIZE];
        snprintf(item_path, sizeof item_path, "%s/%zu", path, i);
        if (!check_choice(json_item(array, i), choices, item_path, error))
            return false;
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (json_same(json_item(array, earlier), json_item(array, i)))
                return FAIL(error,
                            "%s must NOT have duplicate items (items ## %zu and %zu are identical)",
                            path, i, earlier);
        }
    }
    return true;
}

static bool check_text(const struct shape *shape, const struct json *value, const char *path,
                       struct error *error)
{
    struct text text = json_text(value);
    if (shape->choices)
        return check_choice(value, shape->choices, path, error);
    if (!shape->may_be_blank && text_trim(text).size == 0)
        return FAIL(error, "%s must NOT have fewer than 1 characters", path);
    if (shape->bytes_max > 0 && text.size > shape->bytes_max)
        return FAIL(error, "%s must NOT have more than %zu bytes", path, shape->bytes_max);
    return true;
}

static bool check_member(const struct shape *shape, const struct json *value, const char *path,
                         struct error *error)
{
    if (!check_kind(value, shape->kind, path, error))
        return false;
    if (shape->kind == JSON_IS_TEXT)
        return check_text(shape, value, path, error);
    if (shape->choices)
        return check_choices(value, shape->choices, path, error);
    return !shape->members || shape_check(shape->members, value, path, error);
}

bool shape_check(const struct shape *members, const struct json *object, const char *root,
                 struct error *error)
{
    if (!check_kind(object, JSON_IS_OBJECT, root, error))
        return false;
    for (const struct shape *shape = members; shape->name; shape++) {
        if (!shape->is_optional && !json_member(object, shape->name))
            return FAIL(error, "%s must have required property '%s'", root, shape->name);
    }
    for (const struct shape *shape = members; shape->name; shape++) {
        const struct json *value = json_member(object, shape->name);
        char path[PATH_SIZE];
        snprintf(path, sizeof path, "%s/%s", root, shape->name);
        if (value && !check_member(shape, value, path, error))
            return false;
    }
    return true;
}
