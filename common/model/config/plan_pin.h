/* What a plan makes of a message: whether it is judged, and what must be said of it. */
#pragma once

#include "common/model/config/plan.h"
#include "common/model/payment/payment.h"

/*
 * Sets the payment's `plan_id`, its `unjudged`, and the caveats of a status that the plan cannot
 * place. `plan` is NULL if the tenant has none.
 */
void plan_pin(const struct plan *plan, int64_t plan_id, struct payment *payment);

/* Those that a status or a return has of its own, which matter even if it gets no verdict. */
struct caveats payment_status_caveats(const struct payment *payment);
