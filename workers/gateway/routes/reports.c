/* Tazama's report route, which its clients call straight after sending a message. */
#include "workers/gateway/routes/handlers.h"

static void reply_with_report(struct call *call)
{
    const struct watch *watch = &call->watch;
    if (watch->state != WATCH_JUDGED) {
        call_reply(call, HTTP_NO_CONTENT);
        return;
    }
    json_open_object(&call->json, NULL);
    json_put_string(&call->json, "message", "Report was found");
    json_put_raw(&call->json, "data", buffer_text(&watch->gravest));
    if (watch->verdict_count > 1)
        watch_put_verdicts(watch, &call->json);
    json_close_object(&call->json);
    call_reply(call, HTTP_OK);
}

void reports_find(struct call *call)
{
    int64_t wait_ms = call->gateway->options->report_wait_ms;
    struct text message_id = query_required(&call->query, "msgid");
    if (!call_check_query(call) || !call_reserve_watch(call, wait_ms))
        return;
    call->watch.message_id = message_id;
    call->watch.style = EVALUATION_AS_TAZAMA_REPORT;
    call->watch.end = reply_with_report;
    if (call_defer(call, wait_ms + PATIENCE_MS))
        call_hand_to(call, call->gateway->watcher);
}
