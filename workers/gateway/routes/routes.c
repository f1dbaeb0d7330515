#include "workers/gateway/routes/routes.h"

#include "common/base/embedded.h"
#include "common/model/config/document.h"
#include "workers/gateway/console/console.h"
#include "workers/gateway/routes/handlers.h"
#include "workers/gateway/server/guard.h"

enum {
    QUOTED_PATH_BYTES_MAX = 256
};

enum dispatch {
    OPEN,          /* needs no token, and answers at once */
    DIRECT,        /* runs on the server's thread; a body may be XML too */
    WITH_DATABASE, /* needs the database */
};

struct endpoint {
    const char *method;
    const char *path; /* {name} stands for one segment */
    enum dispatch dispatch;
    call_step *handle;
    const char *privilege;
    int variant;
};

static void say_up(struct call *call)
{
    buffer_add(&call->reply, TEXT("{\"status\":\"UP\"}"));
    call_reply(call, HTTP_OK);
}

static void describe(struct call *call)
{
    const struct embedded_file *file = embedded_find(TEXT("workers/gateway/routes/openapi.json"));
    call_answer(call, &(struct http_response){HTTP_OK, JSON_TYPE, file->content, NULL});
}

/* Workers learn of a change to the conditions from the next message, so no cache is stale. */
static void do_nothing(struct call *call)
{
    call_reply(call, HTTP_NO_CONTENT);
}

#define EVALUATE "/v1/evaluate/iso20022/"
#define FLOW "/v1/admin/event-flow-control/"
#define CONFIGURATION "/v1/admin/configuration/"
#define SIMULATIONS "/v1/simulations/"
#define MAY_EVALUATE "POST_V1_EVALUATE_ISO20022_"
#define MAY_READ_REPORTS "GET_V1_GETREPORTBYMSGID"
#define MAY_SIMULATE "POST_V1_SIMULATIONS"
#define MAY_ON_MAPS "POST_V1_ADMIN_CONFIGURATION_NETWORK_MAP_"

/* clang-format off */
#define CONDITION_ENDPOINTS(path, name, variant)                                            \
    {"POST", FLOW path, WITH_DATABASE, conditions_create, "POST_V1_EVENT_FLOW_CONTROL_" name, variant}, \
    {"GET", FLOW path, WITH_DATABASE, conditions_list, "GET_V1_EVENT_FLOW_CONTROL_" name, variant},  \
    {"GET", "/v1/conditions/" path, WITH_DATABASE, conditions_overview,                             \
     "GET_V1_EVENT_FLOW_CONTROL_" name, variant},                                              \
    {"PUT", FLOW path, WITH_DATABASE, conditions_end, "PUT_V1_EVENT_FLOW_CONTROL_" name, variant}

#define DOCUMENT_ENDPOINT(method, path, handle, verb, name, kind) \
    {method, CONFIGURATION path, WITH_DATABASE, handle, verb "_V1_ADMIN_CONFIGURATION_" name, kind}
#define DOCUMENT_ENDPOINTS(base, item, name, kind)                          \
    DOCUMENT_ENDPOINT("GET", base, documents_list, "LIST", name, kind),     \
    DOCUMENT_ENDPOINT("POST", base, documents_create, "POST", name, kind),  \
    DOCUMENT_ENDPOINT("GET", base item, documents_get, "GET", name, kind),  \
    DOCUMENT_ENDPOINT("PUT", base item, documents_replace, "PUT", name, kind), \
    DOCUMENT_ENDPOINT("DELETE", base item, documents_delete, "DELETE", name, kind)
/* clang-format on */

