/* The event director: pins each message to its tenant's active plan. */
#pragma once

#include "common/base/map.h"
#include "common/runtime/stage.h"
#include "common/runtime/store.h"

/* Zeroed, it knows no plans. */
struct routing {
    struct revisions revisions;
    struct map plan_ids;          /* by tenant */
    struct map unlisted_statuses; /* those that have been logged */
    bool has_logged_guess;
};

/* Reloads the active plans if they have changed. */
MUST_USE bool routing_refresh(struct routing *routing, struct stage_context *context,
                              struct revisions revisions, struct error *error);

/* Whether it is a return, or a status that means success or failure under its tenant's map. */
MUST_USE bool routing_is_final(struct routing *routing, struct stage_context *context,
                               const struct message *message, bool *is_final, struct error *error);

/*
 * Sets the payment's plan, if it has a route there, its conditions revision, and the caveats of a
 * status that the plan cannot place.
 */
MUST_USE bool routing_pin(struct routing *routing, struct stage_context *context,
                          struct payment *payment, struct error *error);

/* Counts and logs the caveats of a stored status, which may get no verdict to carry them. */
void routing_report(struct routing *routing, const struct stage_context *context,
                    const struct payment *payment);

void routing_fini(struct routing *routing);
