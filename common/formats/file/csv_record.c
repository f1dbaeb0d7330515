#include "common/formats/file/csv_record.h"

#include "common/base/json_writer.h"
#include "common/base/memory.h"
#include "common/base/timestamp.h"

#include <ctype.h>
#include <inttypes.h>

/* What a status repeats of the transfer in its row. */
static const enum field shared_fields[] = {
    FIELD_message_tenant,          FIELD_message_sender, FIELD_message_position,
    FIELD_transfer_end_to_end_id,  FIELD_transfer_uetr,  FIELD_transfer_transaction_id,
    FIELD_transfer_instruction_id,
};

static const struct field_definition *definition_of(int field)
{
    static const struct field_definition status_id = {"statusMsgId", .form = FIELD_IS_IDENTIFIER};
    static const struct field_definition status_time = {"statusTime", .form = FIELD_IS_TIME};
    if (field < FIELDS)
        return &field_definitions[field];
    return field == CSV_STATUS_TIME ? &status_time : &status_id;
}

const char *csv_field_name(int field)
{
    return definition_of(field)->flat_name;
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
    for (int field = 0; field < CSV_FIELDS; field++) {
        if (csv_field_name(field) && spells(name, csv_field_name(field)))
            return field;
    }
    return -1;
}

bool csv_field_respell(int field, struct text *value, const struct input_options *options,
                       struct arena *arena, struct error *error)
{
    enum field_form form = definition_of(field)->form;
    if (spelling_is_rounded(*value) && form != FIELD_IS_PROSE)
        return FAIL(error, "was rounded by a spreadsheet: export that column as text");
    if (form == FIELD_IS_AMOUNT)
        return spelling_amount(value, options->decimal_mark, arena, error);
    if (form == FIELD_IS_TIME)
        return spelling_time(value, options->date_order, arena, error);
    if (form == FIELD_IS_DATE)
        return spelling_birth_date(value, options->date_order, arena, error);
    if (form == FIELD_IS_DECIMAL)
        *value = spelling_fraction(*value, arena);
    return true;
}

static struct text take(struct csv_record *record, int field)
{
    struct text value = record->values[field];
    record->values[field] = (struct text){0};
    return value;
}

static bool has(const struct csv_record *record, int field)
{
    return record->values[field].size > 0;
}

static void write_flat(const struct csv_record *record, struct buffer *out)
{
    struct json_writer json = {.out = out};
    json_open_object(&json, NULL);
    for (int field = 0; field < FIELDS; field++) {
        if (has(record, field))
            json_put_text(&json, csv_field_name(field), record->values[field]);
    }
    json_close_object(&json);
}

/* From what tells payments apart, so that one sent again from another export is not a new one. */
static struct text derive_message_id(struct csv_record *record, int64_t ordinal,
                                     struct arena *arena)
{
    int64_t time_ms = 0;
    timestamp_parse(record->values[FIELD_message_time_text], &time_ms);
    struct amount amount = {0};
    struct error error;
    char digits[AMOUNT_STRING_SIZE];
    struct text written =
        text_or(record->values[FIELD_transfer_settled], record->values[FIELD_transfer_instructed]);
    struct id id =
        ID_OF(arena_format(arena, "%" PRId64 " %" PRId64, time_ms, ordinal),
              amount_parse(written, &amount, &error) ? amount_format(amount, digits) : written,
              record->values[FIELD_transfer_end_to_end_id], record->values[FIELD_transfer_uetr],
              record->values[FIELD_transfer_transaction_id],
              record->values[FIELD_transfer_instruction_id], record->values[FIELD_debtor_account],
              record->values[FIELD_debtor_agent], record->values[FIELD_creditor_account],
              record->values[FIELD_creditor_agent], record->values[FIELD_transfer_message_id],
              record->values[FIELD_message_status], record->values[FIELD_message_type]);
    return arena_format(arena, "row-%016" PRIx64 "%08" PRIx32, id.high, (uint32_t)id.low);
}

static void write_lone_status(struct csv_record *record, struct buffer *out, struct arena *arena)
{
    struct text *time = &record->values[FIELD_message_time_text];
    struct text *message_id = &record->values[FIELD_message_message_id];
    *time = text_or(take(record, CSV_STATUS_TIME), *time);
    *message_id = text_or(take(record, CSV_STATUS_MESSAGE_ID), *message_id);
    if (message_id->size == 0)
        *message_id = derive_message_id(record, 0, arena);
    write_flat(record, out);
}

/* Moves the row's status into a record of its own, and names the transfer if the row does not. */
static struct csv_record split_status(struct csv_record *transfer, int64_t ordinal,
                                      struct arena *arena)
{
    struct text code = take(transfer, FIELD_message_status);
    struct text time =
        text_or(take(transfer, CSV_STATUS_TIME), transfer->values[FIELD_message_time_text]);
    struct text status_id = take(transfer, CSV_STATUS_MESSAGE_ID);

    struct text *message_id = &transfer->values[FIELD_message_message_id];
    struct text *end_to_end_id = &transfer->values[FIELD_transfer_end_to_end_id];
    bool is_named = (end_to_end_id->size > 0 && !text_is(*end_to_end_id, "NOTPROVIDED")) ||
                    has(transfer, FIELD_transfer_uetr) ||
                    has(transfer, FIELD_transfer_transaction_id) ||
                    has(transfer, FIELD_transfer_instruction_id);
    if (message_id->size == 0)
        *message_id = derive_message_id(transfer, is_named ? 0 : ordinal, arena);
    if (!is_named && end_to_end_id->size == 0 && !has(transfer, FIELD_message_position))
        *end_to_end_id = *message_id;

    struct csv_record status = {0};
    if (code.size == 0)
        return status;
    for (size_t i = 0; i < COUNT_OF(shared_fields); i++)
        status.values[shared_fields[i]] = transfer->values[shared_fields[i]];
    status.values[FIELD_message_status] = code;
    status.values[FIELD_message_time_text] = time;
    status.values[FIELD_transfer_message_id] = *message_id;
    status.values[FIELD_message_message_id] =
        text_or(status_id, arena_format(arena, "%.*s-%.*s", TEXT_ARG(*message_id), TEXT_ARG(code)));
    return status;
}

bool csv_record_write(struct csv_record *record, int64_t ordinal, struct buffer *transfer,
                      struct buffer *status, struct arena *arena, struct error *error)
{
    bool has_amount = has(record, FIELD_transfer_settled) || has(record, FIELD_transfer_instructed);
    enum message_family family;
    if (!family_of_type(record->values[FIELD_message_type], &family))
        family = has(record, FIELD_message_status) && !has_amount &&
                         !has(record, FIELD_debtor_account) && !has(record, FIELD_creditor_account)
                     ? FAMILY_STATUS_REPORT
                     : FAMILY_CREDIT_TRANSFER;
    if (family_kind(family) == MESSAGE_STATUS) {
        write_lone_status(record, status, arena);
        return true;
    }
    /* The reader would refuse these too, but only after the status had gone out alone. */
    const char *missing =
        !has_amount                                                                    ? "amount"
        : !has(record, FIELD_message_time_text)                                        ? "creDtTm"
        : has(record, FIELD_transfer_settled) && !has(record, FIELD_transfer_currency) ? "currency"
                                                                                       : NULL;
    if (missing)
        return FAIL(error, "%s is missing", missing);
    struct csv_record outcome = split_status(record, ordinal, arena);
    write_flat(record, transfer);
    if (has(&outcome, FIELD_message_status))
        write_flat(&outcome, status);
    return true;
}