static const struct endpoint endpoints[] = {
    {"POST", EVALUATE "pacs.008.001.10", DIRECT, messages_submit, MAY_EVALUATE "PACS_008_001_10",
     FAMILY_CREDIT_TRANSFER},
    {"POST", EVALUATE "pacs.002.001.12", DIRECT, messages_submit, MAY_EVALUATE "PACS_002_001_12",
     FAMILY_STATUS_REPORT},
    {"POST", EVALUATE "pain.001.001.11", DIRECT, messages_submit, MAY_EVALUATE "PAIN_001_001_11",
     FAMILY_QUOTE_REQUEST},
    {"POST", EVALUATE "pain.013.001.09", DIRECT, messages_submit, MAY_EVALUATE "PAIN_013_001_09",
     FAMILY_QUOTE_RESPONSE},
    {"POST", EVALUATE "pacs.003.001.09", DIRECT, messages_submit, MAY_EVALUATE "PACS_003_001_09",
     FAMILY_DIRECT_DEBIT},
    {"POST", EVALUATE "pacs.004.001.11", DIRECT, messages_submit, MAY_EVALUATE "PACS_004_001_11",
     FAMILY_RETURN},
    {"POST", EVALUATE "pacs.009.001.10", DIRECT, messages_submit, MAY_EVALUATE "PACS_009_001_10",
     FAMILY_BANK_TRANSFER},

    {"GET", "/", OPEN, .handle = say_up},
    {"GET", "/health", OPEN, .handle = say_up},
    {"GET", "/openapi.json", OPEN, .handle = describe},
    {"GET", "/documentation/json", OPEN, .handle = describe},
    {"GET", "/console", OPEN, .handle = console_serve},
    {"GET", "/console/{file}", OPEN, .handle = console_serve},
    {"GET", "/v1/features", OPEN, .handle = console_list_features},
    {"GET", "/v1/rules/903/default-boxes", OPEN, .handle = console_list_default_boxes},

    {"POST", SIMULATIONS "attacks/{id}", DIRECT, simulations_attack, MAY_SIMULATE, 0},
    {"POST", SIMULATIONS "messages/transfer", DIRECT, simulations_submit, MAY_SIMULATE,
     FAMILY_CREDIT_TRANSFER},
    {"POST", SIMULATIONS "messages/status", DIRECT, simulations_submit, MAY_SIMULATE,
     FAMILY_STATUS_REPORT},

    {"GET", "/v1/admin/reports/getreportbymsgid", DIRECT, reports_find, MAY_READ_REPORTS, 0},
    {"GET", "/v1/evaluations", WITH_DATABASE, evaluations_list, MAY_READ_REPORTS, 0},
    {"GET", "/v1/evaluations/{id}", WITH_DATABASE, evaluations_get, MAY_READ_REPORTS, 0},
    {"GET", "/v1/evaluations/{id}/explanation", WITH_DATABASE, evaluations_explain,
     MAY_READ_REPORTS, 0},
    {"GET", "/v1/statistics/decisions", WITH_DATABASE, statistics_decisions, MAY_READ_REPORTS, 0},
    {"GET", "/v1/accounts/payments", WITH_DATABASE, accounts_list_payments, MAY_READ_REPORTS, 0},

    CONDITION_ENDPOINTS("entity", "ENTITY", ON_ENTITY),
    CONDITION_ENDPOINTS("account", "ACCOUNT", ON_ACCOUNT),
    {"PUT", FLOW "cache", DIRECT, do_nothing, "PUT_V1_EVENT_FLOW_CONTROL_CACHE", 0},

    DOCUMENT_ENDPOINTS("rule", "/{id}/{cfg}", "RULE", DOCUMENT_RULE),
    DOCUMENT_ENDPOINTS("typology", "/{id}/{cfg}", "TYPOLOGY", DOCUMENT_TYPOLOGY),
    DOCUMENT_ENDPOINTS("network_map", "/{cfg}", "NETWORK_MAP", DOCUMENT_MAP),
    {"POST", CONFIGURATION "network_map/{cfg}/activate", WITH_DATABASE, maps_activate,
     MAY_ON_MAPS "ACTIVATE", DOCUMENT_MAP},
    {"POST", CONFIGURATION "network_map/{cfg}/deactivate", WITH_DATABASE, maps_deactivate,
     MAY_ON_MAPS "DEACTIVATE", DOCUMENT_MAP},
    {"POST", CONFIGURATION "network_map/reload", WITH_DATABASE, maps_reload, MAY_ON_MAPS "RELOAD",
     DOCUMENT_MAP},
};

