#include "common/formats/file/csv_record.h"

#include "common/base/json_writer.h"
#include "common/base/memory.h"
#include "common/base/timestamp.h"
#include "common/model/payment/bank_codes.h"
#include "common/model/payment/status.h"

#include <inttypes.h>

static const int references[] = {FIELD_transfer_end_to_end_id, FIELD_transfer_uetr,
                                 FIELD_transfer_transaction_id, FIELD_transfer_instruction_id};

/* What a status repeats of the transfer in its row, beside the references. */
static const enum field shared_fields[] = {FIELD_message_tenant, FIELD_message_sender,
                                           FIELD_message_position};

void csv_documents_fini(struct csv_documents *documents)
{
    buffer_fini(&documents->transfer.json);
    buffer_fini(&documents->status.json);
    map_fini(&documents->unnamed_rows);
}

static struct text take(struct csv_record *record, int field)
{
    struct text value = record->values[field];
    record->values[field] = (struct text){0};
    return value;
}

static bool has(const struct csv_record *record, int field)
{
    return record->values[field].size > 0 && !is_placeholder(record->values[field]);
}

/* -1, 0 or 1; 0 too if there is no such amount. */
static int sign_of(const struct csv_record *record, int field)
{
    struct amount amount;
    struct error error;
    if (!has(record, field) || !amount_parse(record->values[field], &amount, &error))
        return 0;
    return (amount.digits > 0) - (amount.digits < 0);
}

static void swap_sides(struct text fields[CSV_FIELDS])
{
    for (int field = FIELD_debtor_name; field < FIELD_creditor_name; field++) {
        struct text debtors = fields[field];
        fields[field] = fields[field + FIELD_CREDITOR_SHIFT];
        fields[field + FIELD_CREDITOR_SHIFT] = debtors;
    }
}

bool csv_record_turn(struct csv_record *record, bool is_one_signed_column, struct error *error)
{
    struct text *amount = &record->values[FIELD_transfer_settled];
    int outgoing = sign_of(record, FIELD_transfer_settled);
    int incoming = sign_of(record, CSV_INCOMING_AMOUNT);
    if (is_one_signed_column && outgoing < 0) {
        *amount = text_from(*amount, 1);
        return true;
    }
    if (!has(record, CSV_INCOMING_AMOUNT) || (incoming == 0 && amount->size > 0))
        return true;
    if (outgoing != 0 && !is_one_signed_column)
        return FAIL(error, "the row has both an amount and an incomingAmount");
    *amount = record->values[CSV_INCOMING_AMOUNT];
    swap_sides(record->values);
    swap_sides(record->written);
    return true;
}

/*
 * From what tells payments apart, so that one sent again from another export is not a new one.
 * These IDs are stored, so the derivation never changes: it reads identifiers as they are written,
 * and the time before --zone applies.
 */
static struct id derive_id(const struct csv_record *record, struct text status, int64_t ordinal,
                           struct arena *arena)
{
    int64_t time_ms = 0;
    timestamp_parse(record->values[FIELD_message_time_text], &time_ms);
    struct amount amount = {0};
    struct error error;
    char digits[AMOUNT_STRING_SIZE];
    struct text number =
        text_or(record->values[FIELD_transfer_settled], record->values[FIELD_transfer_instructed]);
    const struct text *written = record->written;
    return ID_OF(arena_format(arena, "%" PRId64 " %" PRId64, time_ms, ordinal),
                 amount_parse(number, &amount, &error) ? amount_format(amount, digits) : number,
                 written[FIELD_transfer_end_to_end_id], written[FIELD_transfer_uetr],
                 written[FIELD_transfer_transaction_id], written[FIELD_transfer_instruction_id],
                 written[FIELD_debtor_account], written[FIELD_debtor_agent],
                 written[FIELD_creditor_account], written[FIELD_creditor_agent],
                 written[FIELD_transfer_message_id], status, written[FIELD_message_type]);
}

static struct text message_id_of(struct id id, struct arena *arena)
{
    return arena_format(arena, "row-%016" PRIx64 "%08" PRIx32, id.high, (uint32_t)id.low);
}

static bool is_named(const struct csv_record *record)
{
    for (size_t i = 0; i < COUNT_OF(references); i++) {
        if (has(record, references[i]))
            return true;
    }
    return false;
}

static bool has_written_reference(const struct csv_record *record)
{
    for (size_t i = 0; i < COUNT_OF(references); i++) {
        struct text written = record->written[references[i]];
        if (written.size > 0 &&
            !(references[i] == FIELD_transfer_end_to_end_id && text_is(written, "NOTPROVIDED")))
            return true;
    }
    return false;
}

/*
 * A row with any reference is stored under an ID without its place, even if the reference is NULL.
 * But rows that are alike and have only NULL are different payments, so all but the first get it.
 */
static struct id derive_transfer_id(const struct csv_record *record, struct map *unnamed_rows,
                                    struct arena *arena)
{
    struct text no_status = {0};
    if (is_named(record))
        return derive_id(record, no_status, 0, arena);
    if (has_written_reference(record) && unnamed_rows->count < CSV_UNNAMED_ROWS_MAX) {
        struct id id = derive_id(record, no_status, 0, arena);
        if (!map_put(unnamed_rows, id, unnamed_rows))
            return id;
    }
    return derive_id(record, no_status, record->ordinal, arena);
}

