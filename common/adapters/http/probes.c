#include "common/adapters/http/probes.h"

#include "common/adapters/http/server.h"
#include "common/base/clock.h"
#include "common/base/memory.h"
#include "common/base/timestamp.h"

#define SLOW_TURN_MS (30 * SECOND_MS)
#define STUCK_TURN_MS (5 * MINUTE_MS)

enum {
    CONNECTIONS_MAX = 64
};

struct probes {
    struct probed probed;
    struct http_server *server;
};

typedef const char *diagnosis(const struct health *health, int64_t steady_ms);

static bool has_been_still(const struct health *health, int64_t steady_ms, int64_t limit_ms)
{
    int64_t last_turn_ms = health->last_turn_ms;
    return last_turn_ms != 0 && steady_ms - last_turn_ms > limit_ms;
}

const char *probes_why_dead(const struct health *health, int64_t steady_ms)
{
    bool is_waiting = health->kafka_is_away || health->database_is_away;
    return !is_waiting && has_been_still(health, steady_ms, STUCK_TURN_MS) ? "is stuck" : NULL;
}

const char *probes_why_unready(const struct health *health, int64_t steady_ms)
{
    if (health->kafka_is_away)
        return "is waiting for Kafka";
    if (health->database_is_away)
        return "is waiting for PostgreSQL";
    if (!health->is_serving)
        return "is starting";
    return has_been_still(health, steady_ms, SLOW_TURN_MS) ? "is making no progress" : NULL;
}

/* One line for each role that has something wrong. */
static void diagnose(const struct probed *probed, diagnosis *why, struct buffer *out)
{
    int64_t steady_ms = clock_steady_ms(&system_clock);
    for (size_t i = 0; i < probed->role_count; i++) {
        const char *reason = why(probed->roles[i], steady_ms);
        if (reason)
            buffer_format(out, "%s %s\n", probed->roles[i]->role, reason);
    }
}

static void handle(void *context, struct http_request *request)
{
    const struct probed *probed = context;
    struct buffer body = {0};
    struct http_response response = {HTTP_SERVICE_UNAVAILABLE,
                                     .content_type = "text/plain; charset=utf-8"};
    if (text_is(request->path, "/metrics")) {
        metrics_render(probed->metrics, &body);
        response.status = HTTP_OK;
        response.content_type = "text/plain; version=0.0.4; charset=utf-8";
    } else if (text_is(request->path, "/healthz")) {
        diagnose(probed, probes_why_dead, &body);
    } else if (!text_is(request->path, "/readyz")) {
        buffer_add(&body, TEXT("there are /healthz, /readyz and /metrics\n"));
        response.status = HTTP_NOT_FOUND;
    } else if (*probed->stop) {
        buffer_add(&body, TEXT("stopping\n"));
    } else {
        diagnose(probed, probes_why_unready, &body);
    }
    if (response.status == HTTP_SERVICE_UNAVAILABLE && body.size == 0) {
        buffer_add(&body, TEXT("ok\n"));
        response.status = HTTP_OK;
    }
    response.body = buffer_text(&body);
    http_answer(request, &response);
    buffer_fini(&body);
}

struct probes *probes_new(const char *listen, const struct probed *probed, struct error *error)
{
    struct probes *probes = NEW(struct probes);
    probes->probed = *probed;
    struct http_options options = {
        .listen = listen,
        .connections_max = CONNECTIONS_MAX,
        .unavailable.status = HTTP_SERVICE_UNAVAILABLE,
        .handle = handle,
        .context = &probes->probed,
    };
    probes->server = http_server_new(&options, error);
    if (probes->server)
        return probes;
    free(probes);
    return NULL;
}

const char *probes_address(const struct probes *probes)
{
    return http_server_address(probes->server);
}

void probes_free(struct probes *probes)
{
    if (!probes)
        return;
    http_server_free(probes->server);
    free(probes);
}
