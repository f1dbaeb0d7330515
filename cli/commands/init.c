#include "cli/commands/commands.h"
#include "cli/settings.h"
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

static bool prepare_database(const struct postgres_options *database,
                             const struct registry_options *registry,
                             const struct kafka_options *kafka, struct error *error)
{
    struct postgres *postgres = postgres_new(database);
    struct schema_directory *directory = schema_directory_new(postgres, registry);
    bool ok = migrate(postgres, error) &&
              schema_directory_publish(directory, postgres, kafka->topics, error);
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
