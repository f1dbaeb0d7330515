/* Taking messages in, and the verdict in the reply. */
#include "common/formats/tazama/tazama_quote.h"
#include "workers/gateway/routes/handlers.h"

#include <ctype.h>

#define WAIT_MAX_MS (30 * SECOND_MS)
#define MISSING TEXT("is missing")

/* The reader's "A.B is missing", as Tazama says it: "body/A must have required property 'B'". */
static void refuse_field(struct call *call, struct text reason)
{
    struct text complaint = reason;
    struct text path = arena_copy(call->arena, text_split(&complaint, ' '));
    char *steps = (char *)path.data;
    for (char *dot = steps; (dot = strchr(dot, '.')); dot++)
        *dot = isdigit((unsigned char)dot[1]) ? '.' : '/'; /* pain.001.001.02 is one name */
    const char *last = strrchr(steps, '/');
    struct text message;
    if (!last)
        message = arena_format(call->arena, "body: %.*s", TEXT_ARG(reason));
    else if (text_equal(complaint, MISSING))
        message = arena_format(call->arena, "body/%.*s must have required property '%s'",
                               (int)(last - steps), steps, last + 1);
    else
        message = arena_format(call->arena, "body/%s %.*s", steps, TEXT_ARG(complaint));
    call_fail_validation(call, message.data);
}

static void refuse(struct call *call, const struct reading *reading)
{
    bool is_xml = text_starts_with(text_trim_any_space(call->request->body), TEXT("<"));
    if (reading->refusal != REFUSAL_MALFORMED)
        refuse_field(call, reading->reason);
    else if (is_xml)
        call_fail(call, HTTP_BAD_REQUEST, "FST_ERR_VALIDATION", "body: %.*s",
                  TEXT_ARG(reading->reason));
    else
        call_fail(call, HTTP_BAD_REQUEST, "FST_ERR_CTP_INVALID_JSON_BODY", INVALID_JSON_MESSAGE);
}

/* The reader gives DEFAULT also where a message names no tenant. */
static bool names_its_tenant(struct text body, struct text tenant)
{
    if (!text_equal(tenant, DEFAULT_TENANT))
        return true;
    if (!memmem(body.data, body.size, tenant.data, tenant.size))
        return false;
    struct error unused;
    struct json *root = json_parse(body, &unused);
    bool does = text_equal(text_trim(json_text(json_member(root, "TenantId"))), tenant);
    json_free(root);
    return does;
}

/* Only where neither a token nor the address says whose it is can a message choose its tenant. */
static bool settle_tenant(struct call *call, struct readings readings)
{
    struct text named = readings.items[0].message.tenant;
    if (!call->gateway->options->token_key && query_text(&call->query, "tenantId").size == 0)
        call->tenant = arena_copy(call->arena, named);
    if (!text_equal(named, call->tenant) && names_its_tenant(call->request->body, named)) {
        call_fail_validation(call, "body/TenantId must be the caller's tenant, or left out");
        return false;
    }
    for (size_t i = 0; i < readings.count; i++)
        readings.items[i].message.tenant = call->tenant;
    return true;
}

/* A message is taken whole or not at all, so that a client can mend it and send it again. */
static bool check_readings(struct call *call, struct readings readings)
{
    enum message_family family = (enum message_family)call->variant;
    for (const struct reading *each = readings.items; each < readings.items + readings.count;
         each++) {
        if (each->refusal != REFUSAL_NONE) {
            refuse(call, each);
            return false;
        }
        if (message_family(&each->message) != family) {
            call_fail(call, HTTP_BAD_REQUEST, "FST_ERR_VALIDATION",
                      "body must be a %.*s, but is a %.*s", TEXT_ARG(family_name(family)),
                      TEXT_ARG(family_name(message_family(&each->message))));
            return false;
        }
    }
    return true;
}

/* Leaves the object open. Tazama's echo has no TenantId, so the one that quoting adds is cut. */
static void begin_reply(struct call *call, const struct message *first)
{
    const struct text blank = TEXT(",\"TenantId\":\"\"");
    struct message tenantless = *first;
    tenantless.tenant = (struct text){0};
    json_open_object(&call->json, NULL);
    json_put_string(&call->json, "message", "Transaction is valid");
    tazama_quote(&call->json, "data", &tenantless, call->request->body);
    struct buffer *reply = &call->reply;
    char *found = memmem(reply->data, reply->size, blank.data, blank.size);
    if (found) {
        reply->size -= blank.size;
        memmove(found, found + blank.size, (size_t)(reply->data + reply->size - found));
    }
}

static void acknowledge(struct call *call)
{
    json_close_object(&call->json);
    call_reply(call, HTTP_OK);
}

static void add_encoded(struct buffer *address, const char *prefix, struct text value)
{
    buffer_add(address, text_of(prefix));
    for (size_t i = 0; i < value.size; i++) {
        unsigned char c = (unsigned char)value.data[i];
        buffer_format(address, isalnum(c) || strchr("-._~", c) ? "%c" : "%%%02X", c);
    }
}

