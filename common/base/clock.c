#include "common/base/clock.h"

#include <time.h>

static int64_t read_ns(clockid_t which)
{
    struct timespec time;
    clock_gettime(which, &time);
    return time.tv_sec * INT64_C(1000000000) + time.tv_nsec;
}

static int64_t system_now_ms(const struct clock *clock)
{
    (void)clock;
    return read_ns(CLOCK_REALTIME) / 1000000;
}

static int64_t system_steady_ns(const struct clock *clock)
{
    (void)clock;
    return read_ns(CLOCK_MONOTONIC);
}

const struct clock system_clock = {system_now_ms, system_steady_ns};

static int64_t manual_now_ms(const struct clock *clock)
{
    return ((const struct manual_clock *)clock)->now_ms;
}

static int64_t manual_steady_ns(const struct clock *clock)
{
    return manual_now_ms(clock) * 1000000;
}

void manual_clock_init(struct manual_clock *manual, int64_t now_ms)
{
    *manual = (struct manual_clock){{manual_now_ms, manual_steady_ns}, now_ms};
}

void clock_sleep_us(int64_t duration_us)
{
    struct timespec time = {duration_us / 1000000, duration_us % 1000000 * 1000};
    if (duration_us > 0)
        nanosleep(&time, NULL);
}