static void write_flat(struct csv_record *record, const struct time_zone *zone,
                       struct csv_document *document, struct arena *arena)
{
    struct text *time = &record->values[FIELD_message_time_text];
    if (zone)
        *time = spelling_in_zone(*time, zone, arena);
    timestamp_parse(*time, &document->time_ms);
    struct json_writer json = {.out = &document->json};
    json_open_object(&json, NULL);
    for (int field = 0; field < FIELDS; field++) {
        if (record->values[field].size > 0)
            json_put_text(&json, csv_field_name(field), record->values[field]);
    }
    json_close_object(&json);
}

static bool write_lone_status(struct csv_record *record, enum message_family family,
                              struct csv_documents *documents, struct arena *arena,
                              struct error *error)
{
    struct text *time = &record->values[FIELD_message_time_text];
    struct text *message_id = &record->values[FIELD_message_message_id];
    *time = text_or(take(record, CSV_STATUS_TIME), *time);
    if (time->size == 0)
        return FAIL(error, "creDtTm is missing");
    /* A return has no status of its own to send, and one that failed took nothing back. */
    if (family == FAMILY_RETURN && status_is_failure(take(record, FIELD_message_status)))
        return FAIL(error, "the return has a status of failure: leave out the row if it did not "
                           "take place, or the status if it did");
    *message_id = text_or(take(record, CSV_STATUS_MESSAGE_ID), *message_id);
    if (message_id->size == 0)
        *message_id = message_id_of(
            derive_id(record, record->written[FIELD_message_status], 0, arena), arena);
    write_flat(record, documents->zone, &documents->status, arena);
    return true;
}

/* The reader would refuse these too, but only after the status had gone out alone. */
static bool check_transfer(const struct csv_record *record, struct error *error)
{
    bool is_settled = has(record, FIELD_transfer_settled);
    const char *missing = !is_settled && !has(record, FIELD_transfer_instructed) ? "amount"
                          : !has(record, FIELD_message_time_text)                ? "creDtTm"
                          : is_settled && !has(record, FIELD_transfer_currency)  ? "currency"
                                                                                 : NULL;
    if (missing)
        return FAIL(error, "%s is missing%s", missing,
                    is_settled || has(record, FIELD_transfer_instructed)
                        ? ""
                        : " (for a statement's credit column, use --column incomingAmount=TITLE)");
    if (sign_of(record, FIELD_transfer_settled) < 0 ||
        sign_of(record, FIELD_transfer_instructed) < 0)
        return FAIL(error, "the amount is negative (if its sign is its direction, give its column "
                           "to both --column amount=TITLE and --column incomingAmount=TITLE)");
    return true;
}

/* Moves the row's status into a record of its own. */
static struct csv_record split_status(struct csv_record *transfer, struct arena *arena)
{
    struct csv_record status = {0};
    for (size_t i = 0; i < COUNT_OF(shared_fields); i++)
        status.values[shared_fields[i]] = transfer->values[shared_fields[i]];
    for (size_t i = 0; i < COUNT_OF(references); i++)
        status.values[references[i]] = transfer->values[references[i]];
    struct text code = take(transfer, FIELD_message_status);
    struct text message_id = transfer->values[FIELD_message_message_id];
    status.values[FIELD_message_status] = code;
    status.values[FIELD_message_time_text] =
        text_or(take(transfer, CSV_STATUS_TIME), transfer->values[FIELD_message_time_text]);
    status.values[FIELD_transfer_message_id] = message_id;
    status.values[FIELD_message_message_id] = text_or(
        take(transfer, CSV_STATUS_MESSAGE_ID), ARENA_JOIN(arena, message_id, TEXT("-"), code));
    return status;
}

static void write_transfer(struct csv_record *record, struct csv_documents *documents,
                           struct arena *arena)
{
    struct text *message_id = &record->values[FIELD_message_message_id];
    struct text *end_to_end_id = &record->values[FIELD_transfer_end_to_end_id];
    if (message_id->size == 0)
        *message_id =
            message_id_of(derive_transfer_id(record, &documents->unnamed_rows, arena), arena);
    if (!is_named(record) && end_to_end_id->size == 0 && !has(record, FIELD_message_position))
        *end_to_end_id = *message_id;

    struct csv_record status = split_status(record, arena);
    write_flat(record, documents->zone, &documents->transfer, arena);
    if (!has(&status, FIELD_message_status))
        return;
    write_flat(&status, documents->zone, &documents->status, arena);
    documents->status.time_ms = MAX(documents->status.time_ms, documents->transfer.time_ms);
}

static enum message_family family_of(const struct csv_record *record)
{
    enum message_family family;
    if (family_of_type(record->values[FIELD_message_type], &family))
        return family;
    if (has(record, FIELD_message_type))
        return FAMILY_STATUS_REPORT; /* another kind stays one record, for the reader to name */
    bool has_payment = has(record, FIELD_transfer_settled) ||
                       has(record, FIELD_transfer_instructed) ||
                       has(record, FIELD_debtor_account) || has(record, FIELD_creditor_account);
    return has(record, FIELD_message_status) && !has_payment ? FAMILY_STATUS_REPORT
                                                             : FAMILY_CREDIT_TRANSFER;
}

bool csv_record_write(struct csv_record *record, struct csv_documents *documents,
                      struct arena *arena, struct error *error)
{
    documents->transfer.json.size = documents->status.json.size = 0;
    enum message_family family = family_of(record);
    if (family_kind(family) == MESSAGE_STATUS)
        return write_lone_status(record, family, documents, arena, error);
    if (!check_transfer(record, error))
        return false;
    write_transfer(record, documents, arena);
    return true;
}
