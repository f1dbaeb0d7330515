/*
 * Check, with tests that register themselves: `TEST(module, behaviour) { ... }`.
 * CK_RUN_CASE=module runs one module's tests.
 */
#pragma once

#include "common/base/error.h"
#include "common/base/text.h"

#include <check.h>

void unit_register(const char *module, const TTest *test);

#define TEST(module, behaviour)                                                           \
    static void module##_##behaviour(int iteration);                                      \
    __attribute__((constructor)) static void register_##module##_##behaviour(void)        \
    {                                                                                     \
        static const TTest test = {#behaviour, module##_##behaviour, __FILE__, __LINE__}; \
        unit_register(#module, &test);                                                    \
    }                                                                                     \
    static void module##_##behaviour(__attribute__((unused)) int iteration)

/* For the module `reference`, which is a test of its own, skipped when there is no such folder. */
const char *unit_reference_folder(void);

void unit_assert_text(struct text actual, const char *expected, const char *file, int line);
void unit_assert_contains(const char *actual, const char *part, const char *file, int line);

#define assert_text(actual, expected) unit_assert_text(actual, expected, __FILE__, __LINE__)
#define assert_contains(actual, part) unit_assert_contains(actual, part, __FILE__, __LINE__)
#define assert_ok(call, error) ck_assert_msg(call, "%s", (error).message)