static void point_to_report(struct call *call)
{
    struct buffer address = {0};
    add_encoded(&address, "/v1/admin/reports/getreportbymsgid?msgid=", call->watch.message_id);
    if (!call->gateway->options->token_key && !text_equal(call->tenant, DEFAULT_TENANT))
        add_encoded(&address, "&tenantId=", call->tenant);
    json_put_text(&call->json, "report", buffer_text(&address));
    json_close_object(&call->json);
    struct http_header headers[] = {{"Location", buffer_string(&address)}, {0}};
    call_answer(call, &(struct http_response){HTTP_ACCEPTED, JSON_TYPE, buffer_text(&call->reply),
                                              headers});
    buffer_fini(&address);
}

static void reply_with_verdict(struct call *call)
{
    const struct watch *watch = &call->watch;
    if (watch->state == WATCH_TIMED_OUT) {
        point_to_report(call);
        return;
    }
    if (watch->state == WATCH_CONFLICT) {
        call_fail(call, HTTP_CONFLICT, NULL,
                  "GrpHdr.MsgId is taken by a message with other content, so this one is a dead "
                  "letter. Send it under a new MsgId.");
        return;
    }
    if (watch->state == WATCH_JUDGED) {
        json_put_string(&call->json, "decision", decision_name(watch->decision));
        json_put_raw(&call->json, "evaluation", buffer_text(&watch->gravest));
    }
    watch_put_verdicts(watch, &call->json);
    acknowledge(call);
}

static void start_watching(struct call *call)
{
    call_hand_to(call, call->gateway->watcher);
}

static struct outgoing record_of(struct call *call, const struct message *first)
{
    return (struct outgoing){
        .topic = TOPIC_INGRESS,
        .partition = PARTITION_BY_KEY,
        .key = arena_copy(call->arena, message_ingress_key(first)),
        .value = call->request->body,
        .tenant = call->tenant,
        .traceparent = arena_copy(call->arena, http_request_header(call->request, "traceparent")),
        .time_zone = call->gateway->options->reading.zone_name,
    };
}

static void take_in(struct call *call, struct readings readings, int64_t wait_ms)
{
    const struct message *first = &readings.items[0].message;
    call->message = record_of(call, first);
    call->step = acknowledge;
    begin_reply(call, first);
    if (wait_ms > 0) {
        if (!call_reserve_watch(call, wait_ms))
            return;
        for (size_t i = 0; i < readings.count; i++)
            watch_expect(&call->watch, &readings.items[i].message);
        call->watch.message_id = arena_copy(call->arena, first->message_id);
        call->watch.end = reply_with_verdict;
        call->step = start_watching;
    }
    if (call_defer(call, wait_ms + PATIENCE_MS))
        call_hand_to(call, call->gateway->publisher);
}

static bool is_of_other_kind(const struct reading *reading)
{
    return reading->other.type.size > 0 || reading->other.root.size > 0;
}

/* Other kinds that share an envelope with payments travel with them, and ingest deals with them. */
static struct readings without_others(struct readings readings)
{
    while (!is_of_other_kind(readings.items) &&
           is_of_other_kind(&readings.items[readings.count - 1]))
        readings.count--;
    return readings;
}

/* For a body that holds nothing but other kinds. */
static void skip_or_refuse(struct call *call, struct readings readings)
{
    const struct gateway_options *options = call->gateway->options;
    const struct ignored_kinds *ignored = &options->reading.ignored;
    size_t *numbers = ARENA_ARRAY(&call->gateway->scratch, size_t, readings.count);
    for (size_t i = 0; i < readings.count; i++) {
        if (ignored_kinds_find(ignored, readings.items[i].other, &numbers[i]))
            continue;
        refuse(call, &readings.items[i]);
        return;
    }
    for (size_t i = 0; i < readings.count; i++)
        metrics_add(options->metrics, SERIES(METRIC_SKIPPED, ignored->names[numbers[i]]), 1);
    struct other_kind first = readings.items[0].other;
    json_open_object(&call->json, NULL);
    json_put_string(&call->json, "message", "Message is skipped");
    json_open_object(&call->json, "data");
    json_close_object(&call->json);
    json_put_text(&call->json, "skipped", text_or(first.type, first.root));
    acknowledge(call);
}

void messages_submit(struct call *call)
{
    struct gateway *gateway = call->gateway;
    int64_t wait_ms = query_duration_ms(&call->query, "wait", (struct range){0, WAIT_MAX_MS}, 0);
    if (!call_check_query(call) || !call_check_has_body(call))
        return;
    if (gateway->options->health->kafka_is_away) {
        call_answer(call, &call_unavailable);
        return;
    }
    /* What is read can be many times the size of the message, so the call does not keep it. */
    struct readings readings = without_others(
        reader_read(gateway->reader, call->request->body, (struct text){0}, &gateway->scratch));
    if (is_of_other_kind(readings.items))
        skip_or_refuse(call, readings);
    else if (check_readings(call, readings) && settle_tenant(call, readings))
        take_in(call, readings, wait_ms);
    arena_reset(&gateway->scratch);
}
