#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/output/table.h"
#include "cli/settings.h"

enum {
    DESCRIPTION_WIDTH_MAX = 60
};

static struct text describe(const struct document *document)
{
    const struct json *content = document->content;
    return text_or(json_text(json_member(content, "desc")),
                   text_or(json_text(json_member(content, "typology_name")),
                           json_text(json_member(content, "name"))));
}

static void print_json(const struct configuration *stored)
{
    struct buffer line = {0};
    ARRAY_EACH (each, &stored->documents) {
        const struct document *document = *each;
        struct json_writer json = {.out = &line};
        line.size = 0;
        json_open_object(&json, NULL);
        json_put_text(&json, "tenantId", document->key.tenant);
        json_put_string(&json, "kind", document_kind_name(document->key.kind));
        json_put_optional(&json, "id", document->key.id);
        json_put_text(&json, "cfg", document->key.cfg);
        if (document->key.kind == DOCUMENT_MAP)
            json_put_bool(&json, "active", document->is_active);
        json_put_time(&json, "storedAt", document->stored_ms);
        json_put_optional(&json, "description", describe(document));
        json_close_object(&json);
        puts(buffer_string(&line));
    }
    buffer_fini(&line);
}

static void print_table(const struct configuration *stored)
{
    static const struct column columns[] = {
        {.heading = "TENANT"},
        {.heading = "KIND"},
        {.heading = "ID"},
        {.heading = "CFG"},
        {.heading = "STATE"},
        {.heading = "STORED"},
        {.heading = "DESCRIPTION", .width_max = DESCRIPTION_WIDTH_MAX},
    };
    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    ARRAY_EACH (each, &stored->documents) {
        const struct document *document = *each;
        table_add(table, document->key.tenant);
        table_add(table, text_of(document_kind_name(document->key.kind)));
        table_add(table, document->key.id);
        table_add(table, document->key.cfg);
        table_add_styled(table, STYLE_GOOD, text_of(document->is_active ? "active" : ""));
        table_add_time(table, document->stored_ms);
        table_add(table, describe(document));
    }
    table_end(table);
    if (stored->documents.count == 0)
        logger_write(&command_logger, LOGGER_INFO, "empty",
                     "no documents are stored; see `doria config apply`");
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct configuration stored = {0};
    bool ok = configuration_fetch(&stored, arguments, error);
    if (ok && arguments_is(arguments, "format", "json"))
        print_json(&stored);
    else if (ok)
        print_table(&stored);
    configuration_fini(&stored);
    return ok ? EXIT_DONE : EXIT_CANNOT_RUN;
}

const struct command config_list_command = {
    .name = "config list",
    .summary = "List the stored maps, typologies and rules",
    .description = "Lists every stored document, and marks each tenant's active network map.",
    .options =
        OPTION_TABLES(tenant_filter_options, format_options, database_settings, namespace_settings),
    .run = run,
};
