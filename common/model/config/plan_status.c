#include "common/model/config/plan_status.h"

#include "common/model/payment/status.h"

bool plan_status_is_final(const struct plan *plan, const struct message *message)
{
    if (message->kind != MESSAGE_STATUS)
        return false;
    bool is_success = plan ? plan_is_success(plan, message->status)
                           : text_equal_ignoring_case(message->status, PLAN_DEFAULT_SUCCESS);
    return is_success || status_is_failure(message->status) || message_is_return(message);
}

void plan_status_check(const struct plan *plan, const struct message *message,
                       struct caveats *caveats)
{
    bool is_unplaced = plan && message->kind == MESSAGE_STATUS &&
                       !plan_status_is_final(plan, message) && !status_is_neutral(message->status);
    caveats_set(caveats, CAVEAT_UNLISTED_STATUS, is_unplaced && message->status.size > 0);
    caveats_set(caveats, CAVEAT_NO_STATUS, is_unplaced && message->status.size == 0);
}
