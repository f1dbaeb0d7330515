#include "common/adapters/http/server.h"

#include "common/adapters/http/header_deadlines.h"
#include "common/adapters/http/server_socket.h"
#include "common/base/clock.h"
#include "common/base/memory.h"

#include <microhttpd.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/queue.h>

enum {
    CONNECTION_BYTES = 32 * 1024, /* the request line and the headers must fit */
    IDLE_LIMIT_SECONDS = 75,      /* longer than a load balancer's usual minute */
    HEADERS_LIMIT_MS = 30000,     /* from the end of the request line */
    REQUEST_LINE_LIMIT_MS = IDLE_LIMIT_SECONDS * 1000 + HEADERS_LIMIT_MS, /* idling included */
    UPLOAD_LIMIT_MS = 30000,
    HELD_BYTES_MAX = 16 * 1024 * 1024, /* of all bodies together, unless one may be larger */
    /* A client that is cut off while it sends may never see the refusal, so this much is read. */
    DROPPED_BYTES_MAX = 16 * 1024 * 1024,
    FAREWELL_LIMIT_MS = 1000,
    FAREWELL_PAUSE_MS = 5,
};

struct exchange {
    struct http_request request;
    struct http_server *server;
    struct MHD_Connection *connection; /* NULL until the headers are in */
    struct buffer target;
    struct buffer body;
    size_t dropped_bytes;
    int64_t deadline_ms; /* of the upload, and then of the answer */
    bool is_handled;
    bool is_deferred;
    atomic_bool is_suspended; /* and so in the server's list; changes under its lock */
    LIST_ENTRY(exchange) link;
    struct MHD_Response *response;
    enum http_status status;
    atomic_int holders; /* the connection, and whoever owes a deferred answer */
};

struct http_server {
    struct http_options options;
    struct MHD_Daemon *daemon;
    struct buffer address;
    struct header_deadlines *header_deadlines;
    atomic_size_t exchange_count;
    atomic_size_t deferred_count;
    atomic_size_t held_bytes;
    pthread_mutex_t handler_lock;
    bool is_closed; /* under handler_lock */
    pthread_mutex_t suspended_lock;
    LIST_HEAD(, exchange) suspended;
};

static struct exchange *exchange_of(const struct http_request *request)
{
    return (struct exchange *)request;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **deadline,
                          enum MHD_ConnectionNotificationCode event)
{
    struct http_server *server = context;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
        header_deadlines_remove(server->header_deadlines, *deadline);
        return;
    }
    int socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    *deadline = header_deadlines_add(server->header_deadlines, socket,
                                     clock_steady_ms(&system_clock) + REQUEST_LINE_LIMIT_MS);
}

static struct header_deadline *header_deadline_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static void *on_request_line(void *context, const char *target, struct MHD_Connection *connection)
{
    header_deadline_move(header_deadline_of(connection),
                         clock_steady_ms(&system_clock) + HEADERS_LIMIT_MS);
    struct exchange *exchange = NEW(struct exchange);
    exchange->server = context;
    exchange->server->exchange_count++;
    exchange->holders = 1;
    exchange->request.label = "other";
    buffer_add(&exchange->target, text_of(target));
    return exchange;
}

static void drop_body(struct exchange *exchange)
{
    exchange->server->held_bytes -= exchange->body.size;
    buffer_fini(&exchange->body);
}

static void release(struct exchange *exchange)
{
    if (--exchange->holders > 0)
        return;
    if (exchange->response)
        MHD_destroy_response(exchange->response);
    drop_body(exchange);
    buffer_fini(&exchange->target);
    arena_fini(&exchange->request.arena);
    exchange->server->exchange_count--;
    free(exchange);
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode why)
{
    (void)context, (void)why;
    header_deadline_move(header_deadline_of(connection),
                         clock_steady_ms(&system_clock) + REQUEST_LINE_LIMIT_MS);
    if (*state)
        release(*state);
    *state = NULL;
}

static void add_headers(struct MHD_Response *response, const struct http_header *headers)
{
    for (; headers && headers->name; headers++)
        MHD_add_response_header(response, headers->name, headers->value);
}

static void set_response(struct exchange *exchange, const struct http_response *response)
{
    exchange->status = response->status;
    exchange->response = MHD_create_response_from_buffer(
        response->body.size, (void *)response->body.data, MHD_RESPMEM_MUST_COPY);
    ASSERT(exchange->response);
    if (response->content_type)
        MHD_add_response_header(exchange->response, "Content-Type", response->content_type);
    add_headers(exchange->response, exchange->server->options.headers);
    add_headers(exchange->response, response->headers);
}

