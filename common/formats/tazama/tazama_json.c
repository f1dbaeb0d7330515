#include "common/formats/tazama/tazama_json.h"

#include "common/base/timestamp.h"
#include "common/model/payment/bank_codes.h"

enum {
    OPEN_OBJECTS_MAX = 12
};

/* Opens objects only once something is put in them, so that absent facts leave no trace. */
struct writer {
    struct json_writer *json;
    const char *names[OPEN_OBJECTS_MAX];
    size_t depth;
    size_t written; /* how many of the objects are in the output */
    bool is_padded; /* with what Tazama's schema requires and no fact supplies */
};

static void enter(struct writer *writer, const char *name)
{
    ASSERT(writer->depth < OPEN_OBJECTS_MAX);
    writer->names[writer->depth++] = name;
}

static void leave(struct writer *writer, size_t levels)
{
    for (writer->depth -= levels; writer->written > writer->depth; writer->written--)
        json_close_object(writer->json);
}

static struct json_writer *opened(struct writer *writer)
{
    while (writer->written < writer->depth)
        json_open_object(writer->json, writer->names[writer->written++]);
    return writer->json;
}

static void put(struct writer *writer, const char *name, struct text value)
{
    if (value.size > 0)
        json_put_text(opened(writer), name, value);
}

static void put_in(struct writer *writer, const char *object, const char *name, struct text value)
{
    enter(writer, object);
    put(writer, name, value);
    leave(writer, 1);
}

/* A member that Doria does not read, within `object` unless that is NULL. */
static void pad(struct writer *writer, const char *object, const char *name, struct text value)
{
    if (!writer->is_padded)
        return;
    if (object)
        enter(writer, object);
    json_put_text(opened(writer), name, value);
    leave(writer, object != NULL);
}

/* Tazama's schema wants the member even if it is empty, which Doria reads as absent. */
static void put_required(struct writer *writer, const char *name, struct text value)
{
    if (value.size > 0 || writer->is_padded)
        json_put_text(opened(writer), name, value);
}

static void put_amount(struct writer *writer, const struct money *money)
{
    char digits[AMOUNT_STRING_SIZE];
    enter(writer, "Amt");
    json_put_raw(opened(writer), "Amt", amount_format(money->amount, digits));
    put(writer, "Ccy", money->currency);
    leave(writer, 1);
}

static void put_money(struct writer *writer, const char *name, const struct money *money)
{
    if (money->currency.size == 0)
        return;
    enter(writer, name);
    put_amount(writer, money);
    leave(writer, 1);
}

static void put_other(struct writer *writer, struct text id, struct text scheme, struct text issuer)
{
    if (id.size == 0)
        return;
    json_open_array(opened(writer), "Othr");
    enter(writer, NULL);
    put(writer, "Id", id);
    put_in(writer, "SchmeNm", "Prtry", scheme);
    put(writer, "Issr", issuer);
    leave(writer, 1);
    json_close_array(writer->json);
}

static void put_member(struct writer *writer, const char *name, struct text member_id)
{
    enter(writer, name);
    enter(writer, "FinInstnId");
    put_in(writer, "ClrSysMmbId", "MmbId", member_id);
    leave(writer, 2);
}

/* Tazama knows a bank by its member ID alone, so the bank's one ID stands in where it has none. */
static void put_agent(struct writer *writer, const char *name, const struct party *party)
{
    bool is_unsaid = !party->agent_is_bic && party->member_id.size > 0;
    enter(writer, name);
    enter(writer, "FinInstnId");
    if (party->agent_is_bic)
        put(writer, "BICFI", party->agent);
    put_in(writer, "ClrSysMmbId", "MmbId", text_or(party->member_id, party->agent));
    put_in(writer, "Othr", "Id", is_unsaid ? party->agent : party->other_agent_id);
    leave(writer, 2);
}

static void put_bank_identity(struct writer *writer, const char *name, const struct party *party)
{
    bool has_bic = party->entity_scheme.size == 0 && is_bic(party->entity);
    enter(writer, name);
    enter(writer, "FinInstnId");
    if (has_bic)
        put(writer, "BICFI", party->entity);
    put(writer, "Nm", party->name);
    put_in(writer, "PstlAdr", "Ctry", party->country);
    if (!has_bic && party->entity.size > 0) {
        enter(writer, "Othr");
        put(writer, "Id", party->entity);
        put_in(writer, "SchmeNm", "Prtry", party->entity_scheme);
        leave(writer, 1);
    }
    leave(writer, 2);
}

