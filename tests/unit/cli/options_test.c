#include "cli/command.h"
#include "common/base/memory.h"
#include "tests/unit/unit.h"

#include <unistd.h>

#define WORDS(...) \
    ((struct words){(const char *const[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__}))})

static const struct option table[] = {
    {"test-count", OPTION_INTEGER, "N", "6", "How many", .is_setting = true, .min = 1, .max = 10},
    {"test-secret", OPTION_SECRET, "TEXT", NULL, "A password", .is_setting = true},
    {"property", OPTION_LIST, "KEY=VALUE", NULL, "Passed on", .letter = 'X'},
    {"force", OPTION_SWITCH, NULL, NULL, .help = "Go ahead"},
    {"format", OPTION_CHOICE, "table|json", "table", .help = "The output"},
    {"wait", OPTION_DURATION, "TIME", "5s", .help = "How long"},
    {"cache", OPTION_SIZE, "SIZE", "1KB", .help = "How large"},
    {0},
};

static struct arguments *parse(struct words words)
{
    struct error error;
    struct arguments *arguments = arguments_new(OPTION_TABLES(table), words, &error);
    assert_ok(arguments, error);
    return arguments;
}

static int64_t number_of(struct words words, const char *name)
{
    struct arguments *arguments = parse(words);
    int64_t number = arguments_number(arguments, name);
    arguments_free(arguments);
    return number;
}

static void assert_refused(struct words words, const char *reason)
{
    struct error error;
    ck_assert_ptr_null(arguments_new(OPTION_TABLES(table), words, &error));
    assert_contains(error.message, reason);
}

TEST(options, fallbacks_apply_without_counting_as_given)
{
    struct arguments *arguments = parse((struct words){0});
    ck_assert_int_eq(arguments_number(arguments, "wait"), 5000);
    ck_assert(arguments_is(arguments, "format", "table"));
    ck_assert(!arguments_has(arguments, "format"));
    ck_assert(!arguments_switch(arguments, "force"));
    ck_assert_ptr_null(arguments_text(arguments, "test-secret"));
    arguments_free(arguments);
}

TEST(options, flags_and_operands_mix_until_two_dashes)
{
    struct arguments *arguments =
        parse(WORDS("a", "--force", "-", "-Xk=1", "-X", "k=2", "--property=k=3", "--", "--format"));
    struct words operands = arguments_operands(arguments);
    ck_assert_uint_eq(operands.count, 3);
    ck_assert_str_eq(operands.items[1], "-");
    ck_assert_str_eq(operands.items[2], "--format");
    struct words properties = arguments_list(arguments, "property");
    ck_assert_uint_eq(properties.count, 3);
    ck_assert_str_eq(properties.items[0], "k=1");
    ck_assert_str_eq(properties.items[1], "k=2");
    ck_assert_str_eq(properties.items[2], "k=3");
    ck_assert(arguments_switch(arguments, "force"));
    arguments_free(arguments);
}

TEST(options, values_are_read_by_kind_and_the_last_wins)
{
    ck_assert_int_eq(number_of(WORDS("--test-count=10", "--test-count", "1"), "test-count"), 1);
    ck_assert_int_eq(number_of(WORDS("--force", "--force=false"), "force"), 0);
    ck_assert_int_eq(number_of(WORDS("--wait=250ms"), "wait"), 250);
    ck_assert_int_eq(number_of(WORDS("--cache=64mb"), "cache"), 64 << 20);
    ck_assert_int_eq(number_of(WORDS("--cache=3Gi"), "cache"), INT64_C(3) << 30);
    ck_assert_int_eq(number_of(WORDS("--cache=512"), "cache"), 512);
}

TEST(options, refusals_name_the_flag_and_the_cause)
{
    assert_refused(WORDS("--nope=1"), "unknown option --nope");
    assert_refused(WORDS("-q"), "unknown option -q");
    assert_refused(WORDS("--format-file=x"), "unknown option --format-file");
    assert_refused(WORDS("--wait"), "--wait needs a value");
    assert_refused(WORDS("--test-count=0"), "--test-count: must be at least 1");
    assert_refused(WORDS("--test-count=11"), "--test-count: must be at most 10");
    assert_refused(WORDS("--test-count="), "is not a whole number");
    assert_refused(WORDS("--format=tab"), "is not one of table|json");
    assert_refused(WORDS("--force=maybe"), "is not true or false");
    assert_refused(WORDS("--wait=soon"), "is not a duration");
    assert_refused(WORDS("--wait=5"), "needs a unit");
    assert_refused(WORDS("--cache=1TB"), "is not a size");
    assert_refused(WORDS("--cache=8589934592GB"), "is not a size");
}

TEST(options, a_flag_beats_a_variable_which_beats_the_fallback)
{
    setenv("DORIA_TEST_COUNT", "3", true);
    ck_assert_int_eq(number_of(WORDS("--test-count=2"), "test-count"), 2);
    ck_assert_int_eq(number_of((struct words){0}, "test-count"), 3);
    setenv("DORIA_TEST_COUNT", "", true);
    ck_assert_int_eq(number_of((struct words){0}, "test-count"), 6);
    setenv("DORIA_TEST_COUNT", "many", true);
    assert_refused((struct words){0}, "DORIA_TEST_COUNT: \"many\"");
    unsetenv("DORIA_TEST_COUNT");

    setenv("DORIA_FORCE", "true", true);
    ck_assert_int_eq(number_of((struct words){0}, "force"), 0);
    unsetenv("DORIA_FORCE");
}

static void assert_secret(struct words words, const char *expected)
{
    struct arguments *arguments = parse(words);
    ck_assert_str_eq(arguments_text(arguments, "test-secret"), expected);
    arguments_free(arguments);
}

TEST(options, a_secret_can_come_from_a_file)
{
    char path[] = "/tmp/doria-secret-XXXXXX";
    int file = mkstemp(path);
    ck_assert_int_gt(dprintf(file, "open sesame\n"), 0);
    close(file);
    assert_secret(WORDS("--test-secret-file", path), "open sesame");
    setenv("DORIA_TEST_SECRET_FILE", path, true);
    assert_secret((struct words){0}, "open sesame");
    unlink(path);
    assert_refused((struct words){0}, "DORIA_TEST_SECRET_FILE: /tmp/doria-secret-");
    unsetenv("DORIA_TEST_SECRET_FILE");
}

TEST(options, help_shows_forms_defaults_and_variables)
{
    char help[2048] = {0};
    FILE *out = fmemopen(help, sizeof help, "w");
    options_print_help(OPTION_TABLES(table), out);
    fclose(out);
    assert_contains(help, "How many (default 6) [DORIA_TEST_COUNT]");
    assert_contains(help, "-X, --property KEY=VALUE");
    assert_contains(help, "--test-secret-file");
    for (struct text rest = text_of(help); rest.size > 0;)
        ck_assert_uint_le(text_split(&rest, '\n').size, 100);
}