static enum MHD_Result send_response(struct exchange *exchange)
{
    char status[sizeof "200"];
    snprintf(status, sizeof status, "%u", exchange->status);
    metrics_add(exchange->server->options.metrics,
                SERIES(METRIC_HTTP_RESPONSES, text_of(exchange->request.label), text_of(status)),
                1);
    return MHD_queue_response(exchange->connection, exchange->status, exchange->response);
}

static enum MHD_Result run_handler(struct exchange *exchange)
{
    struct http_server *server = exchange->server;
    struct http_request *request = &exchange->request;
    request->query = buffer_text(&exchange->target);
    request->path = text_split(&request->query, '?');
    request->body = buffer_text(&exchange->body);
    exchange->is_handled = true;

    pthread_mutex_lock(&server->handler_lock);
    if (server->is_closed || (exchange->dropped_bytes > 0 && !request->is_too_large))
        set_response(exchange, &server->options.unavailable);
    else
        server->options.handle(server->options.context, request);
    pthread_mutex_unlock(&server->handler_lock);
    return exchange->is_deferred ? MHD_YES : send_response(exchange);
}

static enum MHD_Result begin(struct exchange *exchange, struct MHD_Connection *connection,
                             const char *method)
{
    struct http_request *request = &exchange->request;
    exchange->connection = connection;
    header_deadline_move(header_deadline_of(connection), HEADER_DEADLINE_NONE);
    exchange->deadline_ms = clock_steady_ms(&system_clock) + UPLOAD_LIMIT_MS;
    request->method = arena_copy(&request->arena, text_of(method));
    int64_t announced = 0;
    request->is_too_large =
        text_to_integer(http_request_header(request, "Content-Length"), &announced) &&
        announced > (int64_t)exchange->server->options.body_bytes_max;
    bool is_worth_reading =
        announced <= DROPPED_BYTES_MAX && http_request_header(request, "Expect").size == 0;
    return request->is_too_large && !is_worth_reading ? run_handler(exchange) : MHD_YES;
}

static enum MHD_Result take_piece(struct exchange *exchange, struct text piece)
{
    struct http_server *server = exchange->server;
    size_t bytes_max = server->options.body_bytes_max;
    exchange->request.is_too_large |=
        exchange->body.size + exchange->dropped_bytes + piece.size > bytes_max;
    bool is_crowded = server->held_bytes + piece.size > MAX(HELD_BYTES_MAX, 2 * bytes_max);
    if (exchange->request.is_too_large || exchange->dropped_bytes > 0 || is_crowded) {
        exchange->dropped_bytes += exchange->body.size + piece.size;
        drop_body(exchange);
    } else {
        buffer_add(&exchange->body, piece);
        server->held_bytes += piece.size;
    }
    bool goes_on = exchange->dropped_bytes <= bytes_max + DROPPED_BYTES_MAX &&
                   clock_steady_ms(&system_clock) <= exchange->deadline_ms;
    return goes_on ? MHD_YES : MHD_NO;
}

/* Called for the headers, for each piece of the body, at its end, and again after a deferral. */
static enum MHD_Result on_progress(void *context, struct MHD_Connection *connection,
                                   const char *path, const char *method, const char *version,
                                   const char *piece, size_t *piece_size, void **state)
{
    (void)context, (void)path, (void)version;
    struct exchange *exchange = *state;
    if (!exchange->connection)
        return begin(exchange, connection, method);
    size_t size = *piece_size;
    *piece_size = 0;
    if (size > 0)
        return take_piece(exchange, (struct text){piece, size});
    return exchange->is_handled ? send_response(exchange) : run_handler(exchange);
}

struct text http_request_header(const struct http_request *request, const char *name)
{
    return text_trim(text_of(
        MHD_lookup_connection_value(exchange_of(request)->connection, MHD_HEADER_KIND, name)));
}

