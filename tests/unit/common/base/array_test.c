#include "common/base/array.h"
#include "tests/unit/unit.h"

static int compare_numbers(const void *a, const void *b)
{
    return COMPARE(*(const int *)a, *(const int *)b);
}

TEST(array, grows_sorts_and_walks)
{
    ARRAY(int) numbers = {0};
    for (int i = 0; i < 1000; i++)
        *ARRAY_PUSH(&numbers) = i * 7 % 1000;
    ARRAY_SORT(&numbers, compare_numbers);
    int expected = 0;
    ARRAY_EACH (number, &numbers) {
        ck_assert_int_eq(*number, expected++);
    }
    ck_assert_int_eq(expected, 1000);
    ARRAY_FINI(&numbers);
}

TEST(array, is_empty_and_usable_after_fini)
{
    ARRAY(int) numbers = {0};
    ARRAY_RESERVE(&numbers, 50);
    ck_assert_uint_ge(numbers.capacity, 50);
    ck_assert_uint_eq(numbers.count, 0);
    ARRAY_FINI(&numbers);
    ARRAY_SORT(&numbers, compare_numbers);
    ARRAY_EACH (number, &numbers) {
        ck_abort_msg("an empty array has an item");
    }
    *ARRAY_PUSH(&numbers) = 7;
    ck_assert_int_eq(numbers.items[0], 7);
    ARRAY_FINI(&numbers);
}
