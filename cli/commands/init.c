#include "cli/commands/commands.h"
#include "cli/settings.h"
#include "common/store/migrations.h"

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct postgres_options options;
    if (!settings_database(arguments, &options, error))
        return EXIT_CANNOT_RUN;
    struct postgres *postgres = postgres_new(&options);
    int64_t applied;
    bool ok = migrations_apply(postgres, &applied, error);
    postgres_free(postgres);
    return ok ? EXIT_DONE : EXIT_CANNOT_RUN;
}

const struct command init_command = {
    .name = "init",
    .summary = "Create or migrate the tables",
    .description = "Creates or migrates the tables. Safe to repeat.",
    .options = OPTION_TABLES(database_settings, namespace_settings),
    .run = run,
};
