#include "cli/output/lookback_text.h"

#include "common/base/timestamp.h"
#include "rules/history/history.h"

#include <math.h>

const char *lookback_text(int64_t window_ms, struct arena *arena)
{
    static const struct {
        int64_t size_ms;
        const char *name;
    } units[] = {{DAY_MS, "day"}, {HOUR_MS, "hour"}, {MINUTE_MS, "minute"}, {SECOND_MS, "second"}};
    if (window_ms == HISTORY_ALL_TIME)
        return "all time";
    size_t i = 0;
    while (i + 1 < COUNT_OF(units) && window_ms < units[i].size_ms)
        i++;
    double count = round(10 * (double)window_ms / (double)units[i].size_ms) / 10;
    return arena_format(arena, "%.10g %s%s", count, units[i].name, count == 1 ? "" : "s").data;
}
