#include "cli/commands/commands.h"
#include "cli/identity_report.h"
#include "cli/output/progress.h"
#include "cli/settings.h"
#include "common/adapters/postgres/identity_move.h"
#include "common/adapters/postgres/migrations.h"
#include "common/adapters/registry/schema_directory.h"
#include "common/model/payment/arrival.h"

#include <inttypes.h>

static const struct option init_options[] = {
    {"partitions", OPTION_INTEGER, "N", "6", "Of each new topic: the most workers a role can use",
     .is_setting = true, .min = 1, .max = ARRIVAL_PARTITIONS_MAX},
    {"replication-factor", OPTION_INTEGER, "N", NULL,
     "Of each new topic; the brokers' default if unset", .is_setting = true, .min = 1,
     .max = INT16_MAX},
    {0},
};

static bool migrate(struct postgres *postgres, struct error *error)
{
    int64_t applied;
    bool ok = migrations_apply(postgres, &applied, error);
    if (ok)
        logger_write(&command_logger, LOGGER_INFO, "migrated",
                     "database schema %s is %s version %" PRId64, postgres_schema(postgres),
                     applied > 0 ? "now at" : "already at", migrations_latest());
    return ok;
}

struct move_display {
    struct progress checked;
    struct progress moved;
    struct identity_progress last;
    bool has_warned;
};

static void show_move(void *context, const struct identity_progress *progress)
{
    struct move_display *display = context;
    display->last = *progress;
    /* An interrupted run may have done the closing. */
    if (!display->has_warned && progress->step >= IDENTITY_CLOSE &&
        progress->step != IDENTITY_DONE) {
        display->has_warned = true;
        progress_clear(&display->checked);
        logger_write(&command_logger, LOGGER_WARNING, "closed",
                     "some accounts have to move, so the ingest and rules workers of 0.1.0 wait "
                     "from now on: replace them when this command ends");
    } else if (progress->moved_count > 0) {
        progress_update(&display->moved, progress->moved_count, -1);
    } else {
        display->moved = progress_start(display->moved.unit); /* so that its rate is its own */
        progress_update(&display->checked, progress->checked_count, -1);
    }
}

static bool move_accounts(struct postgres *postgres, struct error *error)
{
    struct move_display display = {.checked = progress_start("messages checked"),
                                   .moved = progress_start("messages moved")};
    struct identity_move *move = identity_move_new(postgres);
    bool ok = identity_move_run(move, show_move, &display, error);
    identity_move_free(move);
    progress_clear(&display.checked);
    progress_clear(&display.moved);
    if (ok && display.last.checked_count + display.last.moved_count > 0)
        logger_write(&command_logger, LOGGER_INFO, "moved",
                     "messages from 0.1.0: %" PRId64 " checked, %" PRId64
                     " moved to new account identities",
                     display.last.checked_count, display.last.moved_count);
    return ok;
}

static bool report_remainder(struct postgres *postgres, struct error *error)
{
    struct arena arena = {0};
    struct overview overview = {0};
    int64_t now_ms = clock_now_ms(&system_clock);
    bool ok = overview_read(postgres, now_ms, &overview, &arena, error);
    if (ok && identity_report_is_stored(&overview))
        logger_write(&command_logger, LOGGER_WARNING, "old_identities", "%s %s",
                     identity_report_text(&overview, &arena).data, IDENTITY_REPORT_ADVICE);
    arena_fini(&arena);
    return ok;
}

static bool prepare_database(const struct postgres_options *database,
                             const struct registry_options *registry,
                             const struct kafka_options *kafka, struct error *error)
{
    struct postgres *postgres = postgres_new(database);
    struct schema_directory *directory = schema_directory_new(postgres, registry);
    /* Schemas come before the move, so that running workers can read the rows that it writes. */
    bool ok = migrate(postgres, error) &&
              schema_directory_publish(directory, postgres, kafka->topics, error) &&
              move_accounts(postgres, error) && report_remainder(postgres, error);
    if (ok && registry->url)
        logger_write(&command_logger, LOGGER_INFO, "registered", "the registry has the schemas");
    schema_directory_free(directory);
    postgres_free(postgres);
    return ok;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct topic_shape shape = {(int32_t)arguments_number(arguments, "partitions"), -1};
    if (arguments_has(arguments, "replication-factor"))
        shape.replicas = (int32_t)arguments_number(arguments, "replication-factor");
    struct arena arena = {0};
    struct postgres_options database;
    struct kafka_options kafka;
    struct registry_options registry;
    bool ok = settings_database(arguments, &database, error) &&
              settings_kafka(arguments, &kafka, &arena, error) &&
              settings_registry(arguments, &registry, error) &&
              prepare_database(&database, &registry, &kafka, error) &&
              kafka_create_topics(&kafka, shape, error);
    arena_fini(&arena);
    return ok ? EXIT_DONE : EXIT_CANNOT_RUN;
}

const struct command init_command = {
    .name = "init",
    .summary = "Create the topics, and create or migrate the tables",
    .description = "Creates the topics that are missing, creates or migrates the tables, and "
                   "publishes the Avro\n"
                   "schemas. It is safe to repeat, and leaves existing topics as they are.",
    .options = OPTION_TABLES(init_options, FLEET_SETTINGS),
    .run = run,
};
