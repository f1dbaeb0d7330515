#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/configuration_check.h"
#include "cli/output/table.h"
#include "cli/settings.h"
#include "common/adapters/postgres/configuration_store.h"
#include "common/formats/file/configuration_folder.h"

static const struct option options[] = {
    {"force", OPTION_SWITCH, .help = "Go ahead despite errors; broken rules then answer .err"},
    {"overwrite", OPTION_SWITCH, .help = "Replace stored documents that differ; meant for trials"},
    {0},
};

struct step {
    const struct document *document;
    const char *result;
    enum style style;
};

struct application {
    struct postgres *postgres;
    bool is_forced;
    bool may_overwrite;
    struct configuration configuration; /* the folder's documents, and later the stored ones */
    struct map changed;                 /* documents, by document_key_id() */
    ARRAY(struct step) steps;
};

static enum answer store_documents(struct application *application, struct error *error)
{
    static const struct step steps[] = {
        [PUT_ADDED] = {.result = "stored", .style = STYLE_GOOD},
        [PUT_UNCHANGED] = {.result = "unchanged", .style = STYLE_FAINT},
        [PUT_REPLACED] = {.result = "overwritten", .style = STYLE_WARNING},
    };
    bool has_conflict = false;
    ARRAY_EACH (document, &application->configuration.documents) {
        enum put_effect effect;
        enum answer answer = configuration_store_put(application->postgres, *document,
                                                     application->may_overwrite, &effect, error);
        if (answer == ANSWER_UNAVAILABLE)
            return answer;
        if (answer == ANSWER_CONFLICT)
            logger_write(&command_logger, LOGGER_ERROR, "conflict", "%s: %s",
                         (*document)->file.data, error->message);
        has_conflict |= answer == ANSWER_CONFLICT;
        if (effect != PUT_UNCHANGED)
            map_put(&application->changed, document_key_id(&(*document)->key), *document);
        *ARRAY_PUSH(&application->steps) =
            (struct step){*document, steps[effect].result, steps[effect].style};
    }
    if (!has_conflict)
        return ANSWER_DONE;
    error_set(error, "nothing was changed: a stored version never changes, so give each changed "
                     "document a new cfg, or pass --overwrite in a trial");
    return ANSWER_CONFLICT;
}

static bool is_affected(const struct application *application, const struct document *map)
{
    struct buffer bundle = {0};
    struct map named = {0};
    configuration_bundle(&application->configuration, map, &bundle, &named);
    bool found = map_get(&application->changed, document_key_id(&map->key));
    size_t cursor = 0;
    for (const struct document *each; !found && (each = map_next(&named, &cursor));)
        found = map_get(&application->changed, document_key_id(&each->key));
    map_fini(&named);
    buffer_fini(&bundle);
    return found;
}

static enum answer activate(struct application *application, const struct document *map,
                            struct error *error)
{
    bool is_changed = false;
    enum answer answer =
        configuration_vet_map(&application->configuration, map, application->is_forced, error);
    if (answer == ANSWER_DONE)
        answer = configuration_store_activate(application->postgres, &map->key, &is_changed, error);
    *ARRAY_PUSH(&application->steps) = is_changed
                                           ? (struct step){map, "activated", STYLE_STRONG}
                                           : (struct step){map, "already active", STYLE_FAINT};
    return answer;
}

