#include "cli/commands/commands.h"
#include "cli/output/explanation_printer.h"
#include "cli/settings.h"
#include "common/adapters/postgres/evaluation_store.h"
#include "common/formats/tazama/explanation_json.h"

enum {
    QUOTED_BYTES_MAX = 128 /* so that the advice after it is not cut off */
};

static const struct option explain_options[] = {
    {"tenant", OPTION_TEXT, "NAME", "DEFAULT", .help = "The tenant that the message belongs to"},
    {0},
};

struct shown {
    bool as_json;
    size_t count;
};

static void print_json(const struct evaluation *evaluation)
{
    struct buffer line = {0};
    explanation_json_write(&(struct json_writer){.out = &line}, NULL, evaluation);
    puts(buffer_string(&line));
    buffer_fini(&line);
}

static void show(void *context, const struct evaluation *evaluation)
{
    struct shown *shown = context;
    if (shown->count > 0 && !shown->as_json)
        putchar('\n');
    if (shown->as_json)
        print_json(evaluation);
    else
        explanation_print(evaluation, stdout);
    shown->count++;
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct text message_id = text_trim(text_of(arguments_operands(arguments).items[0]));
    struct text tenant = text_of(arguments_text(arguments, "tenant"));
    if (!tenant_check(tenant, error)) {
        error_prefix(error, "--tenant");
        return EXIT_CANNOT_RUN;
    }
    struct postgres *postgres = settings_connect(arguments, error);
    if (!postgres)
        return EXIT_CANNOT_RUN;
    struct shown shown = {.as_json = arguments_is(arguments, "format", "json")};
    bool ok = evaluation_store_find(postgres, tenant, message_id, show, &shown, error);
    postgres_free(postgres);
    if (!ok)
        return EXIT_CANNOT_RUN;
    if (shown.count > 0)
        return EXIT_DONE;
    error_set(error,
              "tenant %.*s has no evaluation of \"%.*s\". Give the MsgId of a message that the "
              "network map routes, often the pacs.002's. It may also be another tenant's "
              "(--tenant), still on its way, or refused (`doria tail dead-letters --from-start`)",
              TEXT_ARG(tenant), TEXT_ARG(text_clip(message_id, QUOTED_BYTES_MAX)));
    return EXIT_REJECTED;
}

const struct command explain_command = {
    .name = "explain",
    .operands = "MSGID",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Show why a message got its verdict",
    .description =
        "Shows the stored verdict on each transaction of the message with this GrpHdr/MsgId: the\n"
        "rules that caused it, with their values, limits and weights; each typology's score "
        "against\n"
        "its thresholds; the payment; and the configuration versions. Exits with 1 if there is "
        "none.\n"
        "\n"
        "  doria explain status-0042\n"
        "  doria explain status-0042 --tenant north --format json",
    .options =
        OPTION_TABLES(explain_options, format_options, database_settings, namespace_settings),
    .run = run,
};
