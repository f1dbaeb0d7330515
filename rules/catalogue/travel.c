/* Where the debtor pays from, against where it paid from before. */
#include "rules/catalogue/catalogue.h"
#include "rules/history/groups.h"

static const struct parameter parameter_radius = {
    .name = "maxRadius",
    .kind = PARAMETER_DISTANCE,
    .help = "how far away still counts as the same place",
};

static bool has_point(const struct filter *filter, const struct member *member)
{
    (void)filter;
    struct point point;
    return member_point(member, &point);
}

static const struct filter placed = {.identity = {.low = 1}, .accepts = has_point};

static struct series earlier_transfers(const struct rule_context *context)
{
    return series_before_current(series_of(context->view, OUTGOING, SENT));
}

static struct measure speed(const struct rule_context *context)
{
    int64_t sent_ms = context->view->current.moment.time_ms;
    struct series earlier = series_where(earlier_transfers(context), &placed);
    earlier = series_since(earlier, sent_ms - rule_range_ms(context));
    struct member previous;
    struct point here, there;
    if (!point_of(&context->transfer->location, &here) || !series_pop(&earlier, &previous) ||
        !member_point(&previous, &there))
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    double hours = (double)MAX(sent_ms - previous.time_ms, 1) / (double)HOUR_MS;
    return measure_number(point_distance_km(here, there) / hours);
}

static struct measure familiarity(const struct rule_context *context)
{
    struct point here;
    if (!point_of(&context->transfer->location, &here))
        return measure_exit(EXIT_TOO_LITTLE_HISTORY);
    struct nearness earlier = groups_count_near(earlier_transfers(context), here,
                                                rule_setting(context, &parameter_radius)->real);
    return earlier.placed == 0 ? measure_exit(EXIT_TOO_LITTLE_HISTORY)
                               : measure_number(earlier.near);
}

const struct rule rule_074 = {
    .name = "074",
    .title = "Speed needed to come from the previous payment's place",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_WINDOW,
    .details = DETAILS(OUTGOING, DETAIL_POINT),
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .parameters = {{.parameter = &parameter_range}},
    .measure = speed,
};

const struct rule rule_075 = {
    .name = "075",
    .title = "Earlier payments from near this place",
    .side = SIDE_DEBTOR,
    .lookback = LOOKBACK_ALL_TIME,
    .details = DETAILS(OUTGOING, DETAIL_POINT),
    .exits = EXIT_TOO_LITTLE_HISTORY,
    .parameters = {{.parameter = &parameter_radius}},
    .measure = familiarity,
};