static void put_identity(struct writer *writer, const char *name, const struct party *party)
{
    enter(writer, name);
    put_required(writer, "Nm", party->name);
    put_in(writer, "PstlAdr", "Ctry", party->country);
    enter(writer, "Id");
    enter(writer, "PrvtId");
    enter(writer, "DtAndPlcOfBirth");
    put_required(writer, "BirthDt", party->birth_date);
    pad(writer, NULL, "CityOfBirth", TEXT("Unknown"));
    pad(writer, NULL, "CtryOfBirth", TEXT("ZZ"));
    leave(writer, 1);
    put_other(writer, party->entity, party->entity_scheme, (struct text){0});
    leave(writer, 2);
    pad(writer, "CtctDtls", "MobNb", TEXT("+00-000000000"));
    leave(writer, 1);
}

static void put_party(struct writer *writer, const struct transfer *transfer, enum side side,
                      enum message_family family)
{
    const struct party *party = &transfer->parties[side];
    bool is_debtor = side == SIDE_DEBTOR;
    if (family == FAMILY_BANK_TRANSFER)
        put_bank_identity(writer, is_debtor ? "Dbtr" : "Cdtr", party);
    else
        put_identity(writer, is_debtor ? "Dbtr" : "Cdtr", party);
    enter(writer, is_debtor ? "DbtrAcct" : "CdtrAcct");
    enter(writer, "Id");
    put_other(writer, party->account, party->account_scheme, party->branch);
    leave(writer, 1);
    pad(writer, NULL, "Nm", party->name);
    put_in(writer, "Prxy", "Id", party->proxy);
    leave(writer, 1);
    put_agent(writer, is_debtor ? "DbtrAgt" : "CdtrAgt", party);
}

static void put_location(struct writer *writer, const struct transfer *transfer)
{
    const struct location *location = &transfer->location;
    enter(writer, "SplmtryData");
    enter(writer, "Envlp");
    enter(writer, "Doc");
    pad(writer, NULL, "Xprtn", transfer->time_text);
    enter(writer, "InitgPty");
    enter(writer, "Glctn");
    put_required(writer, "Lat", location->latitude);
    put_required(writer, "Long", location->longitude);
    put(writer, "City", location->city);
    put(writer, "Region", location->region);
    put(writer, "Country", location->country);
    leave(writer, 5);
}

/* A charge of nothing, by the debtor's agent. */
static void pad_charge(struct writer *writer, const char *name, const struct transfer *transfer)
{
    enter(writer, name);
    put_amount(writer, &(struct money){.currency = transfer_money(transfer)->currency});
    put_member(writer, "Agt", transfer->parties[SIDE_DEBTOR].agent);
    leave(writer, 1);
}

static void pad_transaction(struct writer *writer, const struct transfer *transfer)
{
    if (!writer->is_padded)
        return;
    put(writer, "ChrgBr", TEXT("DEBT"));
    pad_charge(writer, "ChrgsInf", transfer);
    put_identity(writer, "InitgPty", &transfer->parties[SIDE_DEBTOR]);
}

static void pad_status(struct writer *writer, const struct message *message)
{
    if (!writer->is_padded)
        return;
    const struct transfer *transfer = &message->transfer;
    json_open_array(opened(writer), "ChrgsInf");
    pad_charge(writer, NULL, transfer);
    json_close_array(writer->json);
    put(writer, "AccptncDtTm", message->time_text);
    put_member(writer, "InstgAgt", transfer->parties[SIDE_DEBTOR].agent);
    put_member(writer, "InstdAgt", transfer->parties[SIDE_CREDITOR].agent);
}

static void put_transfer(struct writer *writer, const struct transfer *transfer,
                         enum message_family family)
{
    bool is_quote = family_kind(family) != MESSAGE_TRANSFER;
    if (is_quote) {
        enter(writer, "PmtInf");
        put_party(writer, transfer, SIDE_DEBTOR, family);
    }
    enter(writer, family_transaction_element(family));
    enter(writer, "PmtId");
    put(writer, "InstrId", transfer->instruction_id);
    put(writer, "EndToEndId", transfer->end_to_end_id);
    put(writer, "TxId", transfer->transaction_id);
    put(writer, "UETR", transfer->uetr);
    leave(writer, 1);
    enter(writer, "PmtTpInf");
    put(writer, "ClrChanl", transfer->channel);
    put_in(writer, "CtgyPurp", "Prtry", transfer->category_purpose);
    leave(writer, 1);

