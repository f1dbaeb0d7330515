#include "cli/configuration.h"

#include "cli/configuration_check.h"
#include "cli/settings.h"
#include "common/adapters/postgres/condition_store.h"
#include "common/adapters/postgres/configuration_store.h"
#include "common/base/clock.h"
#include "common/formats/file/configuration_folder.h"
#include "common/formats/file/decoding.h"
#include "rules/engine/ruleset.h"

const struct option tenant_filter_options[] = {
    {"tenant", OPTION_TEXT, "NAME", .help = "Only this tenant's"},
    {0},
};

bool bundles_load(struct bundles *bundles, const char *folder, struct error *error)
{
    struct configuration configuration = {0};
    struct findings findings = {0};
    struct buffer bundle = {0};
    *bundles = (struct bundles){0};
    bool ok = configuration_folder_read(&configuration, folder, &findings, error);
    /* Without its map, a tenant's payments would go unjudged and nothing would show it. */
    bool has_every_map = configuration.refused[DOCUMENT_MAP] == 0;
    ARRAY_EACH (document, &configuration.documents) {
        if (!(*document)->is_active)
            continue;
        bundle.size = 0;
        configuration_bundle(&configuration, *document, &bundle, NULL);
        has_every_map &= ruleset_check_bundle(buffer_text(&bundle), &findings);
        *ARRAY_PUSH(&bundles->list) = arena_copy(&bundles->arena, buffer_text(&bundle));
    }
    findings_print_errors(&findings);
    if (ok && !has_every_map)
        ok = FAIL(error, "%s: a network map cannot be used", folder);
    if (ok && bundles->list.count == 0)
        ok = FAIL(error, "%s: no network map has \"active\": true", folder);
    if (!ok)
        bundles_fini(bundles);
    buffer_fini(&bundle);
    findings_fini(&findings);
    configuration_fini(&configuration);
    return ok;
}

enum exit_status condition_documents_read(struct condition_documents *documents, const char *path,
                                          struct text tenant, struct error *error)
{
    struct buffer source = {0};
    enum exit_status status = EXIT_DONE;
    *documents = (struct condition_documents){0};
    if (!decoding_read_file(&source, path, CONDITION_FILE_BYTES_MAX, NULL, error)) {
        status = EXIT_CANNOT_RUN;
    } else if (!condition_documents_parse(documents, buffer_text(&source), tenant, error)) {
        error_prefix(error, "%s", path);
        condition_documents_fini(documents);
        status = EXIT_REJECTED;
    }
    buffer_fini(&source);
    return status;
}

bool condition_documents_load(struct condition_documents *documents, const char *path,
                              struct text tenant, struct error *error)
{
    return condition_documents_read(documents, path, text_or(tenant, DEFAULT_TENANT), error) ==
           EXIT_DONE;
}

/* Finishes `unapplied`. `folder` may be NULL. */
static void print_unapplied(struct unapplied_blocks *unapplied, const char *folder)
{
    for (size_t i = 0; i < unapplied->groups.count; i++)
        logger_write(&command_logger, LOGGER_WARNING, "blocks_not_applied", "%s%s%s",
                     folder ? folder : "", folder ? ": " : "",
                     unapplied_group_describe(unapplied->groups.items[i], &unapplied->arena).data);
    unapplied_blocks_fini(unapplied);
}

bool warn_of_unapplied_blocks(const struct bundles *bundles, const char *folder,
                              const struct condition_documents *conditions, struct error *error)
{
    struct unapplied_blocks unapplied = {0};
    for (size_t i = 0; conditions->list.count > 0 && i < bundles->list.count; i++)
        unapplied_blocks_add_map(&unapplied, bundles->list.items[i]);
    bool ok = true;
    for (size_t i = 0; ok && i < conditions->list.count; i++)
        ok = unapplied_blocks_add(&unapplied, conditions->list.items[i], 1, error);
    print_unapplied(&unapplied, folder);
    return ok;
}

void warn_of_unapplied_stored_blocks(struct postgres *postgres, struct text tenant)
{
    struct unapplied_blocks unapplied = {0};
    struct error error;
    if (!condition_store_find_unapplied(postgres, tenant, clock_now_ms(&system_clock), &unapplied,
                                        &error))
        logger_write(&command_logger, LOGGER_WARNING, "blocks_not_checked",
                     "cannot tell whether the maps apply the blocks: %s", error.message);
    print_unapplied(&unapplied, NULL);
}

bool configuration_fetch(struct configuration *stored, const struct arguments *arguments,
                         struct error *error)
{
    struct text tenant;
    struct postgres *postgres =
        arguments_tenant(arguments, &tenant, error) ? settings_connect(arguments, error) : NULL;
    if (!postgres)
        return false;
    enum answer answer = configuration_store_read(postgres, tenant, stored, error);
    postgres_free(postgres);
    return answer == ANSWER_DONE;
}

enum exit_status exit_status_of(enum answer answer)
{
    if (answer == ANSWER_DONE)
        return EXIT_DONE;
    return answer == ANSWER_UNAVAILABLE ? EXIT_CANNOT_RUN : EXIT_REJECTED;
}

bool arguments_tenant(const struct arguments *arguments, struct text *tenant, struct error *error)
{
    *tenant = text_of(arguments_text(arguments, "tenant"));
    return !tenant->data || tenant_check(*tenant, error) || FAIL_IN(error, "--tenant");
}