static bool match_path(struct call *call, struct text pattern)
{
    struct text path = call->request->path;
    size_t count = 0;
    while (pattern.size > 0 && path.size > 0) {
        struct text wanted = text_split(&pattern, '/');
        struct text given = text_split(&path, '/');
        bool fits =
            text_starts_with(wanted, TEXT("{"))
                ? given.size > 0 && segment_decode(given, &call->segments[count++], call->arena)
                : text_equal(wanted, given);
        if (!fits)
            return false;
    }
    return pattern.size == 0 && path.size == 0;
}

static const struct endpoint *match(struct call *call, struct text method)
{
    for (const struct endpoint *each = endpoints; each < endpoints + COUNT_OF(endpoints); each++) {
        if (text_is(method, each->method) && match_path(call, text_of(each->path)))
            return each;
    }
    return NULL;
}

static bool is_media(struct text type, struct text ending)
{
    struct text name = text_trim(text_split(&type, ';'));
    struct text tail = text_from(name, name.size - MIN(name.size, ending.size + 1));
    return (text_starts_with(tail, TEXT("/")) || text_starts_with(tail, TEXT("+"))) &&
           text_equal_ignoring_case(text_from(tail, 1), ending);
}

/* Tazama's own test collections send a body with GET, which is ignored. */
static bool check_body(struct call *call, const struct endpoint *endpoint)
{
    const struct http_request *request = call->request;
    struct text type = http_request_header(request, "Content-Type");
    bool is_readable = is_media(type, TEXT("json")) ||
                       (endpoint->dispatch == DIRECT && is_media(type, TEXT("xml")));
    if (request->is_too_large)
        call_fail(call, HTTP_PAYLOAD_TOO_LARGE, "FST_ERR_CTP_BODY_TOO_LARGE",
                  "Request body is too large");
    else if (request->body.size > 0 && strcmp(endpoint->method, "GET") != 0 && !is_readable)
        call_fail(call, HTTP_UNSUPPORTED_MEDIA_TYPE, "FST_ERR_CTP_INVALID_MEDIA_TYPE",
                  "Unsupported Media Type");
    else
        return true;
    return false;
}

static void follow(struct call *call, const struct endpoint *endpoint)
{
    const struct gateway_options *options = call->gateway->options;
    call->request->label = endpoint->path;
    call->variant = endpoint->variant;
    call->step = endpoint->handle;
    if (endpoint->dispatch == OPEN) {
        call->step(call);
        return;
    }
    if (!guard_check_caller(call, endpoint->privilege) || !check_body(call, endpoint))
        return;
    if (!options->health->is_serving)
        call_answer(call, &call_unavailable);
    else if (endpoint->dispatch == DIRECT)
        call->step(call);
    else if (call_defer(call, PATIENCE_MS + options->report_wait_ms))
        call_hand_to(call, call->gateway->database_queue);
}

void routes_dispatch(void *gateway, struct http_request *request)
{
    struct call *call = call_new(gateway, request);
    if (!guard_check_site(call))
        return;
    const struct endpoint *endpoint =
        match(call, text_is(request->method, "HEAD") ? TEXT("GET") : request->method);
    if (endpoint)
        follow(call, endpoint);
    else if (text_is(request->method, "OPTIONS"))
        guard_answer_preflight(call);
    else
        call_fail(call, HTTP_NOT_FOUND, NULL, "Route %.*s:%.*s not found",
                  TEXT_ARG(request->method),
                  TEXT_ARG(text_clip(request->path, QUOTED_PATH_BYTES_MAX)));
}