    put_money(writer, "IntrBkSttlmAmt", &transfer->settled);
    if (is_quote)
        enter(writer, "Amt");
    put_money(writer, "InstdAmt", &transfer->instructed);
    leave(writer, is_quote);
    put(writer, "XchgRate", transfer->exchange_rate);
    pad_transaction(writer, transfer);
    if (!is_quote)
        put_party(writer, transfer, SIDE_DEBTOR, family);
    put_party(writer, transfer, SIDE_CREDITOR, family);
    put_in(writer, "Purp", "Cd", transfer->purpose);
    leave(writer, !is_quote);
    enter(writer, "RgltryRptg");
    enter(writer, "Dtls");
    pad(writer, NULL, "Tp", TEXT("NONE"));
    pad(writer, NULL, "Cd", TEXT("000"));
    leave(writer, 2);
    enter(writer, "RmtInf");
    put_required(writer, "Ustrd", transfer->description);
    leave(writer, 1);
    leave(writer, is_quote ? 2 : 0);
    put_location(writer, transfer);
}

static void put_references(struct writer *writer, const struct transfer *transfer)
{
    put_in(writer, "OrgnlGrpInf", "OrgnlMsgId", transfer->message_id);
    put(writer, "OrgnlInstrId", transfer->instruction_id);
    put(writer, "OrgnlEndToEndId", transfer->end_to_end_id);
    put(writer, "OrgnlTxId", transfer->transaction_id);
    put(writer, "OrgnlUETR", transfer->uetr);
}

static void put_status(struct writer *writer, const struct message *message)
{
    if (message->is_group_status) {
        enter(writer, "OrgnlGrpInfAndSts");
        put(writer, "OrgnlMsgId", message->transfer.message_id);
        put(writer, "GrpSts", message->status);
    } else {
        enter(writer, "TxInfAndSts");
        put_references(writer, &message->transfer);
        put(writer, "TxSts", message->status);
        pad_status(writer, message);
    }
    leave(writer, 1);
}

/* Once it is joined, a return has its transfer's amounts and time, and its own in `returned`. */
static void put_return(struct writer *writer, const struct message *message)
{
    const struct transfer *transfer = &message->transfer;
    struct money settled = transfer->settled, instructed = transfer->instructed;
    if (transfer->time_text.size > 0) {
        struct money returned = {message->returned, transfer_money(transfer)->currency};
        bool are_alike = settled.currency.size == 0 || instructed.currency.size == 0 ||
                         (text_equal(settled.currency, instructed.currency) &&
                          amount_to_units(settled.amount) == amount_to_units(instructed.amount));
        settled = are_alike ? returned : (struct money){0};
        instructed = are_alike ? (struct money){0} : returned;
    }
    if (message->is_group_status && transfer_money(transfer)->currency.size == 0) {
        put_in(writer, "OrgnlGrpInf", "OrgnlMsgId", transfer->message_id);
        return;
    }
    enter(writer, "TxInf");
    put_references(writer, transfer);
    put_money(writer, "RtrdIntrBkSttlmAmt", &settled);
    put_money(writer, "RtrdInstdAmt", &instructed);
    leave(writer, 1);
}

/* As it was written, unless that leaves out a zone that was not UTC. */
static struct text time_of(const struct message *message, char string[TIMESTAMP_STRING_SIZE])
{
    int64_t time_ms;
    return timestamp_parse(message->time_text, &time_ms) && time_ms == message->time_ms
               ? message->time_text
               : timestamp_format(message->time_ms, string);
}

static void write_message(struct writer writer, const char *name, const struct message *message)
{
    enum message_family family = message_family(message);
    char time[TIMESTAMP_STRING_SIZE];
    enter(&writer, name);
    put(&writer, "TxTp", message_type(message));
    put(&writer, "TenantId", message->tenant);
    enter(&writer, family_root_element(family));
    enter(&writer, "GrpHdr");
    put(&writer, "MsgId", message->message_id);
    put(&writer, "CreDtTm", time_of(message, time));
    if (writer.is_padded && message->kind == MESSAGE_TRANSFER) {
        json_put_raw(writer.json, "NbOfTxs", TEXT("1"));
        put_in(&writer, "SttlmInf", "SttlmMtd", TEXT("CLRG"));
    }
    put_member(&writer, "InstgAgt", message->sender);
    leave(&writer, 1);
    if (family == FAMILY_RETURN)
        put_return(&writer, message);
    else if (family == FAMILY_STATUS_REPORT)
        put_status(&writer, message);
    else
        put_transfer(&writer, &message->transfer, family);
    leave(&writer, 2);
}

void tazama_json_write(struct json_writer *json, const char *name, const struct message *message)
{
    write_message((struct writer){.json = json}, name, message);
}

void tazama_json_write_padded(struct json_writer *json, const struct message *message)
{
    ASSERT(message->kind == MESSAGE_TRANSFER || message->kind == MESSAGE_STATUS);
    write_message((struct writer){.json = json, .is_padded = true}, NULL, message);
}
