#include "common/model/config/plan_pin.h"

#include "common/model/config/plan_status.h"

struct caveats payment_status_caveats(const struct payment *payment)
{
    uint32_t own =
        1U << CAVEAT_NO_STATUS | 1U << CAVEAT_UNLISTED_STATUS | 1U << CAVEAT_GUESSED_JOIN;
    return (struct caveats){payment->caveats.bits & own};
}

static enum unjudged cause_of(const struct plan *plan, const struct payment *payment)
{
    if (!plan)
        return UNJUDGED_NO_MAP;
    if (payment->plan_id != 0)
        return UNJUDGED_NONE;
    if (payment->message.kind != MESSAGE_TRANSFER)
        return payment_status_caveats(payment).bits != 0 ? UNJUDGED_WITH_CAVEATS : UNJUDGED_NONE;
    if (!plan->routes_statuses)
        return UNJUDGED_NOT_ROUTED;
    return payment_is_retry(payment) ? UNJUDGED_NONE : UNJUDGED_WITHOUT_STATUS;
}

void plan_pin(const struct plan *plan, int64_t plan_id, struct payment *payment)
{
    const struct message *message = &payment->message;
    payment->plan_id = plan && plan_route(plan, message->type) ? plan_id : 0;
    plan_status_check(plan, message, &payment->caveats);
    payment->unjudged = cause_of(plan, payment);
}
