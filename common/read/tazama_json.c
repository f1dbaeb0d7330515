#include "common/read/tazama_json.h"

#include "common/base/timestamp.h"
#include "common/read/decoding.h"

enum {
    OPEN_OBJECTS_MAX = 12
};

/* Opens objects only once something is put in them, so that absent facts leave no trace. */
struct writer {
    struct json_writer *json;
    const char *names[OPEN_OBJECTS_MAX];
    size_t depth;
    size_t written; /* how many of the objects are in the output */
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

static void put_money(struct writer *writer, const char *name, const struct money *money)
{
    if (money->currency.size == 0)
        return;
    char digits[AMOUNT_STRING_SIZE];
    enter(writer, name);
    enter(writer, "Amt");
    json_put_raw(opened(writer), "Amt", amount_format(money->amount, digits));
    put(writer, "Ccy", money->currency);
    leave(writer, 2);
}

static void put_other(struct writer *writer, struct text id, struct text scheme)
{
    if (id.size == 0)
        return;
    json_open_array(opened(writer), "Othr");
    enter(writer, NULL);
    put(writer, "Id", id);
    put_in(writer, "SchmeNm", "Prtry", scheme);
    leave(writer, 1);
    json_close_array(writer->json);
}

static void put_agent(struct writer *writer, const char *name, struct text agent, bool is_bic)
{
    enter(writer, name);
    enter(writer, "FinInstnId");
    if (is_bic)
        put(writer, "BICFI", agent);
    put_in(writer, "ClrSysMmbId", "MmbId", agent);
    leave(writer, 2);
}

static void put_party(struct writer *writer, const struct transfer *transfer, enum side side)
{
    const struct party *party = &transfer->parties[side];
    bool is_debtor = side == SIDE_DEBTOR;
    enter(writer, is_debtor ? "Dbtr" : "Cdtr");
    put(writer, "Nm", party->name);
    put_in(writer, "PstlAdr", "Ctry", party->country);
    enter(writer, "Id");
    enter(writer, "PrvtId");
    put_in(writer, "DtAndPlcOfBirth", "BirthDt", party->birth_date);
    put_other(writer, party->entity, party->entity_scheme);
    leave(writer, 3);

    enter(writer, is_debtor ? "DbtrAcct" : "CdtrAcct");
    enter(writer, "Id");
    put_other(writer, party->account, party->account_scheme);
    leave(writer, 2);
    put_agent(writer, is_debtor ? "DbtrAgt" : "CdtrAgt", party->agent, party->agent_is_bic);
}

static void put_location(struct writer *writer, const struct location *location)
{
    enter(writer, "SplmtryData");
    enter(writer, "Envlp");
    enter(writer, "Doc");
    enter(writer, "InitgPty");
    enter(writer, "Glctn");
    put(writer, "Lat", location->latitude);
    put(writer, "Long", location->longitude);
    put(writer, "City", location->city);
    put(writer, "Region", location->region);
    put(writer, "Country", location->country);
    leave(writer, 5);
}

static void put_transfer(struct writer *writer, const struct transfer *transfer, bool is_quote)
{
    if (is_quote) {
        enter(writer, "PmtInf");
        put_party(writer, transfer, SIDE_DEBTOR);
    }
    enter(writer, "CdtTrfTxInf");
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
    if (!is_quote)
        put_party(writer, transfer, SIDE_DEBTOR);
    put_party(writer, transfer, SIDE_CREDITOR);
    put_in(writer, "Purp", "Cd", transfer->purpose);
    leave(writer, !is_quote);
    put_in(writer, "RmtInf", "Ustrd", transfer->description);
    leave(writer, is_quote ? 2 : 0);
    put_location(writer, &transfer->location);
}

static void put_status(struct writer *writer, const struct message *message)
{
    const struct transfer *transfer = &message->transfer;
    if (message->is_group_status) {
        enter(writer, "OrgnlGrpInfAndSts");
        put(writer, "OrgnlMsgId", transfer->message_id);
        put(writer, "GrpSts", message->status);
    } else {
        enter(writer, "TxInfAndSts");
        put_in(writer, "OrgnlGrpInf", "OrgnlMsgId", transfer->message_id);
        put(writer, "OrgnlInstrId", transfer->instruction_id);
        put(writer, "OrgnlEndToEndId", transfer->end_to_end_id);
        put(writer, "OrgnlTxId", transfer->transaction_id);
        put(writer, "OrgnlUETR", transfer->uetr);
        put(writer, "TxSts", message->status);
    }
    leave(writer, 1);
}

static struct text type_of(const struct message *message)
{
    return text_or(message->type, message_kind_default_type(message->kind));
}

void tazama_json_write(struct json_writer *json, const char *name, const struct message *message)
{
    static const char *const roots[MESSAGE_KINDS] = {
        [MESSAGE_TRANSFER] = "FIToFICstmrCdtTrf",
        [MESSAGE_STATUS] = "FIToFIPmtSts",
        [MESSAGE_QUOTE_REQUEST] = "CstmrCdtTrfInitn",
        [MESSAGE_QUOTE_RESPONSE] = "CdtrPmtActvtnReq",
    };
    struct writer writer = {.json = json};
    char time[TIMESTAMP_STRING_SIZE];
    enter(&writer, name);
    put(&writer, "TxTp", type_of(message));
    put(&writer, "TenantId", message->tenant);
    enter(&writer, roots[message->kind]);
    enter(&writer, "GrpHdr");
    put(&writer, "MsgId", message->message_id);
    put(&writer, "CreDtTm", text_or(message->time_text, timestamp_format(message->time_ms, time)));
    put_agent(&writer, "InstgAgt", message->sender, false);
    leave(&writer, 1);
    if (message->kind == MESSAGE_STATUS)
        put_status(&writer, message);
    else
        put_transfer(&writer, &message->transfer, message->kind != MESSAGE_TRANSFER);
    leave(&writer, 2);
}

/* The size of the string that starts `text`, with its quotes; 0 if it is never closed. */
static size_t string_size(struct text text)
{
    for (size_t i = 1; i < text.size; i += text.data[i] == '\\' ? 2 : 1) {
        if (text.data[i] == '"')
            return i + 1;
    }
    return 0;
}

/* The size of the token that starts `text`: a string, or any other single byte. */
static size_t token_size(struct text text)
{
    return text.data[0] == '"' ? string_size(text) : 1;
}

/* Follows a document's tokens to tell whether it is in Tazama's shape, with one transaction. */
struct outline {
    int depth;
    uint64_t lists;   /* a bit for each depth: is it an array of transactions or groups? */
    struct text name; /* the last string, quoted */
    bool has_root;
    bool has_more;
};

static bool names_root(struct text name)
{
    return text_is(name, "\"FIToFICstmrCdtTrf\"") || text_is(name, "\"FIToFIPmtSts\"") ||
           text_is(name, "\"CstmrCdtTrfInitn\"") || text_is(name, "\"CdtrPmtActvtnReq\"");
}

static bool names_list(struct text name)
{
    return text_is(name, "\"CdtTrfTxInf\"") || text_is(name, "\"CdtTrfTx\"") ||
           text_is(name, "\"TxInfAndSts\"") || text_is(name, "\"PmtInf\"") ||
           text_is(name, "\"OrgnlGrpInfAndSts\"");
}

static void follow(struct outline *outline, struct text token)
{
    char c = token.data[0];
    if (c == '"') {
        outline->name = token;
    } else if (c == '{' || c == '[') {
        if (outline->depth++ == 1 && names_root(outline->name)) {
            outline->has_more |= outline->has_root || c == '[';
            outline->has_root = true;
        }
        outline->lists = outline->lists << 1 | (c == '[' && names_list(outline->name));
    } else if (c == '}' || c == ']') {
        outline->depth--;
        outline->lists >>= 1;
    } else if (c == ',') {
        outline->has_more |= outline->lists & 1;
    }
}

/* Appends an object's members but TxTp and TenantId, each after a comma, and its last brace. */
static bool add_members(struct buffer *out, struct text object)
{
    struct outline outline = {.depth = 1};
    bool starts_member = true;
    bool is_kept = true;
    struct text rest = text_trim(text_from(object, 1));
    while (rest.size > 0 && outline.depth > 0 && !outline.has_more) {
        struct text token = {rest.data, token_size(rest)};
        if (token.size == 0)
            return false;
        rest = text_from(rest, token.size);
        if ((unsigned char)token.data[0] <= ' ')
            continue;
        if (starts_member) {
            is_kept = !text_is(token, "\"TxTp\"") && !text_is(token, "\"TenantId\"");
            if (is_kept)
                buffer_add_char(out, ',');
        }
        starts_member = outline.depth == 1 && token.data[0] == ',';
        follow(&outline, token);
        if (outline.depth == 0 || (is_kept && !starts_member))
            buffer_add(out, token);
    }
    return outline.depth == 0 && outline.has_root && !outline.has_more;
}

void tazama_json_quote(struct json_writer *json, const char *name, const struct message *message,
                       struct text original)
{
    struct json_writer before = *json;
    size_t size_before = json->out->size;
    original = text_trim(text_from(original, decoding_marks(original).skipped));
    if (text_starts_with(original, TEXT("{")) && message->position == 0) {
        json_open_object(json, name);
        json_put_text(json, "TxTp", type_of(message));
        json_put_text(json, "TenantId", message->tenant);
        size_t start = json->out->size;
        if (add_members(json->out, original) &&
            decoding_is_utf8(text_from(buffer_text(json->out), start)))
            return;
    }
    *json = before;
    json->out->size = size_before;
    tazama_json_write(json, name, message);
}
