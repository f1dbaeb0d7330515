#include "workers/gateway/server/call.h"

#include "common/base/clock.h"

#include <stdarg.h>
#include <stdio.h>

#define UNAVAILABLE_BODY                                                                  \
    "{\"statusCode\":503,\"error\":\"Service Unavailable\",\"message\":\"The gateway is " \
    "overloaded, or Kafka or the database is away. Try again: resending a message is safe.\"}"

const struct http_response call_unavailable = {
    HTTP_SERVICE_UNAVAILABLE,
    JSON_TYPE,
    {UNAVAILABLE_BODY, sizeof UNAVAILABLE_BODY - 1},
    (const struct http_header[]){{"Retry-After", "1"}, {0}},
};

struct call *call_new(struct gateway *gateway, struct http_request *request)
{
    struct call *call = ARENA_NEW(&request->arena, struct call);
    call->gateway = gateway;
    call->request = request;
    call->arena = &request->arena;
    call->received_ms = clock_now_ms(&system_clock);
    call->json.out = &call->reply;
    query_parse(&call->query, request->query, call->arena);
    return call;
}

bool call_defer(struct call *call, int64_t limit_ms)
{
    if (http_defer(call->request, limit_ms))
        return true;
    call_answer(call, &call_unavailable);
    return false;
}

void call_hand_to(struct call *call, struct queue *queue)
{
    if (!queue_put(queue, call))
        call_answer(call, &call_unavailable);
}

/* Waits get a share of the connections, so that they cannot keep other messages out. */
bool call_reserve_watch(struct call *call, int64_t limit_ms)
{
    struct gateway *gateway = call->gateway;
    bool has_room =
        call->watch.is_set || ++gateway->watch_count <= gateway->options->connections_max * 5 / 8;
    watch_fini(&call->watch);
    watch_init(&call->watch, call->tenant, limit_ms);
    if (has_room)
        return true;
    call_answer(call, &call_unavailable);
    return false;
}

void call_answer(struct call *call, const struct http_response *response)
{
    /* The call ends with its request, and the response may point into these. */
    struct buffer reply = call->reply;
    struct json *body = call->body;
    if (call->watch.is_set)
        call->gateway->watch_count--;
    watch_fini(&call->watch);
    http_answer(call->request, response);
    buffer_fini(&reply);
    json_free(body);
}

void call_reply(struct call *call, enum http_status status)
{
    struct text body = buffer_text(&call->reply);
    call_answer(call,
                &(struct http_response){status, body.size > 0 ? JSON_TYPE : NULL, body, NULL});
}

static void restart_reply(struct call *call)
{
    call->reply.size = 0;
    call->json = (struct json_writer){.out = &call->reply};
    json_open_object(&call->json, NULL);
}

void call_reply_message(struct call *call, enum http_status status, const char *message)
{
    restart_reply(call);
    json_put_string(&call->json, "message", message);
    json_close_object(&call->json);
    call_reply(call, status);
}

void call_fail(struct call *call, enum http_status status, const char *code, const char *format,
               ...)
{
    char message[2 * sizeof(struct error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    restart_reply(call);
    json_put_integer(&call->json, "statusCode", status);
    json_put_optional(&call->json, "code", text_of(code));
    json_put_string(&call->json, "error", http_status_text(status));
    json_put_string(&call->json, "message", message);
    json_close_object(&call->json);
    call_reply(call, status);
}

void call_fail_validation(struct call *call, const char *message)
{
    call_fail(call, HTTP_BAD_REQUEST, "FST_ERR_VALIDATION", "%s", message);
}

void call_fail_database(struct call *call, const struct error *error)
{
    logger_write(call->gateway->options->logger, LOGGER_WARNING, "database_failed", "%s: %s",
                 call->request->label, error->message);
    call_answer(call, &call_unavailable);
}

bool call_check_query(struct call *call)
{
    if (!call->query.has_failed)
        return true;
    call_fail_validation(call, call->query.failure.message);
    return false;
}

bool call_check_has_body(struct call *call)
{
    if (call->request->body.size > 0)
        return true;
    call_fail(call, HTTP_BAD_REQUEST, "FST_ERR_CTP_EMPTY_JSON_BODY",
              "Body cannot be empty when content-type is set to 'application/json'");
    return false;
}

bool call_parse_body(struct call *call, bool is_optional)
{
    if (!is_optional && !call_check_has_body(call))
        return false;
    struct error error;
    json_free(call->body);
    call->body = json_parse(text_or(call->request->body, TEXT("{}")), &error);
    if (call->body)
        return true;
    call_fail(call, HTTP_BAD_REQUEST, "FST_ERR_CTP_INVALID_JSON_BODY", "%s", INVALID_JSON_MESSAGE);
    return false;
}
