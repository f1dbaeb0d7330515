#include "cli/commands/commands.h"
#include "cli/configuration.h"
#include "cli/output/table.h"
#include "cli/settings.h"
#include "common/adapters/postgres/condition_store.h"
#include "common/base/clock.h"
#include "common/base/timestamp.h"

enum {
    REASON_WIDTH_MAX = 40
};

static void add_state(struct table *table, const struct condition *condition, int64_t now_ms)
{
    if (condition->end_ms <= now_ms || condition->end_ms < condition->start_ms)
        table_add_styled(table, STYLE_FAINT, TEXT("ended"));
    else if (condition->start_ms > now_ms)
        table_add_styled(table, STYLE_WARNING, TEXT("not yet"));
    else
        table_add_styled(table, STYLE_STRONG, TEXT("in force"));
}

static void add_limit(struct table *table, int64_t time_ms)
{
    if (time_ms == CONDITION_NO_START || time_ms == CONDITION_NO_END)
        table_add(table, TEXT(""));
    else
        table_add_time(table, time_ms);
}

static void add_row(struct table *table, const struct condition *condition, int64_t now_ms)
{
    const struct condition_subject *subject = &condition->subject;
    struct text bank = text_or(subject->member_id, subject->bic);
    char id[ID_STRING_SIZE];
    table_add(table, id_format(condition->id, id));
    table_add(table, condition->tenant);
    add_state(table, condition, now_ms);
    table_add(table, text_of(condition_type_name(condition->type)));
    table_add_format(table, "%s %.*s (%.*s%s%.*s%s%.*s)",
                     subject->is_account ? "account" : "entity", TEXT_ARG(subject->id),
                     TEXT_ARG(subject->scheme), bank.size > 0 ? " at " : "", TEXT_ARG(bank),
                     subject->branch.size > 0 ? ", branch " : "", TEXT_ARG(subject->branch));
    table_add(table, text_of(perspective_name(condition->perspective)));
    add_limit(table, condition->start_ms);
    add_limit(table, condition->end_ms);
    table_add(table, condition->reason);
}

static bool print_table(const struct condition_documents *documents, struct error *error)
{
    static const struct column columns[] = {
        {.heading = "ID"},
        {.heading = "TENANT"},
        {.heading = "STATE"},
        {.heading = "TYPE"},
        {.heading = "SUBJECT"},
        {.heading = "SIDE"},
        {.heading = "FROM"},
        {.heading = "UNTIL"},
        {.heading = "REASON", .width_max = REASON_WIDTH_MAX},
    };
    struct table *table = table_new(stdout, TABLE_WHOLE, columns, COUNT_OF(columns));
    int64_t now_ms = clock_now_ms(&system_clock);
    bool ok = true;
    for (size_t i = 0; ok && i < documents->list.count; i++) {
        struct condition condition;
        struct json *root = condition_parse(&condition, documents->list.items[i], error);
        ok = root != NULL;
        if (ok)
            add_row(table, &condition, now_ms);
        json_free(root);
    }
    table_end(table);
    return ok;
}

/* Prints the documents if all went well, and finishes them. */
static enum exit_status conclude(enum answer answer, struct condition_documents *documents,
                                 const struct arguments *arguments, struct error *error)
{
    if (answer == ANSWER_DONE && arguments_is(arguments, "format", "json")) {
        ARRAY_EACH (document, &documents->list)
            puts(document->data);
    } else if (answer == ANSWER_DONE) {
        answer = answer_of(print_table(documents, error));
    }
    condition_documents_fini(documents);
    return exit_status_of(answer);
}

/* Leaves in `documents` only those that are stored as they were given. */
static enum answer add(struct postgres *postgres, struct condition_documents *documents,
                       struct error *error)
{
    size_t given = documents->list.count;
    enum add_effect *effects = NEW_ARRAY(enum add_effect, given);
    enum answer answer =
        condition_store_add(postgres, documents, clock_now_ms(&system_clock), effects, error);
    size_t added = 0;
    size_t kept = 0;
    for (size_t i = 0; i < given; i++) {
        added += effects[i] == ADD_STORED;
        if (effects[i] != ADD_KNOWN_AND_ENDED)
            documents->list.items[kept++] = documents->list.items[i];
    }
    documents->list.count = kept;
    free(effects);
    if (answer != ANSWER_DONE)
        return answer;
    logger_write(&command_logger, LOGGER_INFO, "added", "%zu added, %zu stored already", added,
                 given - added);
    if (kept < given)
        logger_write(&command_logger, LOGGER_WARNING, "ended",
                     "%zu ended earlier and not renewed; to renew one, give it a new incptnDtTm",
                     given - kept);
    warn_of_unapplied_stored_blocks(postgres, (struct text){0});
    return answer;
}

