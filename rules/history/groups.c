#include "rules/history/groups.h"

enum {
    SCANNED_POSITIONS_MAX = 128
};

static struct id counterparty_at(const void *context, uint32_t position, uint32_t *sample)
{
    struct member member;
    *sample = 0;
    return series_member_at(context, position, &member) ? member_counterparty(&member)
                                                        : (struct id){0};
}

static struct id point_at(const void *context, uint32_t position, uint32_t *sample)
{
    const struct series *series = context;
    struct member member;
    struct point point;
    if (!series_member_at(series, position, &member) || !member_point(&member, &point))
        return (struct id){0};
    *sample = (uint32_t)(member.transfer - series->ledger->transfers.items);
    struct text bytes = {(const char *)&point, sizeof point};
    return (struct id){hash_text(bytes, 0), hash_text(bytes, 1)};
}

/*
 * Takes the recorded part off a long series and returns its groups. What is left of the series,
 * which is all of a short one, is for the caller to scan.
 */
static const struct map *split_off_groups(struct series *series, enum grouping grouping)
{
    static const struct map no_groups;
    if (series->end - series->begin <= SCANNED_POSITIONS_MAX)
        return &no_groups;

    ledger_hide_from_indexes(series->ledger, series->hidden);
    struct index_key key = {series->criteria, grouping, series->window_ms};
    struct tally *tally = &indexes_get(&series->ledger->indexes, &key)->tally;
    struct tally_source source = {grouping == GROUPING_BY_POINT ? point_at : counterparty_at,
                                  series};
    uint32_t recorded_end = MIN(series->end, series->stand_in);
    tally_move(tally, source, series->begin, recorded_end);
    series->begin = recorded_end;
    return &tally->groups;
}

uint32_t groups_count_counterparties(struct series series)
{
    const struct map *groups = split_off_groups(&series, GROUPING_BY_COUNTERPARTY);
    struct id others[SCANNED_POSITIONS_MAX];
    size_t other_count = 0;
    for (struct member member; series_pop(&series, &member);) {
        struct id counterparty = member_counterparty(&member);
        bool is_new = id_is_set(counterparty) && !map_get(groups, counterparty);
        for (size_t i = 0; is_new && i < other_count; i++)
            is_new = !id_equal(others[i], counterparty);
        if (is_new)
            others[other_count++] = counterparty;
    }
    return (uint32_t)(groups->count + other_count);
}

uint32_t groups_count_payments_with(struct series series, struct id counterparty)
{
    ASSERT(id_is_set(counterparty));
    const struct tally_group *group =
        map_get(split_off_groups(&series, GROUPING_BY_COUNTERPARTY), counterparty);
    uint32_t count = group ? group->count : 0;
    for (struct member member; series_pop(&series, &member);)
        count += id_equal(member_counterparty(&member), counterparty);
    return count;
}

struct nearness groups_count_near(struct series series, struct point centre, double radius_km)
{
    struct nearness nearness = {0};
    const struct map *groups = split_off_groups(&series, GROUPING_BY_POINT);
    size_t cursor = 0;
    for (const struct tally_group *group; (group = map_next(groups, &cursor));) {
        struct point point = ledger_point(series.ledger, group->sample);
        nearness.placed += group->count;
        nearness.near += point_distance_km(centre, point) <= radius_km ? group->count : 0;
    }
    for (struct member member; series_pop(&series, &member);) {
        struct point point;
        if (member_point(&member, &point)) {
            nearness.placed++;
            nearness.near += point_distance_km(centre, point) <= radius_km;
        }
    }
    return nearness;
}
