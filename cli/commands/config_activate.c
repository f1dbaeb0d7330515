#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/configuration_check.h"
#include "cli/settings.h"
#include "common/adapters/postgres/configuration_store.h"

static const struct option options[] = {
    {"tenant", OPTION_TEXT, "NAME", "DEFAULT", .help = "Whose map it is"},
    {"force", OPTION_SWITCH, .help = "Go ahead despite errors; broken rules then answer .err"},
    {0},
};

static enum answer activate(struct postgres *postgres, const struct document_key *key,
                            bool is_forced, bool *is_changed, struct error *error)
{
    struct configuration stored = {0};
    enum answer answer = change_begin(postgres, error);
    if (answer == ANSWER_DONE)
        answer = configuration_store_read(postgres, key->tenant, &stored, error);
    const struct document *map = configuration_find(&stored, key);
    if (answer == ANSWER_DONE && map)
        answer = configuration_vet_map(&stored, map, is_forced, error);
    if (answer == ANSWER_DONE)
        answer = configuration_store_activate(postgres, key, is_changed, error);
    configuration_fini(&stored);
    return change_end(postgres, answer, error);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct document_key key = {.kind = DOCUMENT_MAP,
                               .cfg = text_of(arguments_operands(arguments).items[0])};
    struct postgres *postgres =
        arguments_tenant(arguments, &key.tenant, error) ? settings_connect(arguments, error) : NULL;
    if (!postgres)
        return EXIT_CANNOT_RUN;
    bool is_changed = false;
    enum answer answer =
        activate(postgres, &key, arguments_switch(arguments, "force"), &is_changed, error);
    if (answer == ANSWER_DONE)
        warn_of_unapplied_stored_blocks(postgres, key.tenant);
    postgres_free(postgres);
    if (answer == ANSWER_DONE)
        logger_write(&command_logger, LOGGER_INFO, "activated", "map %s of tenant %s is %s active",
                     key.cfg.data, key.tenant.data, is_changed ? "now" : "already");
    return exit_status_of(answer);
}

const struct command config_activate_command = {
    .name = "config activate",
    .operands = "CFG",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Switch to a stored network map, or back to one",
    .description =
        "Makes the stored network map with this cfg its tenant's active one, in one step. Running\n"
        "workers use it from their next message. To roll back, activate the earlier map;\n"
        "`doria config list` shows what is stored.",
    .options = OPTION_TABLES(options, database_settings, namespace_settings),
    .run = run,
};
