#include "common/formats/file/csv_record.h"

#include "common/base/json_writer.h"
#include "common/base/memory.h"
#include "common/base/timestamp.h"
#include "common/formats/message/paths.h"

#include <ctype.h>
#include <inttypes.h>

static const char *const status_fields[] = {"statusMsgId", "statusTime"};

/* What a status repeats of the transfer in its row. */
static const char *const shared_fields[] = {"tenant", "sender", "position", "endToEndId",
                                            "uetr",   "txId",   "instrId"};

const char *csv_field_name(int field)
{
    size_t index = (size_t)field;
    return index < COUNT_OF(status_fields) ? status_fields[index]
                                           : paths_flat_name(index - COUNT_OF(status_fields));
}

static bool spells(struct text text, const char *name)
{
    for (size_t i = 0; i < text.size; i++) {
        unsigned char c = (unsigned char)text.data[i];
        if (strchr(" _-./", c))
            continue;
        if (tolower(c) != tolower((unsigned char)*name++))
            return false;
    }
    return *name == '\0';
}

int csv_field_find(struct text name)
{
    for (int field = 0; csv_field_name(field); field++) {
        ASSERT(field < CSV_FIELDS_MAX);
        if (spells(name, csv_field_name(field)))
            return field;
    }
    return -1;
}

bool csv_field_respell(int field, struct text *value, const struct input_options *options,
                       struct arena *arena, struct error *error)
{
    struct text name = text_of(csv_field_name(field));
    if (spelling_is_rounded(*value) && !text_is(name, "description"))
        return FAIL(error, "was rounded by a spreadsheet: export that column as text");
    if (text_is(name, "amount") || text_is(name, "instructedAmount"))
        return spelling_amount(value, options->decimal_mark, arena, error);
    if (text_is(name, "creDtTm") || text_is(name, "statusTime"))
        return spelling_time(value, options->date_order, arena, error);
    if (text_ends_with(name, TEXT("BirthDate")))
        return spelling_birth_date(value, options->date_order, arena, error);
    if (text_is(name, "latitude") || text_is(name, "longitude") || text_is(name, "exchangeRate"))
        *value = spelling_fraction(*value, arena);
    return true;
}

static struct text *slot(struct csv_record *record, const char *name)
{
    int field = 0;
    while (strcmp(csv_field_name(field), name) != 0)
        field++;
    return &record->values[field];
}

static struct text take(struct csv_record *record, const char *name)
{
    struct text *place = slot(record, name);
    struct text value = *place;
    *place = (struct text){0};
    return value;
}

static bool has(struct csv_record *record, const char *name)
{
    return slot(record, name)->size > 0;
}

static void write_flat(const struct csv_record *record, struct buffer *out)
{
    struct json_writer json = {.out = out};
    json_open_object(&json, NULL);
    for (int field = 0; csv_field_name(field); field++)
        json_put_optional(&json, csv_field_name(field), record->values[field]);
    json_close_object(&json);
}

/* From what tells payments apart, so that one sent again from another export is not a new one. */
static struct text derive_message_id(struct csv_record *record, int64_t ordinal,
                                     struct arena *arena)
{
    int64_t time_ms = 0;
    timestamp_parse(*slot(record, "creDtTm"), &time_ms);
    struct amount amount = {0};
    struct error error;
    char digits[AMOUNT_STRING_SIZE];
    struct text written = text_or(*slot(record, "amount"), *slot(record, "instructedAmount"));
    struct id id = ID_OF(
        arena_format(arena, "%" PRId64 " %" PRId64, time_ms, ordinal),
        amount_parse(written, &amount, &error) ? amount_format(amount, digits) : written,
        *slot(record, "endToEndId"), *slot(record, "uetr"), *slot(record, "txId"),
        *slot(record, "instrId"), *slot(record, "debtorAccount"), *slot(record, "debtorAgent"),
        *slot(record, "creditorAccount"), *slot(record, "creditorAgent"),
        *slot(record, "originalMsgId"), *slot(record, "status"), *slot(record, "txTp"));
    return arena_format(arena, "row-%016" PRIx64 "%08" PRIx32, id.high, (uint32_t)id.low);
}

static void write_lone_status(struct csv_record *record, struct buffer *out, struct arena *arena)
{
    struct text *time = slot(record, "creDtTm");
    struct text *message_id = slot(record, "msgId");
    *time = text_or(take(record, "statusTime"), *time);
    *message_id = text_or(take(record, "statusMsgId"), *message_id);
    if (message_id->size == 0)
        *message_id = derive_message_id(record, 0, arena);
    write_flat(record, out);
}

/* Moves the row's status into a record of its own, and names the transfer if the row does not. */
static struct csv_record split_status(struct csv_record *transfer, int64_t ordinal,
                                      struct arena *arena)
{
    struct text code = take(transfer, "status");
    struct text time = text_or(take(transfer, "statusTime"), *slot(transfer, "creDtTm"));
    struct text status_id = take(transfer, "statusMsgId");

    struct text *message_id = slot(transfer, "msgId");
    struct text *end_to_end_id = slot(transfer, "endToEndId");
    bool is_named = (end_to_end_id->size > 0 && !text_is(*end_to_end_id, "NOTPROVIDED")) ||
                    has(transfer, "uetr") || has(transfer, "txId") || has(transfer, "instrId");
    if (message_id->size == 0)
        *message_id = derive_message_id(transfer, is_named ? 0 : ordinal, arena);
    if (!is_named && end_to_end_id->size == 0 && !has(transfer, "position"))
        *end_to_end_id = *message_id;

    struct csv_record status = {0};
    if (code.size == 0)
        return status;
    for (size_t i = 0; i < COUNT_OF(shared_fields); i++)
        *slot(&status, shared_fields[i]) = *slot(transfer, shared_fields[i]);
    *slot(&status, "status") = code;
    *slot(&status, "creDtTm") = time;
    *slot(&status, "originalMsgId") = *message_id;
    *slot(&status, "msgId") =
        text_or(status_id, arena_format(arena, "%.*s-%.*s", TEXT_ARG(*message_id), TEXT_ARG(code)));
    return status;
}

bool csv_record_write(struct csv_record *record, int64_t ordinal, struct buffer *transfer,
                      struct buffer *status, struct arena *arena, struct error *error)
{
    bool has_amount = has(record, "amount") || has(record, "instructedAmount");
    enum message_kind kind;
    if (!message_kind_of_type(*slot(record, "txTp"), &kind))
        kind = has(record, "status") && !has_amount && !has(record, "debtorAccount") &&
                       !has(record, "creditorAccount")
                   ? MESSAGE_STATUS
                   : MESSAGE_TRANSFER;
    if (kind == MESSAGE_STATUS) {
        write_lone_status(record, status, arena);
        return true;
    }
    /* The reader would refuse these too, but only after the status had gone out alone. */
    const char *missing = !has_amount                                         ? "amount"
                          : !has(record, "creDtTm")                           ? "creDtTm"
                          : has(record, "amount") && !has(record, "currency") ? "currency"
                                                                              : NULL;
    if (missing)
        return FAIL(error, "%s is missing", missing);
    struct csv_record outcome = split_status(record, ordinal, arena);
    write_flat(record, transfer);
    if (has(&outcome, "status"))
        write_flat(&outcome, status);
    return true;
}
