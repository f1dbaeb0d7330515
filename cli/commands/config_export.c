#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/settings.h"
#include "common/formats/file/configuration_folder.h"

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    const char *folder = arguments_operands(arguments).items[0];
    struct configuration stored = {0};
    bool ok = configuration_fetch(&stored, arguments, error) &&
              (stored.documents.count > 0 || FAIL(error, "no documents are stored")) &&
              configuration_folder_write(&stored, folder, error);
    if (ok)
        logger_write(&command_logger, LOGGER_INFO, "exported", "wrote %zu documents to %s",
                     stored.documents.count, folder);
    configuration_fini(&stored);
    return ok ? EXIT_DONE : EXIT_CANNOT_RUN;
}

const struct command config_export_command = {
    .name = "config export",
    .operands = "DIR",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Write the stored configuration to a folder",
    .description =
        "Writes every stored document to DIR, which must be new or empty, and marks the active\n"
        "maps. `doria config apply` and `doria replay --config` read that folder.",
    .options = OPTION_TABLES(tenant_filter_options, database_settings, namespace_settings),
    .run = run,
};
