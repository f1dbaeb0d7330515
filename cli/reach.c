#include "cli/reach.h"

#include "common/base/clock.h"
#include "common/base/timestamp.h"
#include "rules/engine/ruleset.h"

#include <ctype.h>
#include <math.h>

bool reach_widen(struct history_needs *needs, struct text bundle, struct error *error)
{
    struct plan *plan = plan_new(bundle, NULL, error);
    if (!plan)
        return false;
    struct ruleset *ruleset = ruleset_new(plan, NULL);
    for (size_t route = 0; route < plan->route_count; route++) {
        for (enum side side = 0; (int)side < SIDES; side++) {
            struct history_needs own = ruleset_needs(ruleset, &plan->routes[route], side);
            needs->window_ms = MAX(needs->window_ms, own.window_ms);
            needs->holdings |= own.holdings;
        }
    }
    ruleset_free(ruleset);
    plan_free(plan);
    return true;
}

const char *reach_describe(int64_t window_ms, struct arena *arena)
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

bool arguments_time(const struct arguments *arguments, const char *name, int64_t *time_ms,
                    struct error *error)
{
    struct text text = text_of(arguments_text(arguments, name));
    if (!text.data || timestamp_parse(text, time_ms))
        return true;
    /* A bare number would be seconds, where a year is more likely meant. */
    int64_t ago_ms;
    if (!duration_parse(text, &ago_ms) || isdigit((unsigned char)text.data[text.size - 1]))
        return FAIL(error, "--%s: \"%s\" is not like 2026-01-05, 2026-01-05T10:00+07:00 or 12h",
                    name, text.data);
    *time_ms = MAX(clock_now_ms(&system_clock) - ago_ms, TIMESTAMP_MIN_MS);
    return true;
}
