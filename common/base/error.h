/*
 * How things go wrong. Bad input and operating faults return false and say why in a
 * `struct error`. A broken invariant aborts, in release builds too.
 */
#pragma once

#include <stdbool.h>

#define MUST_USE __attribute__((warn_unused_result))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

#define ASSERT(condition) ((condition) ? (void)0 : error_abort(#condition, __FILE__, __LINE__))
#define UNREACHABLE() error_abort("unreachable", __FILE__, __LINE__)

struct error {
    char message[512]; /* valid UTF-8; longer messages are cut */
};

/* `return FAIL(error, "cannot open %s", path);` */
#define FAIL(...) (error_set(__VA_ARGS__), false)
/* Names the place of an error that a callee set: "<place>: <message>". */
#define FAIL_IN(...) (error_prefix(__VA_ARGS__), false)

void error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void error_abort(const char *condition, const char *file, int line);
