/* Time, as the system has it or as a test or a replay sets it. */
#pragma once

#include <stdint.h>

struct clock {
    int64_t (*now_ms)(const struct clock *clock);    /* since 1970; can step */
    int64_t (*steady_ns)(const struct clock *clock); /* for intervals; never goes back */
};

struct manual_clock {
    struct clock clock;
    int64_t now_ms; /* its owner moves it forward */
};

extern const struct clock system_clock;

void manual_clock_init(struct manual_clock *manual, int64_t now_ms);

static inline int64_t clock_now_ms(const struct clock *clock)
{
    return clock->now_ms(clock);
}

static inline int64_t clock_steady_ns(const struct clock *clock)
{
    return clock->steady_ns(clock);
}

static inline int64_t clock_steady_ms(const struct clock *clock)
{
    return clock_steady_ns(clock) / 1000000;
}

/* Sleeps on the system's clock. */
void clock_sleep_us(int64_t duration_us);

static inline void clock_sleep_ms(int64_t duration_ms)
{
    clock_sleep_us(duration_ms * 1000);
}
