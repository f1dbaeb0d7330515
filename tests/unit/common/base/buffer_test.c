#include "common/base/buffer.h"
#include "common/base/random.h"
#include "tests/unit/unit.h"

#include <math.h>
#include <stdlib.h>

static void assert_taken(struct buffer *buffer, const char *expected)
{
    ck_assert_str_eq(buffer_string(buffer), expected);
    buffer_fini(buffer);
}

TEST(buffer, writes_the_extreme_integers)
{
    struct buffer buffer = {0};
    buffer_add_integer(&buffer, INT64_MIN);
    assert_taken(&buffer, "-9223372036854775808");
    buffer_add_integer(&buffer, INT64_MAX);
    assert_taken(&buffer, "9223372036854775807");
    buffer_add_integer(&buffer, 0);
    assert_taken(&buffer, "0");
}

TEST(buffer, numbers_are_short_and_read_back_the_same)
{
    struct buffer buffer = {0};
    buffer_add_number(&buffer, 200.0);
    assert_taken(&buffer, "200");
    buffer_add_number(&buffer, -0.1);
    assert_taken(&buffer, "-0.1");
    buffer_add_number(&buffer, 0.1 + 0.2);
    assert_taken(&buffer, "0.30000000000000004");

    struct random random = {2};
    for (int i = 0; i < 2000; i++) {
        double value = ldexp((double)random_between(&random, -(INT64_C(1) << 53), INT64_C(1) << 53),
                             (int)random_between(&random, -1000, 900));
        buffer_add_number(&buffer, value);
        ck_assert(strtod(buffer_string(&buffer), NULL) == value);
        buffer_fini(&buffer);
    }
}

TEST(buffer, formats_text_of_any_length)
{
    for (int width = 1; width < 600; width++) {
        struct buffer buffer = {0};
        buffer_add_char(&buffer, '[');
        buffer_format(&buffer, "%*d", width, 7);
        ck_assert_uint_eq(buffer.size, (size_t)width + 1);
        ck_assert_int_eq(buffer.data[width], '7');
        buffer_fini(&buffer);
    }
}

TEST(buffer, harmless_text_cannot_steer_a_terminal)
{
    struct buffer buffer = {0};
    buffer_add_harmless(&buffer, TEXT("\x1b[2J\n\0\x7f"));
    assert_taken(&buffer, "\\x1b[2J\\x0a\\x00\\x7f");
    buffer_add_harmless(&buffer, TEXT("\xc2\x9b \xe2\x80\xa8 \xe2\x81\xa9 \xff"));
    assert_taken(&buffer, "\\xc2\\x9b \\xe2\\x80\\xa8 \\xe2\\x81\\xa9 \\xff");
    buffer_add_harmless(&buffer, TEXT("Zoë €5 東京"));
    assert_taken(&buffer, "Zoë €5 東京");
}

TEST(buffer, reads_a_file_up_to_its_limit)
{
    const char *path = DORIA_SOURCE_DIR "/LICENSE";
    struct buffer buffer = {0};
    struct error error;
    assert_ok(buffer_add_file(&buffer, path, 1 << 20, &error), error);
    size_t size = buffer.size;
    assert_ok(buffer_add_file(&buffer, path, size, &error), error);
    ck_assert_uint_eq(buffer.size, 2 * size);
    ck_assert(!buffer_add_file(&buffer, path, size - 1, &error));
    assert_contains(error.message, "LICENSE: larger than");
    ck_assert(!buffer_add_file(&buffer, "/dev/zero", 100, &error));
    assert_contains(error.message, "larger than 100 bytes");
    buffer_fini(&buffer);
}

TEST(buffer, names_a_file_it_cannot_read)
{
    struct buffer buffer = {0};
    struct error error;
    ck_assert(!buffer_add_file(&buffer, DORIA_SOURCE_DIR "/absent", 100, &error));
    assert_contains(error.message, "/absent: No such file");
    ck_assert(!buffer_add_file(&buffer, DORIA_SOURCE_DIR "/tests", 100, &error));
    assert_contains(error.message, "/tests: Is a directory");
    buffer_fini(&buffer);
}
