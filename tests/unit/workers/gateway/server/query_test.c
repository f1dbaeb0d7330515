#include "common/base/buffer.h"
#include "tests/unit/unit.h"
#include "workers/gateway/server/query.h"

static bool accepts(struct text encoded)
{
    struct arena arena = {0};
    struct query query;
    query_parse(&query, encoded, &arena);
    query_text(&query, "a");
    query_integer(&query, "n", (struct range){1, 9}, 0);
    arena_fini(&arena);
    return !query.has_failed;
}

TEST(query, a_plus_is_a_space_in_a_query_but_not_in_a_path)
{
    struct arena arena = {0};
    struct query query;
    struct text segment;
    query_parse(&query, TEXT("i%64=%2b27+7=1&empty"), &arena);
    assert_text(query_required(&query, "id"), "+27 7=1");
    assert_text(query_given(&query, "empty"), "");
    ck_assert(!query.has_failed);
    query_given(&query, "absent");
    assert_contains(query.failure.message, "querystring must have required property 'absent'");
    ck_assert(segment_decode(TEXT("a+b%40c"), &segment, &arena));
    assert_text(segment, "a+b@c");
    arena_fini(&arena);
}

TEST(query, bad_encodings_repeats_and_numbers_are_refused)
{
    const char *const refused[] = {"a=%",     "a=%4", "a=%zz", "a=%00", "a=%ff",
                                   "a=1&a=1", "n=0",  "n=10",  "n=x"};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
        ck_assert_msg(!accepts(text_of(refused[i])), "%s", refused[i]);
    ck_assert(accepts(TEXT("n=9&a=%C3%A9")));
}

TEST(query, the_count_and_the_size_are_bounded)
{
    struct buffer many = {0}, large = {0};
    buffer_add_char(&many, 'x');
    for (int i = 1; i < QUERY_PARAMETERS_MAX; i++)
        buffer_add(&many, TEXT("&x"));
    buffer_format(&large, "a=%0*d", QUERY_VALUE_BYTES_MAX, 0);
    ck_assert(accepts(buffer_text(&many)) && accepts(buffer_text(&large)));
    buffer_add(&many, TEXT("&x"));
    buffer_add_char(&large, '0');
    ck_assert(!accepts(buffer_text(&many)) && !accepts(buffer_text(&large)));
    buffer_fini(&many);
    buffer_fini(&large);
}
