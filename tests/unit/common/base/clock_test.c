#include "common/base/clock.h"
#include "tests/unit/unit.h"

#include <time.h>

TEST(clock, manual_time_moves_only_when_set)
{
    struct manual_clock manual;
    manual_clock_init(&manual, 5000);
    ck_assert_int_eq(clock_now_ms(&manual.clock), 5000);
    manual.now_ms += 250;
    ck_assert_int_eq(clock_now_ms(&manual.clock), 5250);
    ck_assert_int_eq(clock_steady_ms(&manual.clock), 5250);
}

TEST(clock, system_time_is_in_milliseconds)
{
    int64_t before_ms = clock_steady_ms(&system_clock);
    clock_sleep_ms(3);
    ck_assert_int_ge(clock_steady_ms(&system_clock) - before_ms, 3);
    ck_assert_double_eq_tol((double)clock_now_ms(&system_clock) / 1000, (double)time(NULL), 60);
}
