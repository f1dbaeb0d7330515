#include "rules/setup.h"

#include <stdarg.h>
#include <stdio.h>

void setup_fault(struct setup *setup, const char *path, const char *format, ...)
{
    char string[2 * PLAN_TEXT_BYTES_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(string, sizeof string, format, arguments);
    va_end(arguments);
    struct text message = text_clip(text_of(string), PLAN_TEXT_BYTES_MAX);

    findings_add(setup->findings, SEVERITY_ERROR, setup->document->file, path, "%.*s",
                 TEXT_ARG(message));
    if (setup->problem.size == 0) {
        struct text problem = arena_format(setup->arena, "Invalid rule configuration: %s: %.*s",
                                           path, TEXT_ARG(message));
        setup->problem = text_clip(problem, PLAN_TEXT_BYTES_MAX);
    }
}

const char *setup_member_path(struct setup *setup, const char *path, const char *name)
{
    return arena_format(setup->arena, "%s.%s", path, name).data;
}

const char *setup_item_path(struct setup *setup, const char *path, size_t index)
{
    return arena_format(setup->arena, "%s[%zu]", path, index).data;
}
