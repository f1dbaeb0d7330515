#include "cli/settings.h"

#include "cli/command.h"
#include "common/store/migrations.h"

enum {
    NAMESPACE_BYTES_MAX = 63 /* PostgreSQL's limit for a schema's name */
};

const struct option namespace_settings[] = {
    {"namespace", OPTION_TEXT, "NAME", "doria",
     "Prefix of the topics and consumer groups, and the database schema", .is_setting = true},
    {0},
};

const struct option database_settings[] = {
    {"database-url", OPTION_SECRET, "URL", NULL, "PostgreSQL, as postgresql://user@host:5432/name",
     .is_setting = true},
    {"database-password", OPTION_SECRET, "TEXT", NULL, "The password, if the URL has none",
     .is_setting = true},
    {0},
};

const struct option format_options[] = {
    {"format", OPTION_CHOICE, "table|json", "table", .help = "For people, or as JSON for programs"},
    {0},
};

static bool read_namespace(const struct arguments *arguments, const char **name,
                           struct error *error)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    *name = arguments_text(arguments, "namespace");
    size_t size = strlen(*name);
    if (size == 0 || size > NAMESPACE_BYTES_MAX || strspn(*name, allowed) != size)
        return FAIL(error, "--namespace: \"%s\" is not 1 to %d letters, digits, '_', '-' or '.'",
                    *name, NAMESPACE_BYTES_MAX);
    return true;
}

bool settings_database(const struct arguments *arguments, struct postgres_options *options,
                       struct error *error)
{
    *options = (struct postgres_options){
        .url = arguments_text(arguments, "database-url"),
        .password = arguments_text(arguments, "database-password"),
        .journal = &command_journal,
    };
    if (!options->url)
        return FAIL(error, "no database: set DORIA_DATABASE_URL or --database-url");
    return read_namespace(arguments, &options->schema, error);
}

struct postgres *settings_connect(const struct arguments *arguments, struct error *error)
{
    struct postgres_options options;
    if (!settings_database(arguments, &options, error))
        return NULL;
    struct postgres *postgres = postgres_new(&options);
    if (migrations_check(postgres, error))
        return postgres;
    postgres_free(postgres);
    return NULL;
}