/* The folder's active maps; and for other tenants theirs anew, if it names a changed document. */
static enum answer activate_maps(struct application *application, struct error *error)
{
    struct configuration *configuration = &application->configuration;
    size_t folder_count = configuration->documents.count;
    struct configuration stored = {0};
    struct map served = {0}; /* by ID_OF(tenant) */
    enum answer answer =
        configuration_store_read(application->postgres, (struct text){0}, configuration, error);
    for (size_t i = 0; answer == ANSWER_DONE && i < folder_count; i++) {
        struct document *map = configuration->documents.items[i];
        if (map->is_active) {
            map_put(&served, ID_OF(map->key.tenant), map);
            answer = activate(application, map, error);
        }
    }
    if (answer == ANSWER_DONE)
        answer = configuration_store_read(application->postgres, (struct text){0}, &stored, error);
    ARRAY_EACH (map, &stored.documents) {
        if (answer == ANSWER_DONE && (*map)->is_active &&
            !map_get(&served, ID_OF((*map)->key.tenant)) && is_affected(application, *map))
            answer = activate(application, configuration_find(configuration, &(*map)->key), error);
    }
    if (answer == ANSWER_DONE && served.count == 0)
        logger_write(&command_logger, LOGGER_WARNING, "no_active_map",
                     "no map in the folder has \"active\": true; see `doria config activate`");
    map_fini(&served);
    configuration_fini(&stored);
    return answer;
}

static void print_steps(const struct application *application)
{
    static const struct column columns[] = {{.heading = "TENANT"},
                                            {.heading = "KIND"},
                                            {.heading = "ID"},
                                            {.heading = "CFG"},
                                            {.heading = "RESULT"}};
    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    ARRAY_EACH (step, &application->steps) {
        const struct document_key *key = &step->document->key;
        table_add(table, key->tenant);
        table_add(table, text_of(document_kind_name(key->kind)));
        table_add(table, key->id);
        table_add(table, key->cfg);
        table_add_styled(table, step->style, text_of(step->result));
    }
    table_end(table);
}

static enum answer read_folder(struct application *application, const char *folder,
                               struct error *error)
{
    struct findings findings = {0};
    bool ok = configuration_folder_read(&application->configuration, folder, &findings, error);
    bool is_whole = findings_count(&findings, SEVERITY_ERROR) == 0;
    findings_print_errors(&findings);
    findings_fini(&findings);
    if (!ok)
        return ANSWER_UNAVAILABLE;
    bool has_every_map = application->configuration.refused[DOCUMENT_MAP] == 0;
    if (is_whole || (application->is_forced && has_every_map))
        return ANSWER_DONE;
    error_set(error, "nothing was changed, because %s",
              has_every_map ? "of these files; --force leaves them out" : "a map cannot be used");
    return ANSWER_CONFLICT;
}

static enum answer apply(struct application *application, const struct arguments *arguments,
                         struct error *error)
{
    struct postgres *postgres = application->postgres = settings_connect(arguments, error);
    if (!postgres)
        return ANSWER_UNAVAILABLE;
    enum answer answer = change_begin(postgres, error);
    if (answer == ANSWER_DONE)
        answer = store_documents(application, error);
    if (answer == ANSWER_DONE)
        answer = activate_maps(application, error);
    answer = change_end(postgres, answer, error);
    if (answer == ANSWER_DONE)
        warn_of_unapplied_stored_blocks(postgres, (struct text){0});
    postgres_free(postgres);
    return answer;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct application application = {
        .is_forced = arguments_switch(arguments, "force"),
        .may_overwrite = arguments_switch(arguments, "overwrite"),
    };
    enum answer answer = read_folder(&application, arguments_operands(arguments).items[0], error);
    if (answer == ANSWER_DONE)
        answer = apply(&application, arguments, error);
    if (answer == ANSWER_DONE)
        print_steps(&application);
    ARRAY_FINI(&application.steps);
    map_fini(&application.changed);
    configuration_fini(&application.configuration);
    return exit_status_of(answer);
}

const struct command config_apply_command = {
    .name = "config apply",
    .operands = "DIR",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Store a configuration folder and activate its maps",
    .description =
        "Stores the documents in DIR and activates each tenant's active map, all or nothing.\n"
        "Running workers use it from their next message. Safe to repeat.\n\n"
        "A map may name documents that were stored earlier. A stored version never changes: give\n"
        "a changed document a new cfg. Errors in what an active map uses are refused.",
    .options = OPTION_TABLES(options, database_settings, namespace_settings),
    .run = run,
};
