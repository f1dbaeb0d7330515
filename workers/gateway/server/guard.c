#include "workers/gateway/server/guard.h"

#include "common/base/clock.h"
#include "workers/gateway/server/token.h"

#include <ctype.h>

#define BEARER TEXT("Bearer ")

/* No browser adds a token by itself, so with authentication any site may call, as with Tazama. */
const struct http_header *guard_headers(const struct gateway_options *options)
{
    static const struct http_header headers[] = {
        {"Access-Control-Allow-Origin", "*"},
        {"X-Content-Type-Options", "nosniff"},
        {"Cache-Control", "no-store"},
        {0},
    };
    return options->token_key ? headers : headers + 1;
}

void guard_answer_preflight(struct call *call)
{
    static const struct http_header headers[] = {
        {"Access-Control-Allow-Methods", "GET, POST, PUT, DELETE"},
        {"Access-Control-Allow-Headers", "Authorization, *"},
        {0},
    };
    call_answer(call, &(struct http_response){HTTP_NO_CONTENT, .headers = headers});
}

static bool is_address(struct text name)
{
    size_t size = 0;
    while (size < name.size && (isdigit((unsigned char)name.data[size]) || name.data[size] == '.'))
        size++;
    return size == name.size || text_starts_with(name, TEXT("["));
}

/* A page can have its own name resolve to our address (DNS rebinding), but it keeps that name. */
static bool is_own_host(struct text host, const char *hosts)
{
    struct text name = text_split(&host, ':');
    bool is_own = !hosts || is_address(name) || text_equal_ignoring_case(name, TEXT("localhost"));
    for (struct text rest = text_of(hosts); !is_own && rest.size > 0;)
        is_own = text_equal_ignoring_case(name, text_trim(text_split(&rest, ',')));
    return is_own;
}

static bool is_cross_site(const struct http_request *request)
{
    struct text site = http_request_header(request, "Sec-Fetch-Site");
    if (site.size > 0)
        return !text_is(site, "same-origin") && !text_is(site, "none");
    struct text origin = http_request_header(request, "Origin");
    if (origin.size == 0)
        return false;
    text_split(&origin, '/');
    return !text_equal_ignoring_case(text_from(origin, 1), http_request_header(request, "Host"));
}

bool guard_check_site(struct call *call)
{
    const struct gateway_options *options = call->gateway->options;
    const struct http_request *request = call->request;
    bool is_read = text_is(request->method, "GET") || text_is(request->method, "HEAD");
    if (!is_own_host(http_request_header(request, "Host"), options->hosts))
        call_fail(call, HTTP_FORBIDDEN, NULL, "The Host header is not among --http-hosts");
    else if (!options->token_key && !is_read && is_cross_site(request))
        call_fail(call, HTTP_FORBIDDEN, NULL, "Without authentication, other sites cannot write");
    else
        return true;
    return false;
}

static bool authenticate(struct call *call, const char *privilege, struct error *error)
{
    struct text header = http_request_header(call->request, "Authorization");
    if (!text_equal_ignoring_case(text_clip(header, BEARER.size), BEARER))
        return FAIL(error, "there is no bearer token");
    struct claims claims;
    if (!token_verify(call->gateway->options->token_key, text_trim(text_from(header, BEARER.size)),
                      clock_now_ms(&system_clock), &claims, error))
        return false;
    call->tenant = arena_copy(call->arena, claims.tenant);
    bool is_granted = claims_grant(&claims, privilege);
    claims_fini(&claims);
    return is_granted || FAIL(error, "the token lacks %s", privilege);
}

/* The body is Tazama's, which gives no reason, so the reason goes in the header of RFC 6750. */
static void refuse(struct call *call, const struct error *error)
{
    struct text challenge =
        arena_format(call->arena, "Bearer error_description=\"%s\"", error->message);
    struct http_header headers[] = {{"WWW-Authenticate", challenge.data}, {0}};
    call_answer(call, &(struct http_response){HTTP_UNAUTHORIZED, JSON_TYPE,
                                              TEXT("{\"error\":\"Unauthorized\"}"), headers});
}

bool guard_check_caller(struct call *call, const char *privilege)
{
    struct error error;
    struct text asked = query_text(&call->query, "tenantId");
    if (!call->gateway->options->token_key) {
        call->tenant = text_or(asked, DEFAULT_TENANT);
        if (!tenant_check(call->tenant, &error))
            query_fail(&call->query, "tenantId", "is wrong: %s", error.message);
        return call_check_query(call);
    }
    if (authenticate(call, privilege, &error) &&
        (text_equal(text_or(asked, call->tenant), call->tenant) ||
         FAIL(&error, "the token is another tenant's")))
        return call_check_query(call);
    refuse(call, &error);
    return false;
}
