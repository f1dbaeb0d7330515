#include "common/model/config/json_path.h"

#include <stdarg.h>
#include <stdio.h>

struct site site_root(struct document_reading *reading, const struct json *document)
{
    return (struct site){.value = document, .reading = reading};
}

struct site site_member(const struct site *object, const char *name)
{
    return (struct site){json_member(object->value, name), object->reading, object, name, 0};
}

struct site site_item(const struct site *array, size_t index)
{
    return (struct site){json_item(array->value, index), array->reading, array, NULL, index};
}

bool site_is_absent(const struct site *site)
{
    return json_kind(site->value) == JSON_IS_ABSENT;
}

static void add_path(struct buffer *path, const struct site *site)
{
    if (!site->parent)
        return;
    add_path(path, site->parent);
    if (site->name)
        buffer_format(path, "%s%s", path->size > 0 ? "." : "", site->name);
    else
        buffer_format(path, "[%zu]", site->index);
}

__attribute__((format(printf, 4, 0))) static void report(const struct site *site,
                                                         enum severity severity, bool fails,
                                                         const char *format, va_list arguments)
{
    struct document_reading *reading = site->reading;
    char message[2 * sizeof reading->failure.message];
    (void)vsnprintf(message, sizeof message, format, arguments);
    struct buffer path = {0};
    add_path(&path, site);
    findings_add(reading->findings, severity, reading->file, buffer_string(&path), "%s", message);
    if (fails && !reading->has_failed) {
        reading->has_failed = true;
        error_set(&reading->failure, "%s%s%s", buffer_string(&path), path.size > 0 ? ": " : "",
                  message);
    }
    buffer_fini(&path);
}

void site_report(const struct site *site, enum severity severity, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(site, severity, false, format, arguments);
    va_end(arguments);
}

bool site_fail(const struct site *site, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(site, SEVERITY_ERROR, true, format, arguments);
    va_end(arguments);
    return false;
}

bool site_expect(const struct site *site, enum json_kind kind)
{
    static const char *const names[] = {
        [JSON_IS_ABSENT] = "null",   [JSON_IS_OBJECT] = "an object", [JSON_IS_ARRAY] = "an array",
        [JSON_IS_TEXT] = "a string", [JSON_IS_NUMBER] = "a number",  [JSON_IS_BOOL] = "a boolean",
    };
    if (json_kind(site->value) == kind)
        return true;
    if (!site->value)
        return site_fail(site, "is missing; expected %s", names[kind]);
    return site_fail(site, "expected %s, not %s", names[kind], names[json_kind(site->value)]);
}

size_t site_list(const struct site *site, size_t count_max)
{
    size_t count = json_count(site->value);
    if (count > count_max) {
        site_fail(site, "has %zu items; the limit is %zu", count, count_max);
        return 0;
    }
    return site_expect(site, JSON_IS_ARRAY) ? count : 0;
}

struct text site_name(const struct site *site, size_t bytes_max)
{
    struct text name = json_text(site->value);
    if (!site_expect(site, JSON_IS_TEXT))
        return (struct text){0};
    if (text_trim(name).size == 0)
        site_fail(site, "is empty");
    else if (name.size > bytes_max)
        site_fail(site, "has %zu bytes; the limit is %zu", name.size, bytes_max);
    else
        return name;
    return (struct text){0};
}

double site_number(const struct site *site, double fallback)
{
    double number = fallback;
    if (!site_is_absent(site) && !json_number(site->value, &number))
        site_expect(site, JSON_IS_NUMBER);
    return number;
}
