#include "cli/commands/commands.h"
#include "cli/files.h"
#include "cli/reading.h"
#include "cli/settings.h"
#include "common/base/json_writer.h"
#include "common/base/memory.h"
#include "common/formats/message/reader.h"

/* These lead every line, as null where the message has none. */
static const enum field essentials[] = {
    FIELD_message_type,   FIELD_message_message_id, FIELD_transfer_end_to_end_id,
    FIELD_transfer_uetr,  FIELD_transfer_settled,   FIELD_transfer_currency,
    FIELD_debtor_account, FIELD_debtor_agent,       FIELD_creditor_account,
    FIELD_creditor_agent, FIELD_message_status,     FIELD_message_time_text,
};

struct line {
    struct json_writer json;
    const struct reading *reading;
    bool is_put[FIELDS];
};

/* What stands in the message for an account or a bank that it does not give; else empty. */
static struct text placeholder_of(const struct reading *reading, enum field field)
{
    if (field == FIELD_debtor_account || field == FIELD_creditor_account)
        return reading->placeholders[field == FIELD_creditor_account].account;
    if (field == FIELD_debtor_agent || field == FIELD_creditor_agent)
        return reading->placeholders[field == FIELD_creditor_agent].agent;
    return (struct text){0};
}

/* As a flat record would give it. A lone amount is shown as `amount`, whichever it is. */
static struct text value_of(const struct reading *reading, enum field field)
{
    const struct message *message = &reading->message;
    const struct transfer *transfer = &message->transfer;
    bool is_settled = reading->settled_text.size > 0;
    if (field == FIELD_transfer_settled)
        return is_settled ? reading->settled_text : reading->instructed_text;
    if (field == FIELD_transfer_currency)
        return (is_settled ? transfer->settled : transfer->instructed).currency;
    if (field == FIELD_transfer_instructed && is_settled)
        return reading->instructed_text;
    if (field == FIELD_transfer_instructed_currency && is_settled)
        return transfer->instructed.currency;
    if ((field == FIELD_debtor_agent_scheme && transfer->parties[SIDE_DEBTOR].agent_is_bic) ||
        (field == FIELD_creditor_agent_scheme && transfer->parties[SIDE_CREDITOR].agent_is_bic))
        return TEXT("BIC");
    if (placeholder_of(reading, field).size > 0)
        return placeholder_of(reading, field);
    bool is_own_message = field == FIELD_transfer_message_id && message->kind != MESSAGE_STATUS;
    return field_definitions[field].is_kept && !is_own_message ? field_text(message, field)
                                                               : (struct text){0};
}

static void put_field(struct line *line, enum field field)
{
    const char *name = field_definitions[field].flat_name;
    if (name && !line->is_put[field])
        json_put_optional(&line->json, name, value_of(line->reading, field));
    line->is_put[field] = true;
}

static void put_fields(struct line *line)
{
    const struct message *message = &line->reading->message;
    for (size_t i = 0; i < COUNT_OF(essentials); i++) {
        if (value_of(line->reading, essentials[i]).size == 0)
            json_put_null(&line->json, field_definitions[essentials[i]].flat_name);
        put_field(line, essentials[i]);
    }
    put_field(line, FIELD_transfer_instructed);
    put_field(line, FIELD_transfer_instructed_currency);
    put_field(line, FIELD_message_tenant);
    put_field(line, FIELD_message_sender);
    json_put_integer(&line->json, "position", message->position);
    json_put_time(&line->json, "timeUtc", message->time_ms);
    put_field(line, FIELD_transfer_transaction_id);
    put_field(line, FIELD_transfer_instruction_id);
    put_field(line, FIELD_transfer_message_id);
    if (message->is_group_status)
        json_put_bool(&line->json, "groupStatus", true);
    for (enum field field = 0; field < FIELDS; field++)
        put_field(line, field);
}

static void put_placeholders(struct line *line)
{
    bool has_any = false;
    for (enum field field = 0; field < FIELDS; field++) {
        if (placeholder_of(line->reading, field).size == 0)
            continue;
        if (!has_any)
            json_open_array(&line->json, "placeholders");
        has_any = true;
        json_put_string(&line->json, NULL, field_definitions[field].flat_name);
    }
    if (has_any)
        json_close_array(&line->json);
}

static void print_reading(const struct reading *reading, const struct input_item *origin,
                          struct buffer *out)
{
    struct line line = {.json.out = out, .reading = reading};
    out->size = 0;
    json_open_object(&line.json, NULL);
    if (origin) {
        json_put_string(&line.json, "file", origin->file);
        json_put_integer(&line.json, "line", origin->line);
    }
    put_fields(&line);
    put_placeholders(&line);
    json_close_object(&line.json);
    buffer_add_char(out, '\n');
    fwrite(out->data, 1, out->size, stdout);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct file_reading reading;
    struct files *files =
        file_reading_open(&reading, arguments, error) ? files_open_to_show(arguments, error) : NULL;
    if (!files) {
        file_reading_close(&reading);
        return EXIT_CANNOT_RUN;
    }
    bool shows_origin = arguments_switch(arguments, "origin");
    struct reader *reader = reader_new();
    reader_set_zone(reader, reading.options.zone);
    struct arena arena = {0};
    struct buffer line = {0};
    for (struct input_item item; !ferror(stdout) && files_next(files, &item); arena_reset(&arena)) {
        struct readings readings = reader_read(reader, item.document, (struct text){0}, &arena);
        files_clear_progress(files);
        for (size_t i = 0; i < readings.count; i++) {
            if (readings.items[i].refusal)
                file_reading_skip_or_refuse(&reading, &readings.items[i], files, &item);
            else
                print_reading(&readings.items[i], shows_origin ? &item : NULL, &line);
        }
    }
    enum exit_status status = !files_check(files, error) ? EXIT_CANNOT_RUN
                              : files_refused(files) > 0 ? EXIT_REJECTED
                                                         : EXIT_DONE;
    buffer_fini(&line);
    arena_fini(&arena);
    reader_free(reader);
    files_close(files);
    file_reading_close(&reading);
    return status;
}

static const struct option inspect_options[] = {
    {.name = "origin", .kind = OPTION_SWITCH, .help = "Also print each message's file and line"},
    {0},
};

const struct command inspect_command = {
    .name = "inspect",
    .operands = "FILE...",
    .operands_min = 1,
    .operands_max = OPERANDS_UNLIMITED,
    .summary = "Show what Doria reads from each transaction in files",
    .description =
        "Prints one JSON line per transaction, with the facts that rules will see. What cannot be\n"
        "read is reported with its file, line and field. A FILE is JSON, ISO 20022 XML or CSV,\n"
        "packed with gzip or not; a folder of such files; or - for standard input.\n\n"
        "  doria inspect examples/messages/transfer.xml\n"
        "  doria inspect --column creDtTm=Booked --default currency=EUR export.csv",
    .options = OPTION_TABLES(inspect_options, file_options, reading_settings),
    .run = run,
};
