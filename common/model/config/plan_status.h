/* What a status or a return means under a plan. NULL stands for a tenant with no active map. */
#pragma once

#include "common/model/config/plan.h"
#include "common/model/payment/caveats.h"

/* A success, a failure or a return. False for any other kind of message. */
bool plan_status_is_final(const struct plan *plan, const struct message *message);

/* Sets or clears the caveats of a status that the plan cannot place. */
void plan_status_check(const struct plan *plan, const struct message *message,
                       struct caveats *caveats);
