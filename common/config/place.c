#include "common/config/place.h"

#include <stdarg.h>
#include <stdio.h>

struct place place_root(struct document_reading *reading, const struct json *document)
{
    return (struct place){.value = document, .reading = reading};
}

struct place place_member(const struct place *object, const char *name)
{
    return (struct place){json_member(object->value, name), object->reading, object, name, 0};
}

struct place place_item(const struct place *array, size_t index)
{
    return (struct place){json_item(array->value, index), array->reading, array, NULL, index};
}

bool place_is_absent(const struct place *place)
{
    return json_kind(place->value) == JSON_IS_ABSENT;
}

static void add_path(struct buffer *path, const struct place *place)
{
    if (!place->parent)
        return;
    add_path(path, place->parent);
    if (place->name)
        buffer_format(path, "%s%s", path->size > 0 ? "." : "", place->name);
    else
        buffer_format(path, "[%zu]", place->index);
}

__attribute__((format(printf, 4, 0))) static void report(const struct place *place,
                                                         enum severity severity, bool fails,
                                                         const char *format, va_list arguments)
{
    struct document_reading *reading = place->reading;
    char message[2 * sizeof reading->failure.message];
    (void)vsnprintf(message, sizeof message, format, arguments);
    struct buffer path = {0};
    add_path(&path, place);
    findings_add(reading->findings, severity, reading->file, buffer_string(&path), "%s", message);
    if (fails && !reading->has_failed) {
        reading->has_failed = true;
        error_set(&reading->failure, "%s%s%s", buffer_string(&path), path.size > 0 ? ": " : "",
                  message);
    }
    buffer_fini(&path);
}

void place_report(const struct place *place, enum severity severity, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(place, severity, false, format, arguments);
    va_end(arguments);
}

bool place_fail(const struct place *place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(place, SEVERITY_ERROR, true, format, arguments);
    va_end(arguments);
    return false;
}

bool place_expect(const struct place *place, enum json_kind kind)
{
    static const char *const names[] = {
        [JSON_IS_ABSENT] = "null",   [JSON_IS_OBJECT] = "an object", [JSON_IS_ARRAY] = "an array",
        [JSON_IS_TEXT] = "a string", [JSON_IS_NUMBER] = "a number",  [JSON_IS_BOOL] = "a boolean",
    };
    if (json_kind(place->value) == kind)
        return true;
    if (!place->value)
        return place_fail(place, "is missing; expected %s", names[kind]);
    return place_fail(place, "expected %s, not %s", names[kind], names[json_kind(place->value)]);
}

size_t place_list(const struct place *place, size_t count_max)
{
    size_t count = json_count(place->value);
    if (count > count_max) {
        place_fail(place, "has %zu items; the limit is %zu", count, count_max);
        return 0;
    }
    return place_expect(place, JSON_IS_ARRAY) ? count : 0;
}

struct text place_name(const struct place *place, size_t bytes_max)
{
    struct text name = json_text(place->value);
    if (!place_expect(place, JSON_IS_TEXT))
        return (struct text){0};
    if (text_trim(name).size == 0)
        place_fail(place, "is empty");
    else if (name.size > bytes_max)
        place_fail(place, "has %zu bytes; the limit is %zu", name.size, bytes_max);
    else
        return name;
    return (struct text){0};
}

double place_number(const struct place *place, double fallback)
{
    double number = fallback;
    if (!place_is_absent(place) && !json_number(place->value, &number))
        place_expect(place, JSON_IS_NUMBER);
    return number;
}
