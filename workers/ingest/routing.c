#include "workers/ingest/routing.h"

#include "common/runtime/plan_cache.h"

enum {
    UNLISTED_STATUSES_MAX = 64
};

static struct id key_of(struct text name)
{
    return (struct id){hash_text(name, 0), hash_text(name, 1)};
}

static void note_active_plan(void *context, struct text tenant, int64_t plan_id)
{
    struct map *plan_ids = context;
    int64_t *entry = NEW(int64_t);
    *entry = plan_id;
    free(map_put(plan_ids, key_of(tenant), entry));
}

bool routing_refresh(struct routing *routing, struct stage_context *context,
                     struct revisions revisions, struct error *error)
{
    bool maps_changed = revisions.maps != routing->revisions.maps;
    routing->revisions = revisions;
    if (!maps_changed)
        return true;
    map_free_values(&routing->plan_ids);
    return STORE(context->store, visit_active_plans, note_active_plan, &routing->plan_ids, error);
}

/* ISO 20022's positive statuses all begin with AC. A map that omits one may be a mistake. */
static void note_if_unlisted(struct routing *routing, const struct stage_context *context,
                             const struct plan *plan, struct text status)
{
    if (!text_equal_ignoring_case(text_clip(status, 2), TEXT("AC")) ||
        plan_is_success(plan, status))
        return;
    metrics_add(context->metrics, SERIES(METRIC_UNLISTED_STATUSES, {0}), 1);
    struct map *mentioned = &routing->unlisted_statuses;
    if (map_get(mentioned, key_of(status)) || mentioned->count == UNLISTED_STATUSES_MAX)
        return;
    map_put(mentioned, key_of(status), routing);
    logger_write(context->logger, LOGGER_WARNING, "unlisted_status",
                 "status %.*s counts as a failure, as it is not among the successStatuses of "
                 "network map %.*s",
                 TEXT_ARG(status), TEXT_ARG(plan->cfg));
}

bool routing_pin(struct routing *routing, struct stage_context *context, struct payment *payment,
                 struct error *error)
{
    payment->conditions_revision = routing->revisions.conditions;
    const int64_t *plan_id = map_get(&routing->plan_ids, key_of(payment->message.tenant));
    if (!plan_id)
        return true;
    const struct plan *plan;
    if (!plan_cache_get(context->plans, *plan_id, &plan, error))
        return false;
    if (!plan)
        return FAIL(error, "an active plan is not stored");
    if (plan_route(plan, payment->message.type))
        payment->plan_id = *plan_id;
    note_if_unlisted(routing, context, plan, payment->message.status);
    return true;
}

void routing_fini(struct routing *routing)
{
    map_free_values(&routing->plan_ids);
    map_fini(&routing->plan_ids);
    map_fini(&routing->unlisted_statuses);
}
