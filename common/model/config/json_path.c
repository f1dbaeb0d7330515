#include "common/model/config/json_path.h"

#include <stdarg.h>
#include <stdio.h>

struct json_path json_path_root(struct document_reading *reading, const struct json *document)
{
    return (struct json_path){.value = document, .reading = reading};
}

struct json_path json_path_member(const struct json_path *object, const char *name)
{
    return (struct json_path){json_member(object->value, name), object->reading, object, name, 0};
}

struct json_path json_path_item(const struct json_path *array, size_t index)
{
    return (struct json_path){json_item(array->value, index), array->reading, array, NULL, index};
}

bool json_path_is_absent(const struct json_path *path)
{
    return json_kind(path->value) == JSON_IS_ABSENT;
}

static void format_path(struct buffer *out, const struct json_path *path)
{
    if (!path->parent)
        return;
    format_path(out, path->parent);
    if (path->name)
        buffer_format(out, "%s%s", out->size > 0 ? "." : "", path->name);
    else
        buffer_format(out, "[%zu]", path->index);
}

__attribute__((format(printf, 4, 0))) static void report(const struct json_path *path,
                                                         enum severity severity, bool fails,
                                                         const char *format, va_list arguments)
{
    struct document_reading *reading = path->reading;
    char message[2 * sizeof reading->failure.message];
    (void)vsnprintf(message, sizeof message, format, arguments);
    struct buffer written = {0};
    format_path(&written, path);
    findings_add(reading->findings, severity, reading->file, buffer_string(&written), "%s",
                 message);
    if (fails && !reading->has_failed) {
        reading->has_failed = true;
        error_set(&reading->failure, "%s%s%s", buffer_string(&written),
                  written.size > 0 ? ": " : "", message);
    }
    buffer_fini(&written);
}

void json_path_report(const struct json_path *path, enum severity severity, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(path, severity, false, format, arguments);
    va_end(arguments);
}

bool json_path_fail(const struct json_path *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(path, SEVERITY_ERROR, true, format, arguments);
    va_end(arguments);
    return false;
}

bool json_path_expect(const struct json_path *path, enum json_kind kind)
{
    static const char *const names[] = {
        [JSON_IS_ABSENT] = "null",   [JSON_IS_OBJECT] = "an object", [JSON_IS_ARRAY] = "an array",
        [JSON_IS_TEXT] = "a string", [JSON_IS_NUMBER] = "a number",  [JSON_IS_BOOL] = "a boolean",
    };
    if (json_kind(path->value) == kind)
        return true;
    if (!path->value)
        return json_path_fail(path, "is missing; expected %s", names[kind]);
    return json_path_fail(path, "expected %s, not %s", names[kind], names[json_kind(path->value)]);
}

size_t json_path_list(const struct json_path *path, size_t count_max)
{
    size_t count = json_count(path->value);
    if (count > count_max) {
        json_path_fail(path, "has %zu items; the limit is %zu", count, count_max);
        return 0;
    }
    return json_path_expect(path, JSON_IS_ARRAY) ? count : 0;
}

struct text json_path_name(const struct json_path *path, size_t bytes_max)
{
    struct text name = json_text(path->value);
    if (!json_path_expect(path, JSON_IS_TEXT))
        return (struct text){0};
    if (text_trim(name).size == 0)
        json_path_fail(path, "is empty");
    else if (name.size > bytes_max)
        json_path_fail(path, "has %zu bytes; the limit is %zu", name.size, bytes_max);
    else
        return name;
    return (struct text){0};
}

double json_path_number(const struct json_path *path, double fallback)
{
    double number = fallback;
    if (!json_path_is_absent(path) && !json_number(path->value, &number))
        json_path_expect(path, JSON_IS_NUMBER);
    return number;
}
