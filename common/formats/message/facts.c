#include "common/formats/message/facts.h"

#include "common/base/timestamp.h"
#include "common/model/payment/bank_codes.h"

#include <ctype.h>

enum {
    QUOTED_BYTES_MAX = 40
};

bool facts_refuse(struct facts *facts, int field, enum refusal refusal, const char *problem,
                  struct arena *arena)
{
    if (facts->fault.refusal)
        return false;
    const struct value *value = facts->values[field];
    struct text path = path_format(value ? value->path : path_to_field(facts->top, field), arena);
    facts->fault = (struct fault){refusal, arena_format(arena, "%.*s %s", TEXT_ARG(path), problem)};
    return false;
}

static bool refuse_missing(struct facts *facts, int field, struct arena *arena)
{
    return facts_refuse(facts, field, REFUSAL_INCOMPLETE, "is missing", arena);
}

static bool refuse_value(struct facts *facts, int field, enum refusal refusal, struct text problem,
                         struct arena *arena)
{
    struct text quoted = text_clip(facts_text(facts, field), QUOTED_BYTES_MAX);
    problem = arena_format(arena, "\"%.*s\" %.*s", TEXT_ARG(quoted), TEXT_ARG(problem));
    return facts_refuse(facts, field, refusal, problem.data, arena);
}

void facts_add(struct facts *facts, const struct part *part, struct arena *arena)
{
    facts->digest += part->digest;
    if (!facts->fault.refusal)
        facts->fault = part->fault;
    for (const struct value *value = part->values; value; value = value->next) {
        const struct path *path = value->path;
        const struct value *rival = facts->values[path->field];
        if (rival && path->content == CONTENT_SOLE && !text_equal(rival->text, value->text))
            facts_refuse(facts, path->field, REFUSAL_INVALID,
                         "is given twice, with different values", arena);
        if (!rival || path->rank < rival->path->rank)
            facts->values[path->field] = value;
    }
}

static struct text agent_of(const struct facts *facts, int first)
{
    return text_or(facts_text(facts, first + AGENT_BIC), facts_text(facts, first + AGENT_MEMBER));
}

static bool read_type(struct facts *facts, struct message *message, struct arena *arena)
{
    struct text stated = facts_text(facts, FIELD_TYPE);
    enum message_kind kind = message->kind;
    if (stated.size > 0 && !message_kind_of_type(stated, &kind))
        return refuse_value(facts, FIELD_TYPE, REFUSAL_UNSUPPORTED,
                            TEXT("is not pacs.008, pacs.002, pain.001 or pain.013"), arena);
    if (kind != message->kind) {
        struct text problem =
            arena_format(arena, "contradicts the root, %.*s", TEXT_ARG(facts->top->name));
        return refuse_value(facts, FIELD_TYPE, REFUSAL_INVALID, problem, arena);
    }
    message->type = text_or(text_or(type_within(stated, kind), message->type),
                            text_or(type_within(facts_text(facts, FIELD_HEADER_TYPE), kind),
                                    message_kind_default_type(kind)));
    return true;
}

static bool read_tenant(struct facts *facts, struct message *message, struct arena *arena)
{
    struct error error;
    message->tenant =
        text_or(message->tenant, text_or(facts_text(facts, FIELD_TENANT), DEFAULT_TENANT));
    if (tenant_check(message->tenant, &error))
        return true;
    message->tenant = (struct text){0};
    return refuse_value(facts, FIELD_TENANT, REFUSAL_INVALID,
                        arena_format(arena, "is too long: %s", error.message), arena);
}

bool facts_read_header(struct facts *facts, struct message *message, struct arena *arena)
{
    message->message_id = facts_text(facts, FIELD_MESSAGE_ID);
    message->time_text = facts_text(facts, FIELD_TIME);
    message->sender = text_or(agent_of(facts, FIELD_SENDER), agent_of(facts, FIELD_HEADER_SENDER));
    if (!read_tenant(facts, message, arena) || !read_type(facts, message, arena))
        return false;
    if (message->message_id.size == 0)
        return refuse_missing(facts, FIELD_MESSAGE_ID, arena);
    if (message->time_text.size == 0)
        return refuse_missing(facts, FIELD_TIME, arena);
    if (!timestamp_parse(message->time_text, &message->time_ms))
        return refuse_value(facts, FIELD_TIME, REFUSAL_INVALID,
                            TEXT("is not a time such as 2026-01-05T10:00:00Z"), arena);
    return !facts->fault.refusal;
}

/* In upper case; empty unless it is letters and digits, since "EUR." would get its own history. */
static struct text currency_code(struct text text, struct arena *arena)
{
    char *upper = ARENA_ARRAY(arena, char, text.size);
    for (size_t i = 0; i < text.size; i++) {
        if (!isalnum((unsigned char)text.data[i]))
            return (struct text){0};
        upper[i] = (char)toupper((unsigned char)text.data[i]);
    }
    return (struct text){upper, text.size};
}

static void read_money(struct facts *facts, int first, struct money *money, struct arena *arena)
{
    struct text written = facts_text(facts, first + MONEY_AMOUNT);
    if (written.size == 0)
        return;
    struct text currency = currency_code(facts_text(facts, first + MONEY_CURRENCY), arena);
    struct amount amount;
    struct error error;
    if (!amount_parse(written, &amount, &error))
        facts_refuse(facts, first + MONEY_AMOUNT, REFUSAL_INVALID, error.message, arena);
    else if (!facts->values[first + MONEY_CURRENCY])
        refuse_missing(facts, first + MONEY_CURRENCY, arena);
    else if (currency.size == 0)
        refuse_value(facts, first + MONEY_CURRENCY, REFUSAL_INVALID,
                     TEXT("is not a currency code such as EUR"), arena);
    else
        *money = (struct money){amount, currency};
}