static enum exit_status run_add(const struct arguments *arguments, struct error *error)
{
    struct text tenant;
    if (!arguments_tenant(arguments, &tenant, error))
        return EXIT_CANNOT_RUN;
    struct condition_documents documents = {0};
    enum exit_status status =
        condition_documents_read(&documents, arguments_operands(arguments).items[0], tenant, error);
    if (status != EXIT_DONE)
        return status;
    struct postgres *postgres = settings_connect(arguments, error);
    enum answer answer = ANSWER_UNAVAILABLE;
    if (postgres) {
        answer = add(postgres, &documents, error);
        postgres_free(postgres);
    }
    return conclude(answer, &documents, arguments, error);
}

static enum exit_status run_list(const struct arguments *arguments, struct error *error)
{
    struct text tenant;
    struct postgres *postgres =
        arguments_tenant(arguments, &tenant, error) ? settings_connect(arguments, error) : NULL;
    if (!postgres)
        return EXIT_CANNOT_RUN;
    struct condition_documents documents = {0};
    enum answer answer = condition_store_list(postgres, tenant, &documents, error);
    if (answer == ANSWER_DONE)
        warn_of_unapplied_stored_blocks(postgres, tenant);
    postgres_free(postgres);
    if (answer == ANSWER_DONE && documents.list.count == 0)
        logger_write(&command_logger, LOGGER_INFO, "empty", "no conditions are stored");
    return conclude(answer, &documents, arguments, error);
}

static bool read_ending(const struct arguments *arguments, struct id *id, int64_t *end_ms,
                        struct error *error)
{
    const char *operand = arguments_operands(arguments).items[0];
    const char *time = arguments_text(arguments, "at");
    *end_ms = clock_now_ms(&system_clock);
    if (!id_parse(text_of(operand), id))
        return FAIL(error, "\"%s\" is not an ID from `doria conditions list`", operand);
    if (time && !timestamp_parse(text_of(time), end_ms))
        return FAIL(error, "--at: \"%s\" is not a real time in the form 2026-01-05T10:00:00Z",
                    time);
    return true;
}

static enum exit_status run_end(const struct arguments *arguments, struct error *error)
{
    struct text tenant;
    struct id id;
    int64_t end_ms;
    if (!arguments_tenant(arguments, &tenant, error) ||
        !read_ending(arguments, &id, &end_ms, error))
        return EXIT_CANNOT_RUN;
    struct postgres *postgres = settings_connect(arguments, error);
    if (!postgres)
        return EXIT_CANNOT_RUN;
    struct condition_documents documents = {0};
    enum answer answer = condition_store_end(postgres, tenant, id, end_ms, &documents, error);
    postgres_free(postgres);
    return conclude(answer, &documents, arguments, error);
}

static const struct option add_options[] = {
    {"tenant", OPTION_TEXT, "NAME", "DEFAULT", .help = "For conditions that name no tenant"},
    {0},
};

static const struct option end_options[] = {
    {"at", OPTION_TEXT, "TIME", .help = "The last message time that it applies to, if not now"},
    {0},
};

const struct command conditions_add_command = {
    .name = "conditions add",
    .operands = "FILE",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "Block an account or an entity, or override a block",
    .description =
        "Stores the conditions in FILE, all or nothing, and prints them with their IDs. They hold\n"
        "from the next message. Adding the same file again adds nothing.\n\n"
        "FILE has one condition, an array of them, or one on each line:\n\n"
        "  {\"condTp\": \"non-overridable-block\", \"prsptv\": \"both\", \"evtTp\": [\"all\"],\n"
        "   \"acct\": {\"iban\": \"DE89370400440532013000\"}, \"condRsn\": \"Court order\", "
        "\"usr\": \"ana\"}",
    .options = OPTION_TABLES(add_options, format_options, database_settings, namespace_settings),
    .run = run_add,
};

const struct command conditions_list_command = {
    .name = "conditions list",
    .summary = "List the blocks and overrides",
    .description = "Lists every condition, ended ones too, oldest first. With --format json the\n"
                   "output is a file for `doria replay --conditions`.",
    .options =
        OPTION_TABLES(tenant_filter_options, format_options, database_settings, namespace_settings),
    .run = run_list,
};

const struct command conditions_end_command = {
    .name = "conditions end",
    .operands = "ID",
    .operands_min = 1,
    .operands_max = 1,
    .summary = "End one block or override",
    .description =
        "Ends one condition, and leaves any others on its subject. Conditions go by the time in a\n"
        "message, so one dated before the end still meets the condition.",
    .options = OPTION_TABLES(end_options, tenant_filter_options, format_options, database_settings,
                             namespace_settings),
    .run = run_end,
};
