#include "common/model/config/findings.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    FINDING_BYTES_MAX = 1024
};

void findings_add(struct findings *findings, enum severity severity, struct text file,
                  const char *path, const char *format, ...)
{
    if (!findings)
        return;
    /* The spare byte lets text_clip() see whether the limit splits a character. */
    char string[FINDING_BYTES_MAX + 2];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(string, sizeof string, format, arguments);
    va_end(arguments);
    struct text message = text_clip(text_of(string), FINDING_BYTES_MAX);

    struct id key = ID_OF(file, text_of(path), message);
    if (map_get(&findings->seen, key))
        return;
    map_put(&findings->seen, key, findings);
    *ARRAY_PUSH(&findings->list) = (struct finding){
        .severity = severity,
        .file = arena_copy(&findings->arena, file),
        .path = arena_copy(&findings->arena, text_of(path)),
        .message = arena_copy(&findings->arena, message),
    };
}

size_t findings_count(const struct findings *findings, enum severity severity)
{
    size_t count = 0;
    ARRAY_EACH (finding, &findings->list)
        count += finding->severity == severity;
    return count;
}

void findings_fini(struct findings *findings)
{
    ARRAY_FINI(&findings->list);
    map_fini(&findings->seen);
    arena_fini(&findings->arena);
}

const char *severity_name(enum severity severity)
{
    static const char *const names[] = {
        [SEVERITY_NOTE] = "note",
        [SEVERITY_WARNING] = "warning",
        [SEVERITY_ERROR] = "error",
    };
    return names[severity];
}
