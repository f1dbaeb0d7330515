/*
 * An HTTP/1.1 server, over libmicrohttpd. One thread of its own reads requests and runs the
 * handler, which must not block: it answers at once, or defers and lets another thread answer.
 */
#pragma once

#include "common/base/arena.h"
#include "common/runtime/metrics.h"

enum http_status {
    HTTP_OK = 200,
    HTTP_CREATED = 201,
    HTTP_ACCEPTED = 202,
    HTTP_NO_CONTENT = 204,
    HTTP_BAD_REQUEST = 400,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_METHOD_NOT_ALLOWED = 405,
    HTTP_CONFLICT = 409,
    HTTP_PAYLOAD_TOO_LARGE = 413,
    HTTP_UNSUPPORTED_MEDIA_TYPE = 415,
    HTTP_INTERNAL_SERVER_ERROR = 500,
    HTTP_SERVICE_UNAVAILABLE = 503,
};

/* Lists of these end with a zeroed row. */
struct http_header {
    const char *name;
    const char *value;
};

struct http_response {
    enum http_status status;
    const char *content_type; /* NULL without a body */
    struct text body;
    const struct http_header *headers; /* may be NULL */
};

/* It and its arena are the handler's, or whose the handler made them, until it is answered. */
struct http_request {
    struct text method;
    struct text path; /* both still percent-encoded */
    struct text query;
    struct text body;
    bool is_too_large; /* the body was dropped */
    const char *label; /* the handler's name for the route, in metrics */
    struct arena arena;
};

typedef void http_handler(void *context, struct http_request *request);

/* All borrowed, for as long as the server lives. */
struct http_options {
    const char *listen;      /* HOST:PORT or [IPV6]:PORT; port 0 is any that is free */
    const char *certificate; /* both PEM, or NULL for plain HTTP */
    const char *private_key;
    unsigned connections_max; /* further clients wait to be accepted */
    size_t body_bytes_max;
    const struct http_header *headers; /* of every response; may be NULL */
    struct http_response unavailable;  /* the answer when overloaded, overdue or closing */
    struct metrics *metrics;
    http_handler *handle;
    void *context;
};

/* NULL if it cannot listen. */
struct http_server *http_server_new(const struct http_options *options, struct error *error);
/* As HOST:PORT, with the port that it got. */
const char *http_server_address(const struct http_server *server);
/*
 * Gives `unavailable` to deferred requests that are past their limit, and hangs up on clients whose
 * headers are. To be called regularly, with the steady clock's time.
 */
void http_server_expire(struct http_server *server, int64_t now_ms);
/* From now on requests get `unavailable`. On return the handler is not running. */
void http_server_close(struct http_server *server);
/* Every request must have been answered. Gives the last answers a moment to leave. */
void http_server_free(struct http_server *server);

/* Only in the handler. Empty if there is none; the text ends with the handler's call. */
struct text http_request_header(const struct http_request *request, const char *name);

/*
 * Only in the handler, before the request is passed to another thread. False if too many are
 * deferred already: then it must be answered at once.
 */
MUST_USE bool http_defer(struct http_request *request, int64_t limit_ms);
/* Whether the client has had `unavailable`, so that the answer, though still owed, is dropped. */
bool http_is_overdue(const struct http_request *request);
/* Exactly once for each request, which ends here. Copies the response. */
void http_answer(struct http_request *request, const struct http_response *response);

/* Bad Request, and so on. */
const char *http_status_text(enum http_status status);