bool http_defer(struct http_request *request, int64_t limit_ms)
{
    struct exchange *exchange = exchange_of(request);
    struct http_server *server = exchange->server;
    /* Some connections stay free, so that an overloaded server can still say that it is. */
    if (server->deferred_count >= server->options.connections_max * 7 / 8)
        return false;
    server->deferred_count++;
    exchange->holders++;
    exchange->is_deferred = true;
    exchange->deadline_ms = clock_steady_ms(&system_clock) + limit_ms;
    MHD_suspend_connection(exchange->connection);
    pthread_mutex_lock(&server->suspended_lock);
    exchange->is_suspended = true;
    LIST_INSERT_HEAD(&server->suspended, exchange, link);
    pthread_mutex_unlock(&server->suspended_lock);
    return true;
}

bool http_is_overdue(const struct http_request *request)
{
    return exchange_of(request)->is_deferred && !exchange_of(request)->is_suspended;
}

/* Under suspended_lock. */
static void resume(struct exchange *exchange, const struct http_response *response)
{
    set_response(exchange, response);
    LIST_REMOVE(exchange, link);
    exchange->is_suspended = false;
    MHD_resume_connection(exchange->connection);
}

void http_answer(struct http_request *request, const struct http_response *response)
{
    struct exchange *exchange = exchange_of(request);
    struct http_server *server = exchange->server;
    if (!exchange->is_deferred) {
        set_response(exchange, response);
        return;
    }
    pthread_mutex_lock(&server->suspended_lock);
    if (exchange->is_suspended)
        resume(exchange, response);
    pthread_mutex_unlock(&server->suspended_lock);
    server->deferred_count--;
    release(exchange);
}

void http_server_expire(struct http_server *server, int64_t now_ms)
{
    header_deadlines_enforce(server->header_deadlines, now_ms);
    pthread_mutex_lock(&server->suspended_lock);
    for (struct exchange *each = LIST_FIRST(&server->suspended), *next; each; each = next) {
        next = LIST_NEXT(each, link);
        if (each->deadline_ms <= now_ms)
            resume(each, &server->options.unavailable);
    }
    pthread_mutex_unlock(&server->suspended_lock);
}

static struct MHD_Daemon *start_daemon(struct http_server *server, int listener)
{
    const struct http_options *options = &server->options;
    const struct MHD_OptionItem settings[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, options->connections_max, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_BYTES, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_LIMIT_SECONDS, NULL},
        {options->certificate ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0,
         (void *)options->certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)options->private_key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL},
    };
    /* Not epoll: there, exactly 128 ready connections leave 0.9.75 waiting for one more. */
    unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME |
                     (options->certificate ? MHD_USE_TLS : 0);
    return MHD_start_daemon(flags, 0, NULL, NULL, on_progress, server, MHD_OPTION_URI_LOG_CALLBACK,
                            on_request_line, server, MHD_OPTION_NOTIFY_COMPLETED, on_completed,
                            server, MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
                            MHD_OPTION_ARRAY, settings, MHD_OPTION_END);
}

struct http_server *http_server_new(const struct http_options *options, struct error *error)
{
    struct http_server *server = NEW(struct http_server);
    server->options = *options;
    server->header_deadlines = header_deadlines_new();
    pthread_mutex_init(&server->handler_lock, NULL);
    pthread_mutex_init(&server->suspended_lock, NULL);
    int listener = server_socket_open(options->listen, &server->address, error);
    if (listener >= 0) {
        buffer_string(&server->address);
        server->daemon = start_daemon(server, listener);
        if (server->daemon)
            return server;
        error_set(error, "cannot serve on %s%s", options->listen,
                  options->certificate ? ": are the certificate and the key PEM, and a pair?" : "");
    }
    http_server_free(server);
    return NULL;
}

const char *http_server_address(const struct http_server *server)
{
    return server->address.data;
}

void http_server_close(struct http_server *server)
{
    pthread_mutex_lock(&server->handler_lock);
    server->is_closed = true;
    pthread_mutex_unlock(&server->handler_lock);
}

void http_server_free(struct http_server *server)
{
    if (!server)
        return;
    ASSERT(server->deferred_count == 0);
    for (int waited_ms = 0; server->exchange_count > 0 && waited_ms < FAREWELL_LIMIT_MS;
         waited_ms += FAREWELL_PAUSE_MS)
        clock_sleep_ms(FAREWELL_PAUSE_MS);
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    header_deadlines_free(server->header_deadlines);
    pthread_mutex_destroy(&server->handler_lock);
    pthread_mutex_destroy(&server->suspended_lock);
    buffer_fini(&server->address);
    free(server);
}

const char *http_status_text(enum http_status status)
{
    return MHD_get_reason_phrase_for(status);
}
