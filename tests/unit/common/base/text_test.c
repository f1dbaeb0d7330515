#include "common/base/memory.h"
#include "common/base/text.h"
#include "tests/unit/unit.h"

TEST(text, compares_by_bytes_then_length)
{
    ck_assert_int_lt(text_compare(TEXT("ab"), TEXT("abc")), 0);
    ck_assert_int_gt(text_compare(TEXT("é"), TEXT("z")), 0);
    ck_assert_int_eq(text_compare(text_of(NULL), TEXT("")), 0);
    ck_assert(text_equal_ignoring_case(TEXT("AccC"), TEXT("aCCc")));
    ck_assert(!text_equal_ignoring_case(TEXT("["), TEXT("{")));
    ck_assert(text_starts_with(TEXT("ab"), TEXT("ab")) && text_ends_with(TEXT("ab"), TEXT("")));
    ck_assert(!text_starts_with(TEXT("a"), TEXT("ab")) && !text_ends_with(TEXT("b"), TEXT("ab")));
}

TEST(text, trims_and_splits)
{
    assert_text(text_trim(TEXT(" \t\r\na b\n")), "a b");
    assert_text(text_trim(TEXT("  ")), "");
    struct text rest = TEXT("a,,bc");
    assert_text(text_split(&rest, ','), "a");
    assert_text(text_split(&rest, ','), "");
    assert_text(text_split(&rest, ','), "bc");
    assert_text(text_split(&rest, ','), "");
}

TEST(text, clips_on_whole_characters)
{
    assert_text(text_clip(TEXT("a€b"), 5), "a€b");
    assert_text(text_clip(TEXT("a€b"), 4), "a€");
    assert_text(text_clip(TEXT("a€b"), 3), "a");
    assert_text(text_clip(TEXT("€"), 2), "");
}

TEST(text, utf8_is_checked_to_its_edges)
{
    const struct text valid[] = {
        TEXT(""),
        TEXT("\x7f\xc2\x80"),
        TEXT("\xe0\xa0\x80"),
        TEXT("\xed\x9f\xbf"),
        TEXT("\xee\x80\x80"),
        TEXT("\xf4\x8f\xbf\xbf"),
    };
    const struct text invalid[] = {
        TEXT("a\0"),
        TEXT("\x80"),
        TEXT("\xc1\xbf"),
        TEXT("\xe0\x9f\xbf"),
        TEXT("\xed\xa0\x80"),
        TEXT("\xed\xbf\xbf"),
        TEXT("\xe2\x82"),
        TEXT("\xe2\x82z"),
        TEXT("\xf0\x8f\xbf\xbf"),
        TEXT("\xf4\x90\x80\x80"),
    };
    for (size_t i = 0; i < COUNT_OF(valid); i++)
        ck_assert_msg(text_is_utf8(valid[i]), "valid %zu", i);
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        ck_assert_msg(!text_is_utf8(invalid[i]), "invalid %zu", i);
}

TEST(text, integers_are_whole_and_in_range)
{
    int64_t value;
    ck_assert(text_to_integer(TEXT("9223372036854775807"), &value) && value == INT64_MAX);
    ck_assert(text_to_integer(TEXT("-007"), &value) && value == -7);
    const char *const refused[] = {"9223372036854775808", "", "-", "--1", "1 ", "1.0", "x"};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        ck_assert_msg(!text_to_integer(text_of(refused[i]), &value), "%s", refused[i]);
}

TEST(text, trims_spaces_of_any_kind)
{
    assert_text(text_trim_any_space(TEXT("\u00A0 \u3000é\u00A0à\t\u200B\uFEFF")), "é\u00A0à");
    assert_text(text_trim_any_space(TEXT("\u2003\u00A0")), "");
    assert_text(text_trim_any_space(TEXT("\xA0")), "\xA0");
}
