#include "cli/commands/commands.h"
#include "cli/roles/relay_service.h"
#include "cli/roles/service.h"
#include "cli/signals.h"
#include "common/adapters/http/probes.h"
#include "workers/stages.h"

#include <pthread.h>
#include <signal.h>

static const struct option worker_options[] = {
    {"log-level", OPTION_CHOICE, "info|warning|error", "info", "The least that is logged",
     .is_setting = true},
    {"metrics-listen", OPTION_TEXT, "HOST:PORT", NULL,
     "Where to serve /healthz, /readyz and /metrics; off unless set", .is_setting = true},
    {0},
};

struct running {
    struct service service;
    service_body *body;
    atomic_bool *stop;
    pthread_t thread;
    bool has_failed;
};

struct process {
    struct running roles[STAGES];
    size_t count;
};

static const struct edge {
    const char *role;
    service_body *body;
} edges[] = {{"gateway", gateway_service}, {"relay", relay_service}};

static bool choose_roles(struct process *process, const char *name, struct error *error)
{
    for (const struct edge *edge = edges; edge < edges + COUNT_OF(edges); edge++) {
        if (strcmp(name, edge->role) == 0)
            process->roles[process->count++] =
                (struct running){.service.logger.role = edge->role, .body = edge->body};
    }
    for (size_t i = 0; i < STAGES; i++) {
        if (strcmp(name, stages[i]->role) == 0 || strcmp(name, "all") == 0)
            process->roles[process->count++] =
                (struct running){.service = {.stage = stages[i], .logger.role = stages[i]->role},
                                 .body = stage_service};
    }
    return process->count > 0 ||
           FAIL(error, "\"%s\" is not a role: %s", name, worker_command.operands);
}

static bool prepare(struct running *running, const struct arguments *arguments, atomic_bool *stop,
                    struct arena *arena, struct error *error)
{
    struct service *service = &running->service;
    if (!settings_database(arguments, &service->database, error) ||
        !settings_kafka(arguments, &service->kafka, arena, error) ||
        !settings_reading(arguments, &service->reading, arena, error))
        return false;
    service->arguments = arguments;
    service->logger.threshold = arguments_is(arguments, "log-level", "error")     ? LOGGER_ERROR
                                : arguments_is(arguments, "log-level", "warning") ? LOGGER_WARNING
                                                                                  : LOGGER_INFO;
    service->health.role = service->logger.role;
    service->kafka.logger = service->database.logger = &service->logger;
    service->kafka.stop = service->database.stop = service->stop = running->stop = stop;
    service->kafka.is_away = &service->health.kafka_is_away;
    service->database.is_away = &service->health.database_is_away;
    return true;
}

/* A role that cannot start takes the others down with it. */
static void *run_role(void *argument)
{
    struct running *running = argument;
    const struct logger *logger = &running->service.logger;
    struct error error;
    logger_write(logger, LOGGER_INFO, "starting", "doria " DORIA_VERSION);
    if (running->body(&running->service, &error) || *running->stop) {
        logger_write(logger, LOGGER_INFO, "stopped", "stopped");
    } else {
        logger_write(logger, LOGGER_ERROR, "cannot_start", "%s", error.message);
        running->has_failed = true;
        *running->stop = true;
    }
    return NULL;
}

static enum exit_status run_roles(struct process *process)
{
    for (size_t i = 0; i < process->count; i++)
        ASSERT(pthread_create(&process->roles[i].thread, NULL, run_role, &process->roles[i]) == 0);
    bool any_failed = false;
    for (size_t i = 0; i < process->count; i++) {
        pthread_join(process->roles[i].thread, NULL);
        any_failed |= process->roles[i].has_failed;
    }
    return any_failed ? EXIT_CANNOT_RUN : EXIT_DONE;
}

static enum exit_status run_probed(struct process *process, const char *listen, struct error *error)
{
    const struct health *healths[STAGES];
    const struct service *first = &process->roles[0].service;
    struct probed probed = {healths, process->count, metrics_new(), first->stop};
    for (size_t i = 0; i < process->count; i++) {
        process->roles[i].service.metrics = probed.metrics;
        healths[i] = &process->roles[i].service.health;
    }
    enum exit_status status = EXIT_CANNOT_RUN;
    struct probes *probes = probes_new(listen, &probed, error);
    if (probes) {
        logger_write(&first->logger, LOGGER_INFO, "probes_listening",
                     "probes and metrics are at http://%s", probes_address(probes));
        status = run_roles(process);
    } else {
        error_prefix(error, "--metrics-listen");
    }
    probes_free(probes);
    metrics_free(probed.metrics);
    return status;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct process process = {0};
    struct arena arena = {0};
    atomic_bool *stop = signals_catch();
    signal(SIGPIPE, SIG_IGN);
    bool ok = choose_roles(&process, arguments_operands(arguments).items[0], error);
    for (size_t i = 0; ok && i < process.count; i++)
        ok = prepare(&process.roles[i], arguments, stop, &arena, error);
    const char *listen = arguments_text(arguments, "metrics-listen");
    enum exit_status status = EXIT_CANNOT_RUN;
    if (ok)
        status = listen ? run_probed(&process, listen, error) : run_roles(&process);
    arena_fini(&arena);
    return status;
}

const struct command worker_command = {
    .name = "worker",
    .operands = "ingest|rules|typology|tadp|gateway|relay|all",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Run a role of the fleet",
    .description =
        "Runs one role, or with `all` the four stages in one process, until SIGTERM or SIGINT. A\n"
        "worker keeps nothing on disk: start as many of a stage as its topic has partitions, and\n"
        "kill any at any time. It waits out an absent Kafka or PostgreSQL, and logs JSON lines to\n"
        "standard error.\n"
        "\n"
        "A role ignores the options of the others:\n"
        "\n"
        "  every role                     --log-level and those that follow it\n"
        "  ingest, rules, typology, tadp  --grace to --output-format\n"
        "  ingest, gateway                --zone and --ignore-kinds\n"
        "  gateway (HTTP)                 --http-listen to --report-wait\n"
        "  relay (webhooks)               --webhook-*",
    .options = OPTION_TABLES(stage_settings, reading_settings, gateway_settings, relay_settings,
                             worker_options, FLEET_SETTINGS),
    .run = run,
};