static struct party read_party(const struct facts *facts, int first)
{
    int entity = first + (facts->values[first + PARTY_PERSON] ? PARTY_PERSON : PARTY_ORGANISATION);
    struct party party = {
        .name = facts_text(facts, first + PARTY_NAME),
        .entity = facts_text(facts, entity),
        .entity_scheme = facts_text(facts, entity + IDENTIFIER_SCHEME),
        .birth_date = facts_text(facts, first + PARTY_BIRTH_DATE),
        .country = facts_text(facts, first + PARTY_COUNTRY),
        .account = facts_text(facts, first + PARTY_ACCOUNT),
        .account_scheme = facts_text(facts, first + PARTY_ACCOUNT + IDENTIFIER_SCHEME),
        .agent = agent_of(facts, first + PARTY_AGENT),
    };
    /* Not every syntax has a place for an IBAN or a BIC, yet all must name an account alike. */
    struct text iban = facts_text(facts, first + PARTY_IBAN);
    if (iban.size > 0 || (party.account_scheme.size == 0 && is_iban(party.account))) {
        party.account = text_or(iban, party.account);
        party.account_scheme = TEXT("IBAN");
    }
    party.agent_is_bic =
        facts->values[first + PARTY_AGENT + AGENT_BIC] || is_bic(party.agent) ||
        text_equal_ignoring_case(facts_text(facts, first + PARTY_AGENT_SCHEME), TEXT("BIC"));
    return party;
}

static struct location read_location(const struct facts *facts)
{
    int first = FIELD_INNER_PLACE;
    for (int i = 0; i < PLACE_FIELDS; i++) {
        if (facts->values[FIELD_PLACE + i])
            first = FIELD_PLACE;
    }
    return (struct location){
        .latitude = facts_text(facts, first + PLACE_LATITUDE),
        .longitude = facts_text(facts, first + PLACE_LONGITUDE),
        .city = facts_text(facts, first + PLACE_CITY),
        .region = facts_text(facts, first + PLACE_REGION),
        .country = facts_text(facts, first + PLACE_COUNTRY),
    };
}

bool facts_name_transaction(const struct facts *facts)
{
    struct text end_to_end_id = facts_text(facts, FIELD_END_TO_END_ID);
    return (end_to_end_id.size > 0 && !text_is(end_to_end_id, "NOTPROVIDED")) ||
           facts->values[FIELD_UETR] || facts->values[FIELD_TRANSACTION_ID] ||
           facts->values[FIELD_INSTRUCTION_ID];
}

bool facts_read_transaction(struct facts *facts, struct reading *reading, struct arena *arena)
{
    struct message *message = &reading->message;
    struct transfer *transfer = &message->transfer;
    *transfer = (struct transfer){
        .end_to_end_id = facts_text(facts, FIELD_END_TO_END_ID),
        .uetr = facts_text(facts, FIELD_UETR),
        .transaction_id = facts_text(facts, FIELD_TRANSACTION_ID),
        .instruction_id = facts_text(facts, FIELD_INSTRUCTION_ID),
        .exchange_rate = facts_text(facts, FIELD_EXCHANGE_RATE),
        .parties = {read_party(facts, FIELD_DEBTOR), read_party(facts, FIELD_CREDITOR)},
        .purpose = facts_text(facts, FIELD_PURPOSE),
        .category_purpose = facts_text(facts, FIELD_CATEGORY_PURPOSE),
        .channel = facts_text(facts, FIELD_CHANNEL),
        .description = facts_text(facts, FIELD_DESCRIPTION),
        .location = read_location(facts),
    };
    int instructed = facts->values[FIELD_INSTRUCTED] ? FIELD_INSTRUCTED : FIELD_EQUIVALENT;
    struct fault fault_without_money = facts->fault;
    read_money(facts, instructed, &transfer->instructed, arena);
    read_money(facts, FIELD_SETTLED, &transfer->settled, arena);
    reading->instructed_text = facts_text(facts, instructed);
    reading->settled_text = facts_text(facts, FIELD_SETTLED);
    message->digest = hash_text(message_kind_name(message->kind), facts->digest);

    if (message->kind == MESSAGE_STATUS) {
        facts->fault = fault_without_money; /* an amount that a status quotes is never judged */
        message->status = facts_text(facts, FIELD_STATUS);
        transfer->message_id = facts_text(facts, FIELD_ORIGINAL_MESSAGE_ID);
        if (transfer->message_id.size == 0 && !facts_name_transaction(facts))
            facts_refuse(
                facts, message->is_group_status ? FIELD_ORIGINAL_MESSAGE_ID : FIELD_END_TO_END_ID,
                REFUSAL_INCOMPLETE, "is missing, and nothing else names the transfer", arena);
    } else {
        transfer->message_id = message->message_id;
        transfer->time_text = message->time_text;
        transfer->time_ms = message->time_ms;
        if (transfer_money(transfer)->currency.size == 0)
            facts_refuse(facts,
                         message->kind == MESSAGE_TRANSFER ? FIELD_SETTLED : FIELD_INSTRUCTED,
                         REFUSAL_INCOMPLETE, "is missing, and no other amount is given", arena);
    }
    return !facts->fault.refusal;
}
