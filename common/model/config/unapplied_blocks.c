#include "common/model/config/unapplied_blocks.h"

#include <inttypes.h>

bool route_applies_conditions(const struct route *route)
{
    for (size_t i = 0; i < route->rule_count; i++) {
        if (plan_rule_is_flow(&route->rules[i]))
            return true;
    }
    return false;
}

bool route_skips_conditions(const struct plan *plan, const struct route *route)
{
    return plan_route(plan, route->type) == route && !route_applies_conditions(route);
}

void unapplied_blocks_add_map(struct unapplied_blocks *unapplied, struct text bundle)
{
    struct plan *plan = plan_new(bundle, NULL, &(struct error){0});
    if (plan)
        plan_free(map_put(&unapplied->plans, ID_OF(plan->tenant), plan));
}

/* Writes nothing if every judged message that the block covers meets it. */
static void write_cause(struct buffer *cause, const struct plan *plan, unsigned families,
                        bool *is_partial)
{
    if (!plan) {
        buffer_add(cause, TEXT("it has no active map that lists EFRuP"));
        return;
    }
    for (const struct route *route = plan->routes; route < plan->routes + plan->route_count;
         route++) {
        enum message_family family;
        if (!family_of_type(route->type, &family) || !(families & 1U << family))
            continue;
        if (!route_skips_conditions(plan, route))
            *is_partial |= plan_route(plan, route->type) == route;
        else if (cause->size == 0)
            buffer_format(cause, "map %.*s does not list EFRuP for %.*s", TEXT_ARG(plan->cfg),
                          TEXT_ARG(route->type));
        else
            buffer_format(cause, " or %.*s", TEXT_ARG(route->type));
    }
    if (cause->size == 0 && !*is_partial)
        buffer_format(cause, "map %.*s does not list EFRuP for any type of message in evtTp",
                      TEXT_ARG(plan->cfg));
}

static void count_blocks(struct unapplied_blocks *unapplied, struct unapplied_group more)
{
    struct id key = ID_OF(more.tenant, more.cause, text_of(more.is_partial ? "partial" : NULL));
    struct unapplied_group *group = map_get(&unapplied->by_cause, key);
    if (!group) {
        group = ARENA_NEW(&unapplied->arena, struct unapplied_group);
        group->tenant = arena_copy(&unapplied->arena, more.tenant);
        group->cause = arena_copy(&unapplied->arena, more.cause);
        group->is_partial = more.is_partial;
        *ARRAY_PUSH(&unapplied->groups) = group;
        map_put(&unapplied->by_cause, key, group);
    }
    group->count += more.count;
}

bool unapplied_blocks_add(struct unapplied_blocks *unapplied, struct text document, int64_t count,
                          struct error *error)
{
    struct condition condition;
    struct json *root = condition_parse(&condition, document, error);
    if (!root)
        return false;
    struct buffer cause = {0};
    bool is_partial = false;
    if (condition.type != CONDITION_OVERRIDE)
        write_cause(&cause, map_get(&unapplied->plans, ID_OF(condition.tenant)), condition.families,
                    &is_partial);
    if (cause.size > 0)
        count_blocks(unapplied, (struct unapplied_group){condition.tenant, buffer_text(&cause),
                                                         count, is_partial});
    buffer_fini(&cause);
    json_free(root);
    return true;
}

struct text unapplied_group_describe(const struct unapplied_group *blocks, struct arena *arena)
{
    bool is_one = blocks->count == 1;
    return arena_format(arena, "%" PRId64 " block%s of tenant %s %s not applied%s, because %s.",
                        blocks->count, is_one ? "" : "s", blocks->tenant.data,
                        is_one ? "is" : "are", blocks->is_partial ? " to every message" : "",
                        blocks->cause.data);
}

void unapplied_blocks_fini(struct unapplied_blocks *unapplied)
{
    size_t cursor = 0;
    for (struct plan *plan; (plan = map_next(&unapplied->plans, &cursor));)
        plan_free(plan);
    map_fini(&unapplied->plans);
    map_fini(&unapplied->by_cause);
    ARRAY_FINI(&unapplied->groups);
    arena_fini(&unapplied->arena);
}
