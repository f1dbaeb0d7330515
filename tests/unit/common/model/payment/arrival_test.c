#include "common/model/payment/arrival.h"
#include "tests/unit/unit.h"

#define NOW_MS INT64_C(1767225600000)

TEST(arrival, orders_by_time_before_partition)
{
    int64_t last_partition = arrival_first(NOW_MS, ARRIVAL_PARTITIONS_MAX - 1);
    ck_assert_int_lt(arrival_first(NOW_MS, 0), last_partition);
    ck_assert_int_lt(last_partition + ARRIVAL_COUNT_MAX, arrival_first(NOW_MS + 1, 0));
    ck_assert_int_eq(arrival_time_ms(last_partition + ARRIVAL_COUNT_MAX), NOW_MS);
}

TEST(arrival, keeps_rising_when_the_clock_steps_back)
{
    int64_t first = arrival_first(NOW_MS, 3);
    ck_assert_int_eq(arrival_next(first, NOW_MS - 1000, 3), first + 1);
    ck_assert_int_eq(arrival_next(first, NOW_MS + 1000, 3), arrival_first(NOW_MS + 1000, 3));
}

TEST(arrival, a_full_millisecond_borrows_from_the_next)
{
    int64_t arrival = arrival_first(NOW_MS, 3);
    for (int i = 0; i < ARRIVAL_COUNT_MAX; i++)
        arrival = arrival_next(arrival, NOW_MS, 3);
    ck_assert_int_lt(arrival, arrival_first(NOW_MS, 4));
    ck_assert_int_eq(arrival_next(arrival, NOW_MS, 3), arrival_first(NOW_MS + 1, 3));
}

TEST(arrival, wild_times_are_clamped)
{
    ck_assert_int_eq(arrival_time_ms(arrival_first(INT64_MIN, 0)), ARRIVAL_EPOCH_MS);
    ck_assert_int_eq(arrival_time_ms(arrival_first(INT64_MAX, ARRIVAL_PARTITIONS_MAX - 1)),
                     ARRIVAL_EPOCH_MS + ARRIVAL_MS_MAX);
}
