#include "tests/load/follower.h"
#include "tests/load/sender.h"
#include "workers/ingest/ingest.h"

static bool copy_batch(void *context, const struct batch *batch, struct error *error)
{
    struct sql sql = {0};
    struct sql_parameter *values = sql_array(&sql, SQL_BYTES);
    for (size_t i = 0; i < batch->count; i++)
        sql_put_text(values, batch->records[i].value);
    return postgres_run(context, "INSERT INTO floor SELECT unnest($1)", &sql, error);
}

bool load_floor(const struct load *load, struct error *error)
{
    struct postgres *postgres = settings_connect(load->arguments, error);
    struct log *log =
        postgres ? kafka_log_new(&load->kafka, &(struct kafka_role){.name = "load"}, error) : NULL;
    struct follower follower = {copy_batch, postgres,
                                .fetch_interval_ms = ingest_stage.fetch_interval_ms};
    bool ok = log &&
              postgres_run_script(postgres,
                                  "CREATE TABLE IF NOT EXISTS floor (value bytea);"
                                  "ALTER TABLE floor ALTER value SET STORAGE PLAIN",
                                  error) &&
              follower_start(&follower, load, TOPIC_INGRESS, KAFKA_READ_FROM_END, error) &&
              sender_run(load, log, clock_steady_ns(&system_clock), error);
    ok &= follower_finish(&follower, error);
    log_free(log);
    postgres_free(postgres);
    return ok;
}
