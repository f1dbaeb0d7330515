#include "cli/commands/commands.h"
#include "cli/files.h"
#include "common/base/json_writer.h"
#include "common/base/memory.h"
#include "common/formats/message/reader.h"

static void put_or_null(struct json_writer *json, const char *name, struct text value)
{
    if (value.size > 0)
        json_put_text(json, name, value);
    else
        json_put_null(json, name);
}

static void put_essentials(struct json_writer *json, const struct reading *reading)
{
    const struct message *message = &reading->message;
    const struct transfer *transfer = &message->transfer;
    bool is_settled = reading->settled_text.size > 0;
    put_or_null(json, "txTp", message->type);
    put_or_null(json, "msgId", message->message_id);
    put_or_null(json, "endToEndId", transfer->end_to_end_id);
    put_or_null(json, "uetr", transfer->uetr);
    put_or_null(json, "amount", is_settled ? reading->settled_text : reading->instructed_text);
    put_or_null(json, "currency", (is_settled ? transfer->settled : transfer->instructed).currency);
    put_or_null(json, "debtorAccount", transfer->parties[SIDE_DEBTOR].account);
    put_or_null(json, "debtorAgent", transfer->parties[SIDE_DEBTOR].agent);
    put_or_null(json, "creditorAccount", transfer->parties[SIDE_CREDITOR].account);
    put_or_null(json, "creditorAgent", transfer->parties[SIDE_CREDITOR].agent);
    put_or_null(json, "status", message->status);
    put_or_null(json, "creDtTm", message->time_text);
    if (is_settled) {
        json_put_optional(json, "instructedAmount", reading->instructed_text);
        json_put_optional(json, "instructedCurrency", transfer->instructed.currency);
    }
}

static void put_party(struct json_writer *json, const char *side, const struct party *party)
{
    const struct {
        const char *name;
        struct text value;
    } details[] = {
        {"Name", party->name},
        {"Id", party->entity},
        {"IdScheme", party->entity_scheme},
        {"BirthDate", party->birth_date},
        {"Country", party->country},
        {"AccountScheme", party->account_scheme},
        {"AgentScheme", text_of(party->agent_is_bic ? "BIC" : NULL)},
    };
    for (size_t i = 0; i < COUNT_OF(details); i++) {
        char name[sizeof "creditorAccountScheme"];
        snprintf(name, sizeof name, "%s%s", side, details[i].name);
        json_put_optional(json, name, details[i].value);
    }
}

static void put_details(struct json_writer *json, const struct message *message)
{
    const struct transfer *transfer = &message->transfer;
    json_put_text(json, "tenant", message->tenant);
    json_put_optional(json, "sender", message->sender);
    json_put_integer(json, "position", message->position);
    json_put_time(json, "timeUtc", message->time_ms);
    json_put_optional(json, "txId", transfer->transaction_id);
    json_put_optional(json, "instrId", transfer->instruction_id);
    if (message->kind == MESSAGE_STATUS)
        json_put_optional(json, "originalMsgId", transfer->message_id);
    if (message->is_group_status)
        json_put_bool(json, "groupStatus", true);
    json_put_optional(json, "exchangeRate", transfer->exchange_rate);
    put_party(json, "debtor", &transfer->parties[SIDE_DEBTOR]);
    put_party(json, "creditor", &transfer->parties[SIDE_CREDITOR]);
    json_put_optional(json, "purpose", transfer->purpose);
    json_put_optional(json, "categoryPurpose", transfer->category_purpose);
    json_put_optional(json, "channel", transfer->channel);
    json_put_optional(json, "description", transfer->description);
    json_put_optional(json, "latitude", transfer->location.latitude);
    json_put_optional(json, "longitude", transfer->location.longitude);
    json_put_optional(json, "city", transfer->location.city);
    json_put_optional(json, "region", transfer->location.region);
    json_put_optional(json, "country", transfer->location.country);
}

static void print_reading(const struct reading *reading, const struct input_item *origin,
                          struct buffer *line)
{
    struct json_writer json = {.out = line};
    line->size = 0;
    json_open_object(&json, NULL);
    if (origin) {
        json_put_string(&json, "file", origin->file);
        json_put_integer(&json, "line", origin->line);
    }
    put_essentials(&json, reading);
    put_details(&json, &reading->message);
    json_close_object(&json);
    buffer_add_char(line, '\n');
    fwrite(line->data, 1, line->size, stdout);
}

static enum exit_status run(const struct arguments *arguments, struct error *error)
{
    struct files *files = files_open(arguments, error);
    if (!files)
        return EXIT_CANNOT_RUN;
    bool shows_origin = arguments_switch(arguments, "origin");
    struct reader *reader = reader_new();
    struct arena arena = {0};
    struct buffer line = {0};
    for (struct input_item item; !ferror(stdout) && files_next(files, &item); arena_reset(&arena)) {
        struct readings readings = reader_read(reader, item.document, (struct text){0}, &arena);
        files_clear_progress(files);
        for (size_t i = 0; i < readings.count; i++) {
            if (readings.items[i].refusal)
                files_refuse(files, item.file, item.line, readings.items[i].reason);
            else
                print_reading(&readings.items[i], shows_origin ? &item : NULL, &line);
        }
    }
    enum exit_status status = files_refused(files) > 0 ? EXIT_REJECTED : EXIT_DONE;
    buffer_fini(&line);
    arena_fini(&arena);
    reader_free(reader);
    files_close(files);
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
    .options = OPTION_TABLES(inspect_options, file_options),
    .run = run,
};
