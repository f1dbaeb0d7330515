#include "common/base/random.h"
#include "tests/unit/unit.h"

TEST(random, is_splitmix64)
{
    struct random random = {0};
    ck_assert_uint_eq(random_next(&random), 0xE220A8397B1DCDAF);
    ck_assert_uint_eq(random_next(&random), 0x6E789E6AA1B965F4);
}

TEST(random, ranges_include_both_ends_and_no_more)
{
    struct random random = {5};
    unsigned seen = 0;
    for (int i = 0; i < 200; i++)
        seen |= 1U << (random_between(&random, -2, 2) + 3);
    ck_assert_uint_eq(seen, 0x3E);
    ck_assert_int_eq(random_between(&random, 7, 7), 7);
}

TEST(random, a_range_may_span_most_or_all_integers)
{
    struct random random = {6};
    int negative = 0;
    for (int i = 0; i < 100; i++) {
        ck_assert_int_le(random_between(&random, INT64_MIN, 5), 5);
        negative += random_between(&random, INT64_MIN, INT64_MAX) < 0;
    }
    ck_assert(negative > 25 && negative < 75);
}

TEST(random, ids_are_version_4_uuids)
{
    char string[ID_STRING_SIZE];
    struct id id = random_id();
    id_format(id, string);
    ck_assert_int_eq(string[14], '4');
    ck_assert_ptr_nonnull(strchr("89ab", string[19]));
    ck_assert(!id_equal(id, random_id()));
}
