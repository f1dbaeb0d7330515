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
};

/* Reloads the active plans if they have changed. */
MUST_USE bool routing_refresh(struct routing *routing, struct stage_context *context,
                              struct revisions revisions, struct error *error);

/* Sets the payment's plan, if it has a route there, and its conditions revision. */
MUST_USE bool routing_pin(struct routing *routing, struct stage_context *context,
                          struct payment *payment, struct error *error);

void routing_fini(struct routing *routing);
