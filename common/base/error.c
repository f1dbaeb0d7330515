#include "common/base/error.h"

#include "common/base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Messages quote input, which can hold any bytes, and are cut at any byte. */
static void mend_utf8(char *message)
{
    struct text rest = text_of(message);
    while (rest.size > 0) {
        size_t size = text_character_size(rest);
        if (size == 0) {
            message[rest.data - message] = '?';
            size = 1;
        }
        rest = text_from(rest, size);
    }
}

void error_set(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    mend_utf8(error->message);
}

void error_prefix(struct error *error, const char *format, ...)
{
    struct error cause = *error;
    struct error place;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place.message, sizeof place.message, format, arguments);
    va_end(arguments);
    error_set(error, "%s: %s", place.message, cause.message);
}

void error_abort(const char *condition, const char *file, int line)
{
    fprintf(stderr, "doria: broken invariant at %s:%d: %s\n", file, line, condition);
    abort();
}
