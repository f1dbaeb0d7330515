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
    DATABASE_THREADS = 3,
    DATABASE_QUEUE_MAX = 128,
    TURN_MS = 200,
};

struct threads {
    pthread_t publisher;
    pthread_t watcher;
    pthread_t database[DATABASE_THREADS];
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

static void threads_start(struct threads *threads, struct gateway *gateway)
{
    ASSERT(pthread_create(&threads->publisher, NULL, publisher_work, gateway) == 0);
    ASSERT(pthread_create(&threads->watcher, NULL, watcher_work, gateway) == 0);
    for (size_t i = 0; i < DATABASE_THREADS; i++)
        ASSERT(pthread_create(&threads->database[i], NULL, database_thread_work, gateway) == 0);
}

/* In the order in which calls mostly flow, so that each thread can pass on what it has. */
static void threads_finish(struct threads *threads, struct gateway *gateway)
{
    queue_close(gateway->publisher);
    pthread_join(threads->publisher, NULL);
    queue_close(gateway->watcher);
    pthread_join(threads->watcher, NULL);
    queue_close(gateway->database_queue);
    for (size_t i = 0; i < DATABASE_THREADS; i++)
        pthread_join(threads->database[i], NULL);
}

static void serve(struct http_server *server, struct gateway *gateway)
{
    const struct gateway_options *options = gateway->options;
    struct threads threads;
    threads_start(&threads, gateway);
    options->health->is_serving = true;
    logger_write(options->logger, LOGGER_INFO, "serving", "%s authentication",
                 options->token_key ? "with" : "without");
    while (!*options->stop) {
        int64_t now_ms = clock_steady_ms(&system_clock);
        options->health->last_turn_ms = now_ms;
        http_server_expire(server, now_ms);
        clock_sleep_ms(TURN_MS);
    }
    http_server_close(server);
    threads_finish(&threads, gateway);
}

static struct http_server *open_port(struct gateway *gateway, struct error *error)
{
    const struct gateway_options *options = gateway->options;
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
        .context = gateway,
    };
    struct http_server *server = http_server_new(&http, error);
    if (server)
        logger_write(options->logger, LOGGER_INFO, "listening", "the gateway is at %s://%s",
                     options->certificate ? "https" : "http", http_server_address(server));
    return server;
}

bool gateway_run(const struct gateway_options *options, struct error *error)
{
    struct gateway gateway = {
        .options = options,
        .database = options->database,
        .reader = reader_new(),
        .publisher = queue_new(options->connections_max),
        .watcher = queue_new(options->connections_max),
        .database_queue = queue_new(MIN(DATABASE_QUEUE_MAX, options->connections_max / 8)),
    };
    gateway.database.stop = NULL;
    reader_set_zone(gateway.reader, options->reading.zone);

    struct http_server *server = open_port(&gateway, error);
    bool ok = server && await_servers(options, error);
    if (ok)
        serve(server, &gateway);
    http_server_free(server);
    queue_free(gateway.database_queue);
    queue_free(gateway.watcher);
    queue_free(gateway.publisher);
    arena_fini(&gateway.scratch);
    reader_free(gateway.reader);
    return ok;
}
