#include "tests/unit/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REFERENCE_MODULE "reference"

enum {
    EXIT_SKIPPED = 77, /* as tests/CMakeLists.txt tells CTest */
    MODULES_MAX = 256,
    TEST_TIMEOUT_SECONDS = 120
};

static struct {
    const char *name;
    TCase *tests;
} modules[MODULES_MAX];
static size_t module_count;

void unit_register(const char *module, const TTest *test)
{
    size_t i = 0;
    while (i < module_count && strcmp(modules[i].name, module) != 0)
        i++;
    if (i == module_count) {
        ASSERT(module_count++ < MODULES_MAX);
        modules[i].name = module;
        modules[i].tests = tcase_create(module);
        tcase_set_timeout(modules[i].tests, TEST_TIMEOUT_SECONDS);
    }
    tcase_add_test(modules[i].tests, test);
}

void unit_assert_text(struct text actual, const char *expected, const char *file, int line)
{
    ck_assert_msg(text_is(actual, expected), "%s:%d: \"%.*s\" is not \"%s\"", file, line,
                  TEXT_ARG(actual), expected);
}

void unit_assert_contains(const char *actual, const char *part, const char *file, int line)
{
    ck_assert_msg(strstr(actual, part), "%s:%d: \"%.2000s\" lacks \"%s\"", file, line, actual,
                  part);
}

const char *unit_reference_folder(void)
{
    const char *folder = getenv("DORIA_TEST_REFERENCE");
    return folder && *folder ? folder : NULL;
}

/* With the argument "reference" it runs that module alone, and otherwise all the others. */
int main(int count, char **arguments)
{
    bool wants_reference = count > 1 && strcmp(arguments[1], REFERENCE_MODULE) == 0;
    if (wants_reference && !unit_reference_folder()) {
        puts("skipped: DORIA_TEST_REFERENCE does not name the reference folder");
        return EXIT_SKIPPED;
    }
    Suite *suite = suite_create("doria");
    for (size_t i = 0; i < module_count; i++) {
        if ((strcmp(modules[i].name, REFERENCE_MODULE) == 0) == wants_reference)
            suite_add_tcase(suite, modules[i].tests);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? 0 : 1;
}
