#include "cli/stage_service.h"

#include "common/store/migrations.h"
#include "common/store/postgres_store.h"
#include "common/stream/worker.h"

bool stage_service_run(struct service *service, const struct stage_type *stage,
                       const struct stage_settings *settings, struct error *error)
{
    struct postgres *postgres = postgres_new(&service->database);
    struct kafka_role role = {stage->role, KAFKA_READ_IN_GROUP, stage->input,
                              stage->is_transactional};
    struct log *log =
        migrations_check(postgres, error) ? kafka_log_new(&service->kafka, &role, error) : NULL;
    if (!log) {
        postgres_free(postgres);
        return false;
    }
    struct stage_context context = {
        .settings = settings,
        .log = log,
        .store = postgres_store_new(postgres),
        .wire = wire_new(),
        .clock = &system_clock,
        .journal = &service->journal,
        .metrics = service->metrics,
    };
    struct worker *worker = worker_new(stage, &context);
    worker_run(worker, service->stop, &service->health);
    worker_free(worker);
    log_free(log);
    wire_free(context.wire);
    store_free(context.store);
    postgres_free(postgres);
    return true;
}

bool stage_service(struct service *service, struct error *error)
{
    struct stage_settings settings = settings_stages(service->arguments);
    return stage_service_run(service, service->stage, &settings, error);
}
