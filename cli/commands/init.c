#include "cli/commands/commands.h"
#include "cli/settings.h"
#include "common/payment/arrival.h"
#include "common/store/migrations.h"

#include <inttypes.h>

static const struct option init_options[] = {
    {"partitions", OPTION_INTEGER, "N", "6", "Of each new topic: the most workers a role can use",
     .is_setting = true, .min = 1, .max = ARRIVAL_PARTITIONS_MAX},
    {"replication-factor", OPTION_INTEGER, "N", NULL,
     "Of each new topic; the brokers' default if unset", .is_setting = true, .min = 1,
     .max = INT16_MAX},
    {0},
};

static bool migrate(const struct postgres_options *options, struct error *error)
{
    struct postgres *postgres = postgres_new(options);
    int64_t applied;
    bool ok = migrations_apply(postgres, &applied, error);
    if (ok)
        journal_write(&command_journal, JOURNAL_INFO, "migrated",
                      "database schema %s is %s version %" PRId64, options->schema,
                      applied > 0 ? "now at" : "already at", migrations_latest());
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
    bool ok = settings_database(arguments, &database, error) &&
              settings_kafka(arguments, &kafka, &arena, error) && migrate(&database, error) &&
              kafka_create_topics(&kafka, shape, error);
    arena_fini(&arena);
    return ok ? EXIT_DONE : EXIT_CANNOT_RUN;
}

const struct command init_command = {
    .name = "init",
    .summary = "Create the topics, and create or migrate the tables",
    .description = "Creates the topics that are missing, and creates or migrates the tables. It is "
                   "safe to repeat,\n"
                   "and leaves existing topics as they are.",
    .options = OPTION_TABLES(init_options, FLEET_SETTINGS),
    .run = run,
};
