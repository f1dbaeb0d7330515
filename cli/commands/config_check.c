#include "cli/commands/commands.h"
#include "cli/configuration_check.h"
#include "cli/output/table.h"
#include "cli/settings.h"
#include "common/formats/file/configuration_folder.h"

static void print_json(const struct finding *finding)
{
    struct buffer line = {0};
    struct json_writer json = {.out = &line};
    json_open_object(&json, NULL);
    json_put_string(&json, "severity", severity_name(finding->severity));
    json_put_text(&json, "file", finding->file);
    json_put_text(&json, "path", finding->path);
    json_put_text(&json, "message", finding->message);
    json_close_object(&json);
    puts(buffer_string(&line));
    buffer_fini(&line);
}

static void add_row(struct table *table, const struct finding *finding)
{
    static const enum style styles[] = {
        [SEVERITY_NOTE] = STYLE_FAINT,
        [SEVERITY_WARNING] = STYLE_WARNING,
        [SEVERITY_ERROR] = STYLE_BAD,
    };
    table_add_styled(table, styles[finding->severity], text_of(severity_name(finding->severity)));
    table_add(table, finding->file);
    table_add(table, finding->path);
    table_add(table, finding->message);
}

static void print_findings(const struct findings *findings, bool as_json)
{
    static const struct column columns[] = {
        {.heading = "SEVERITY"}, {.heading = "FILE"}, {.heading = "PATH"}, {.heading = "FINDING"}};
    static const enum severity order[] = {SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE};
    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        ARRAY_EACH (finding, &findings->list) {
            if (finding->severity == order[i] && as_json)
                print_json(finding);
            else if (finding->severity == order[i])
                add_row(table, finding);
        }
    }
    table_end(table);
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct configuration configuration = {0};
    struct findings findings = {0};
    enum exit_status status = EXIT_CANNOT_RUN;
    if (configuration_folder_read(&configuration, arguments_operands(arguments).items[0], &findings,
                                  error)) {
        configuration_check(&configuration, &findings);
        print_findings(&findings, arguments_is(arguments, "format", "json"));
        size_t count = configuration.documents.count;
        size_t errors = findings_count(&findings, SEVERITY_ERROR);
        size_t warnings = findings_count(&findings, SEVERITY_WARNING);
        (void)fflush(stdout);
        logger_write(&command_logger, LOGGER_INFO, "checked",
                     "%zu document%s, %zu error%s, %zu warning%s", count, plural(count), errors,
                     plural(errors), warnings, plural(warnings));
        status = errors > 0 ? EXIT_REJECTED : EXIT_DONE;
    }
    findings_fini(&findings);
    configuration_fini(&configuration);
    return status;
}

const struct command config_check_command = {
    .name = "config check",
    .operands = "DIR",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Find mistakes in a configuration folder",
    .description =
        "Checks network-map*.json, typologies/*.json and rules/*.json in DIR, and lists each\n"
        "finding with its file and JSON path. Needs no database. Exits 1 if there is an error;\n"
        "warnings and notes do not fail the check.",
    .options = OPTION_TABLES(format_options),
    .run = run,
};
