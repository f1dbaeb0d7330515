#include "cli/configuration.h"

#include "cli/command.h"
#include "common/config/text_file.h"
#include "rules/ruleset.h"

bool bundle_check(struct text bundle, struct findings *findings)
{
    struct error also_in_findings;
    struct plan *plan = plan_new(bundle, findings, &also_in_findings);
    if (!plan)
        return false;
    ruleset_free(ruleset_new(plan, findings));
    plan_free(plan);
    return true;
}

bool configuration_check_map(const struct configuration *configuration, const struct document *map,
                             struct findings *findings, struct map *named)
{
    struct buffer bundle = {0};
    configuration_bundle(configuration, map, &bundle, named);
    bool is_usable = bundle_check(buffer_text(&bundle), findings);
    buffer_fini(&bundle);
    return is_usable;
}

void findings_print_errors(const struct findings *findings)
{
    ARRAY_EACH (finding, &findings->list) {
        if (finding->severity == SEVERITY_ERROR)
            journal_write(&command_journal, JOURNAL_ERROR, "configuration_invalid", "%s: %s%s%s",
                          finding->file.data, finding->path.data,
                          finding->path.size > 0 ? ": " : "", finding->message.data);
    }
}

bool bundles_load(struct bundles *bundles, const char *folder, struct error *error)
{
    struct configuration configuration = {0};
    struct findings findings = {0};
    struct buffer bundle = {0};
    *bundles = (struct bundles){0};
    bool ok = configuration_read_folder(&configuration, folder, &findings, error);
    /* Without its map, a tenant's payments would go unjudged and nothing would show it. */
    bool has_every_map = configuration.refused[DOCUMENT_MAP] == 0;
    ARRAY_EACH (document, &configuration.documents) {
        if (!(*document)->is_active)
            continue;
        bundle.size = 0;
        configuration_bundle(&configuration, *document, &bundle, NULL);
        has_every_map &= bundle_check(buffer_text(&bundle), &findings);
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

void bundles_fini(struct bundles *bundles)
{
    ARRAY_FINI(&bundles->list);
    arena_fini(&bundles->arena);
}

bool condition_documents_load(struct condition_documents *documents, const char *path,
                              struct error *error)
{
    struct buffer source = {0};
    *documents = (struct condition_documents){0};
    bool ok = text_file_read(&source, path, CONDITION_FILE_BYTES_MAX, error) &&
              (condition_documents_parse(documents, buffer_text(&source), DEFAULT_TENANT, error) ||
               FAIL_IN(error, "%s", path));
    if (!ok)
        condition_documents_fini(documents);
    buffer_fini(&source);
    return ok;
}
