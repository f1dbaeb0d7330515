#include "cli/roles/stage_service.h"

#include "common/adapters/postgres/migrations.h"
#include "common/adapters/postgres/postgres_store.h"
#include "common/adapters/registry/framed_log.h"
#include "common/runtime/worker.h"

static void update_health(void *context, int64_t now_ms, bool has_joined)
{
    struct health *health = context;
    health->last_turn_ms = now_ms;
    health->is_serving = has_joined;
}

static bool run_worker(struct service *service, const struct stage_type *stage,
                       const struct stage_settings *settings, struct postgres *postgres,
                       struct schema_directory *directory, struct error *error)
{
    struct kafka_role role = {stage->role, KAFKA_READ_IN_GROUP, stage->input,
                              stage->is_transactional, stage->fetch_interval_ms};
    struct log *kafka = kafka_log_new(&service->kafka, &role, error);
    if (!kafka)
        return false;
    struct wire *wire = wire_new_with(schema_directory_source(directory));
    struct stage_context context = {
        .settings = settings,
        .log = framed_log_new(kafka, stage->input, wire, directory),
        .store = postgres_store_new(postgres),
        .wire = wire,
        .clock = &system_clock,
        .logger = &service->logger,
        .metrics = service->metrics,
    };
    struct worker *worker = worker_new(stage, &context);
    worker_run(worker, service->stop, update_health, &service->health);
    worker_free(worker);
    log_free(context.log);
    wire_free(wire);
    store_free(context.store);
    return true;
}

bool stage_service_run(struct service *service, const struct stage_type *stage,
                       const struct stage_settings *settings, struct error *error)
{
    struct registry_options registry;
    if (!settings_registry(service->arguments, &registry, error))
        return false;
    registry.logger = &service->logger;
    registry.stop = service->stop;
    struct postgres *postgres = postgres_new(&service->database);
    struct postgres *lookups = postgres_new(&service->database); /* seldom connects */
    struct schema_directory *directory = schema_directory_new(lookups, &registry);
    bool ok = migrations_check(postgres, error) &&
              schema_directory_publish(directory, postgres, service->kafka.topics, error) &&
              run_worker(service, stage, settings, postgres, directory, error);
    schema_directory_free(directory);
    postgres_free(lookups);
    postgres_free(postgres);
    return ok;
}

bool stage_service(struct service *service, struct error *error)
{
    struct stage_settings settings = settings_stages(service->arguments);
    settings.reading = service->reading;
    return stage_service_run(service, service->stage, &settings, error);
}
