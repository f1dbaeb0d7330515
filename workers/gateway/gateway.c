#include "workers/gateway/gateway.h"

#include "common/adapters/postgres/migrations.h"
#include "common/base/clock.h"
#include "workers/gateway/routes/routes.h"
#include "workers/gateway/server/database_thread.h"
#include "workers/gateway/server/guard.h"
#include "workers/gateway/server/publisher.h"
#include "workers/gateway/server/watcher.h"

#include <pthread.h>

enum {
    CLERKS = 3,
    CLERK_QUEUE_MAX = 128,
    TURN_MS = 200,
};

struct crew {
    pthread_t publisher;
    pthread_t watcher;
    pthread_t clerks[CLERKS];
};

static bool await_servers(const struct gateway_options *options, struct error *error)
{
    struct postgres *postgres = postgres_new(&options->database);
    int32_t partitions;
    bool ok = migrations_check(postgres, error) &&
              LOG(options->log, count_partitions, TOPIC_INGRESS, &partitions, error);
    postgres_free(postgres);
    return ok;
}

static void crew_start(struct crew *crew, struct desk *desk)
{
    ASSERT(pthread_create(&crew->publisher, NULL, publisher_work, desk) == 0);
    ASSERT(pthread_create(&crew->watcher, NULL, watcher_work, desk) == 0);
    for (size_t i = 0; i < CLERKS; i++)
        ASSERT(pthread_create(&crew->clerks[i], NULL, clerk_work, desk) == 0);
}

/* In the order in which calls mostly flow, so that each thread can pass on what it has. */
static void crew_finish(struct crew *crew, struct desk *desk)
{
    queue_close(desk->publisher);
    pthread_join(crew->publisher, NULL);
    queue_close(desk->watcher);
    pthread_join(crew->watcher, NULL);
    queue_close(desk->clerks);
    for (size_t i = 0; i < CLERKS; i++)
        pthread_join(crew->clerks[i], NULL);
}

static void serve(struct http_server *server, struct desk *desk)
{
    const struct gateway_options *options = desk->options;
    struct crew crew;
    crew_start(&crew, desk);
    options->health->is_serving = true;
    journal_write(options->journal, JOURNAL_INFO, "serving", "%s authentication",
                  options->token_key ? "with" : "without");
    while (!*options->stop) {
        int64_t now_ms = clock_steady_ms(&system_clock);
        options->health->last_turn_ms = now_ms;
        http_server_expire(server, now_ms);
        clock_sleep_ms(TURN_MS);
    }
    http_server_close(server);
    crew_finish(&crew, desk);
}

static struct http_server *open_port(struct desk *desk, struct error *error)
{
    const struct gateway_options *options = desk->options;
    struct http_options http = {
        .listen = options->listen,
        .certificate = options->certificate,
        .private_key = options->private_key,
        .connections_max = options->connections_max,
        .body_bytes_max = options->body_bytes_max,
        .headers = guard_headers(options),
        .unavailable = call_unavailable,
        .metrics = options->metrics,
        .handle = routes_dispatch,
        .context = desk,
    };
    struct http_server *server = http_server_new(&http, error);
    if (server)
        journal_write(options->journal, JOURNAL_INFO, "listening", "the gateway is at %s://%s",
                      options->certificate ? "https" : "http", http_server_address(server));
    return server;
}

bool gateway_run(const struct gateway_options *options, struct error *error)
{
    struct desk desk = {
        .options = options,
        .database = options->database,
        .reader = reader_new(),
        .publisher = queue_new(options->connections_max),
        .watcher = queue_new(options->connections_max),
        .clerks = queue_new(MIN(CLERK_QUEUE_MAX, options->connections_max / 8)),
    };
    desk.database.stop = NULL;

    struct http_server *server = open_port(&desk, error);
    bool ok = server && await_servers(options, error);
    if (ok)
        serve(server, &desk);
    http_server_free(server);
    queue_free(desk.clerks);
    queue_free(desk.watcher);
    queue_free(desk.publisher);
    arena_fini(&desk.scratch);
    reader_free(desk.reader);
    return ok;
}
