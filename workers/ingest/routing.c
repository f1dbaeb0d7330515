#include "workers/ingest/routing.h"

#include "common/model/config/plan_pin.h"
#include "common/model/config/plan_status.h"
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

/* `*plan` is NULL if the tenant has no active map. */
static bool find_plan(struct routing *routing, struct stage_context *context, struct text tenant,
                      int64_t *plan_id, const struct plan **plan, struct error *error)
{
    const int64_t *active = map_get(&routing->plan_ids, key_of(tenant));
    *plan = NULL;
    if (!active)
        return true;
    *plan_id = *active;
    return plan_cache_get(context->plans, *plan_id, plan, error) &&
           (*plan || FAIL(error, "an active plan is not stored"));
}

bool routing_is_final(struct routing *routing, struct stage_context *context,
                      const struct message *message, bool *is_final, struct error *error)
{
    int64_t plan_id;
    const struct plan *plan;
    if (!find_plan(routing, context, message->tenant, &plan_id, &plan, error))
        return false;
    *is_final = plan_status_is_final(plan, message);
    return true;
}

bool routing_pin(struct routing *routing, struct stage_context *context, struct payment *payment,
                 struct error *error)
{
    const struct message *message = &payment->message;
    payment->conditions_revision = routing->revisions.conditions;
    int64_t plan_id = 0;
    const struct plan *plan;
    if (!find_plan(routing, context, message->tenant, &plan_id, &plan, error))
        return false;
    plan_pin(plan, plan_id, payment);
    return true;
}

static void report_unlisted(struct routing *routing, const struct stage_context *context,
                            struct text status)
{
    metrics_add(context->metrics, SERIES(METRIC_UNLISTED_STATUSES, {0}), 1);
    struct map *logged = &routing->unlisted_statuses;
    if (map_get(logged, key_of(status)) || logged->count == UNLISTED_STATUSES_MAX)
        return;
    map_put(logged, key_of(status), routing);
    logger_write(
        context->logger, LOGGER_WARNING, "unlisted_status",
        "status %.*s counts as pending, as it is not among the successStatuses of the network map",
        TEXT_ARG(status));
}

static void report_guess(struct routing *routing, const struct stage_context *context,
                         const struct payment *payment)
{
    metrics_add(context->metrics, SERIES(METRIC_GUESSED_JOINS, {0}), 1);
    if (payment->plan_id != 0 || routing->has_logged_guess)
        return;
    routing->has_logged_guess = true;
    logger_write(context->logger, LOGGER_WARNING, "guessed_join",
                 "the references in message %.*s do not settle which transfer it is about, so "
                 "history may be wrong; more like it are not logged",
                 TEXT_ARG(payment->message.message_id));
}

void routing_report(struct routing *routing, const struct stage_context *context,
                    const struct payment *payment)
{
    if (caveats_have(payment->caveats, CAVEAT_UNLISTED_STATUS))
        report_unlisted(routing, context, payment->message.status);
    if (caveats_have(payment->caveats, CAVEAT_GUESSED_JOIN))
        report_guess(routing, context, payment);
}

void routing_fini(struct routing *routing)
{
    map_free_values(&routing->plan_ids);
    map_fini(&routing->plan_ids);
    map_fini(&routing->unlisted_statuses);
}
