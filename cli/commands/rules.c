#include "cli/commands/commands.h"
#include "cli/output/table.h"
#include "cli/settings.h"
#include "rules/catalogue/catalogue.h"

static const char *side_name(const struct rule *rule)
{
    return rule->side == SIDE_DEBTOR ? "debtor" : "creditor";
}

static const char *lookback_name(const struct rule *rule)
{
    static const char *const names[] = {
        [LOOKBACK_NONE] = "none", [LOOKBACK_WINDOW] = "window", [LOOKBACK_ALL_TIME] = "all"};
    return names[rule->lookback];
}

static const char *form_name(const struct rule *rule)
{
    static const char *const names[] = {[FORM_BANDS] = "bands",
                                        [FORM_CASES] = "cases",
                                        [FORM_BANDS_OR_CASES] = "bands or cases",
                                        [FORM_FIXED] = "block, override, none"};
    return names[rule->form];
}

static void print_json(const struct rule *rule)
{
    struct buffer line = {0};
    struct json_writer json = {.out = &line};
    json_open_object(&json, NULL);
    json_put_string(&json, "rule", rule->name);
    json_put_string(&json, "measures", rule->title);
    json_put_string(&json, "side", side_name(rule));
    json_put_string(&json, "history", lookback_name(rule));
    json_put_string(&json, "outcomes", form_name(rule));
    json_open_array(&json, "exits");
    for (unsigned exit = 1; exit <= rule_exits(rule); exit <<= 1) {
        if (rule_exits(rule) & exit)
            json_put_text(&json, NULL, rule_exit_ref(exit));
    }
    json_close_array(&json);
    json_open_array(&json, "parameters");
    for (size_t i = 0; i < rule_parameter_count(rule); i++) {
        const struct parameter *parameter = rule->parameters[i].parameter;
        json_open_object(&json, NULL);
        json_put_string(&json, "name", parameter->name);
        json_put_bool(&json, "required", !rule->parameters[i].is_optional);
        json_put_string(&json, "meaning", parameter->help);
        json_put_string(&json, "takes", parameter_expectation(parameter));
        json_close_object(&json);
    }
    json_close_array(&json);
    json_close_object(&json);
    puts(buffer_string(&line));
    buffer_fini(&line);
}

static void add_row(struct table *table, const struct rule *rule)
{
    table_add_styled(table, STYLE_STRONG, text_of(rule->name));
    table_add(table, text_of(rule->title));
    table_add(table, text_of(lookback_name(rule)));

    struct buffer text = {0};
    buffer_add(&text, text_of(form_name(rule)));
    for (unsigned exit = 1; exit <= rule_exits(rule); exit <<= 1) {
        if (rule_exits(rule) & exit)
            buffer_format(&text, " %.*s", TEXT_ARG(rule_exit_ref(exit)));
    }
    table_add(table, buffer_text(&text));

    for (size_t i = 0; i < rule_parameter_count(rule); i++) {
        struct parameter_use use = rule->parameters[i];
        text.size = 0;
        buffer_format(&text, "  %s%s: %s", use.parameter->name,
                      use.is_optional ? " (optional)" : "", use.parameter->help);
        table_add_note(table, STYLE_FAINT, buffer_text(&text));
    }
    buffer_fini(&text);
}

static bool is_asked_for(const struct rule *rule, struct words names)
{
    for (size_t i = 0; i < names.count; i++) {
        if (catalogue_find(text_of(names.items[i])) == rule)
            return true;
    }
    return names.count == 0;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    static const struct column columns[] = {{.heading = "RULE"},
                                            {.heading = "MEASURES"},
                                            {.heading = "HISTORY"},
                                            {.heading = "OUTCOMES"}};
    struct words names = arguments_operands(arguments);
    for (size_t i = 0; i < names.count; i++) {
        if (!catalogue_find(text_of(names.items[i]))) {
            error_set(error, "no built-in rule is named %s; `doria rules` lists them",
                      names.items[i]);
            return EXIT_CANNOT_RUN;
        }
    }

    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    for (const struct rule *const *rule = catalogue_rules; *rule; rule++) {
        if (!is_asked_for(*rule, names))
            continue;
        if (arguments_is(arguments, "format", "json"))
            print_json(*rule);
        else
            add_row(table, *rule);
    }
    table_end(table);
    return EXIT_DONE;
}

const struct command rules_command = {
    .name = "rules",
    .operands = "[RULE...]",
    .operands_max = OPERANDS_UNLIMITED,
    .summary = "List the built-in rules with their parameters and outcomes",
    .description =
        "Lists what each built-in rule measures, how much of an account's history it reads, the\n"
        "parameters it takes, and the outcomes and exits that its document must describe. Any\n"
        "rule can also answer .err. docs/rules.md has the exact definitions, and\n"
        "docs/declarative-rules.md shows how to define a rule of your own without code.\n\n"
        "  doria rules\n"
        "  doria rules 006 018 --format json",
    .options = OPTION_TABLES(format_options),
    .run = run,
};
