#include "common/formats/message/facts.h"

#include "common/base/memory.h"
#include "common/base/time_zone.h"
#include "common/formats/message/mojaloop.h"
#include "common/model/payment/bank_codes.h"

#include <ctype.h>

enum {
    QUOTED_BYTES_MAX = 40
};

/* A kept field of `record`: from its own slot, or from the one that lies `shift` further on. */
#define READ_FIELD(in, member, ...) record->member = facts_text(facts, FIELD_##in##_##member);
#define READ_SHIFTED(in, member, ...) \
    record->member = facts_text(facts, FIELD_##in##_##member + shift);

bool facts_refuse(struct facts *facts, int slot, enum refusal refusal, const char *problem,
                  struct arena *arena)
{
    if (facts->fault.refusal)
        return false;
    const struct value *value = facts->values[slot];
    struct text path = path_format(value ? value->path : path_to_slot(facts->top, slot), arena);
    facts->fault = (struct fault){refusal, arena_format(arena, "%.*s %s", TEXT_ARG(path), problem)};
    return false;
}

static bool refuse_missing(struct facts *facts, int slot, struct arena *arena)
{
    return facts_refuse(facts, slot, REFUSAL_INCOMPLETE, "is missing", arena);
}

static bool refuse_value(struct facts *facts, int slot, enum refusal refusal, struct text problem,
                         struct arena *arena)
{
    struct text quoted = text_clip(facts_text(facts, slot), QUOTED_BYTES_MAX);
    problem = arena_format(arena, "\"%.*s\" %.*s", TEXT_ARG(quoted), TEXT_ARG(problem));
    return facts_refuse(facts, slot, refusal, problem.data, arena);
}

void facts_add(struct facts *facts, const struct part *part, struct arena *arena)
{
    /* 0.1.0 refused an indented part, so leaving out its spaces changes no stored digest. */
    facts->digest += part->digest - (part->is_indented ? part->spaces_digest : 0);
    if (!facts->fault.refusal)
        facts->fault = part->fault;
    for (const struct value *value = part->values; value; value = value->next) {
        const struct path *path = value->path;
        const struct value *rival = facts->values[path->slot];
        if (rival && path->content == CONTENT_UNIQUE && !text_equal(rival->text, value->text))
            facts_refuse(facts, path->slot, REFUSAL_INVALID,
                         "is given twice, with different values", arena);
        if (!rival || path->rank < rival->path->rank)
            facts->values[path->slot] = value;
    }
}

bool facts_are_rootless(const struct facts *facts)
{
    return facts->top->role == ROLE_BODY && facts->top->name.size == 0;
}

static bool read_type(struct facts *facts, struct text known, struct message *message,
                      struct arena *arena)
{
    struct text stated = message->type;
    enum message_family family = facts->family;
    if (stated.size > 0 && !family_of_type(stated, &family))
        return refuse_value(facts, FIELD_message_type, REFUSAL_UNSUPPORTED,
                            TEXT("is not " FAMILY_NAMES), arena);
    /* Only the root tells these two apart. */
    if (facts_are_rootless(facts) && facts->family == FAMILY_CREDIT_TRANSFER &&
        family == FAMILY_BANK_TRANSFER)
        facts->family = family;
    if (family != facts->family) {
        struct text problem =
            facts_are_rootless(facts)
                ? arena_format(arena, "contradicts %s", family_transaction_element(facts->family))
                : arena_format(arena, "contradicts the root, %.*s", TEXT_ARG(facts->top->name));
        return refuse_value(facts, FIELD_message_type, REFUSAL_INVALID, problem, arena);
    }
    message->type = text_or(
        text_or(type_within(stated, family), known),
        text_or(type_within(facts_text(facts, FIELD_message_header_type), family),
                text_or(type_within(facts->top->name, family), family_default_type(family))));
    return true;
}

static bool read_tenant(struct facts *facts, struct text known, struct message *message,
                        struct arena *arena)
{
    struct error error;
    message->tenant = text_or(known, text_or(message->tenant, DEFAULT_TENANT));
    if (tenant_check(message->tenant, &error))
        return true;
    message->tenant = (struct text){0};
    return refuse_value(facts, FIELD_message_tenant, REFUSAL_INVALID,
                        arena_format(arena, "is too long: %s", error.message), arena);
}

static void read_header_texts(const struct facts *facts, struct message *record)
{
    HEADER_FIELDS(READ_FIELD, SKIP_FIELD, message)
    TIME_FIELDS(READ_FIELD, SKIP_FIELD, message)
}

bool facts_read_header(struct facts *facts, struct message *message, struct arena *arena)
{
    struct text known_type = message->type, known_tenant = message->tenant;
    read_header_texts(facts, message);
    if (!read_tenant(facts, known_tenant, message, arena) ||
        !read_type(facts, known_type, message, arena))
        return false;
    if (message->message_id.size == 0)
        return refuse_missing(facts, FIELD_message_message_id, arena);
    if (message->time_text.size == 0)
        return refuse_missing(facts, FIELD_message_time_text, arena);
    if (!time_zone_read_time(facts->zone, message->time_text, &message->time_ms))
        return refuse_value(facts, FIELD_message_time_text, REFUSAL_INVALID,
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

static void read_money(struct facts *facts, int amount_slot, struct money *money,
                       struct arena *arena)
{
    int currency_slot = amount_slot + 1;
    struct text written = facts_text(facts, amount_slot);
    if (written.size == 0)
        return;
    struct text currency = currency_code(facts_text(facts, currency_slot), arena);
    struct amount amount;
    struct error error;
    if (!amount_parse(written, &amount, &error))
        facts_refuse(facts, amount_slot, REFUSAL_INVALID, error.message, arena);
    else if (amount.digits < 0)
        refuse_value(facts, amount_slot, REFUSAL_INVALID, TEXT("is negative"), arena);
    else if (!facts->values[currency_slot])
        refuse_missing(facts, currency_slot, arena);
    else if (currency.size == 0)
        refuse_value(facts, currency_slot, REFUSAL_INVALID,
                     TEXT("is not a currency code such as EUR"), arena);
    else
        *money = (struct money){amount, currency};
}

static void read_party(const struct facts *facts, int shift, struct party *record)
{
    PARTY_FIELDS(READ_SHIFTED, SKIP_FIELD, debtor)
    struct text agent_scheme = facts_text(facts, FIELD_debtor_agent_scheme + shift);
    record->agent_is_bic = text_equal_ignoring_case(agent_scheme, TEXT("BIC"));
    party_settle(record, (struct party_alternatives){
                             .organisation = facts_text(facts, FIELD_debtor_organisation + shift),
                             .organisation_scheme =
                                 facts_text(facts, FIELD_debtor_organisation_scheme + shift),
                             .iban = facts_text(facts, FIELD_debtor_iban + shift),
                             .proxy_scheme = facts_text(facts, FIELD_debtor_proxy_scheme + shift),
                             .bic = facts_text(facts, FIELD_debtor_bic + shift),
                         });
}

static void read_location(const struct facts *facts, struct location *record)
{
    int shift = INNER_LOCATION_SHIFT;
    for (int i = 0; i < LOCATION_SLOTS; i++) {
        if (facts->values[FIELD_location_latitude + i])
            shift = 0;
    }
    LOCATION_FIELDS(READ_SHIFTED, SKIP_FIELD, location)
}

static void read_transfer_texts(const struct facts *facts, struct transfer *record)
{
    ORIGINAL_FIELDS(READ_FIELD, SKIP_FIELD, transfer)
    REFERENCE_FIELDS(READ_FIELD, SKIP_FIELD, transfer)
    MONEY_FIELDS(READ_FIELD, SKIP_FIELD, transfer)
    DETAIL_FIELDS(READ_FIELD, SKIP_FIELD, transfer)
    read_party(facts, 0, &record->parties[SIDE_DEBTOR]);
    read_party(facts, FIELD_CREDITOR_SHIFT, &record->parties[SIDE_CREDITOR]);
    read_location(facts, &record->location);
}

static void read_status_texts(const struct facts *facts, struct message *record)
{
    STATUS_FIELDS(READ_FIELD, SKIP_FIELD, message)
}

bool facts_name_transaction(const struct facts *facts)
{
    struct text end_to_end_id = facts_text(facts, FIELD_transfer_end_to_end_id);
    return (end_to_end_id.size > 0 && !is_placeholder(end_to_end_id)) ||
           facts->values[FIELD_transfer_uetr] || facts->values[FIELD_transfer_transaction_id] ||
           facts->values[FIELD_transfer_instruction_id];
}

static struct text first_written(const struct facts *facts, const int *slots, size_t count,
                                 int shift)
{
    for (size_t i = 0; i < count; i++) {
        if (facts->values[slots[i] + shift])
            return facts->values[slots[i] + shift]->text;
    }
    return (struct text){0};
}

/* Whatever was written where a party is left with nothing was a placeholder. */
static void note_placeholders(const struct facts *facts, struct reading *reading)
{
    static const int accounts[] = {FIELD_debtor_iban, FIELD_debtor_account};
    static const int agents[] = {FIELD_debtor_bic, FIELD_debtor_agent, FIELD_debtor_member_id,
                                 FIELD_debtor_other_agent_id};
    for (int side = 0; side < SIDES; side++) {
        const struct party *party = &reading->message.transfer.parties[side];
        int shift = side * FIELD_CREDITOR_SHIFT;
        if (party->account.size == 0)
            reading->placeholders[side].account =
                first_written(facts, accounts, COUNT_OF(accounts), shift);
        if (party->agent.size == 0)
            reading->placeholders[side].agent =
                first_written(facts, agents, COUNT_OF(agents), shift);
    }
}

static bool is_mojaloops(const struct facts *facts)
{
    const struct value *amount = facts->values[FIELD_transfer_settled];
    if (!amount)
        amount = facts->values[FIELD_transfer_instructed];
    return facts_are_rootless(facts) ||
           (amount && text_ends_with(amount->path->name, TEXT("CurrencyAndAmount")));
}

bool facts_read_transaction(struct facts *facts, struct reading *reading, struct arena *arena)
{
    struct message *message = &reading->message;
    struct transfer *transfer = &message->transfer;
    read_transfer_texts(facts, transfer);
    note_placeholders(facts, reading);
    reading->is_cover = facts->values[FIELD_transfer_covered_customer] != NULL;
    if (is_mojaloops(facts))
        mojaloop_complete(transfer);
    int instructed = facts->values[FIELD_transfer_instructed] ? FIELD_transfer_instructed
                                                              : FIELD_transfer_equivalent;
    struct fault fault_without_money = facts->fault;
    read_money(facts, instructed, &transfer->instructed, arena);
    read_money(facts, FIELD_transfer_settled, &transfer->settled, arena);
    reading->instructed_text = facts_text(facts, instructed);
    reading->settled_text = facts_text(facts, FIELD_transfer_settled);
    message->digest = hash_text(family_name(facts->family), facts->digest);

    if (message->kind == MESSAGE_STATUS) {
        if (facts->family != FAMILY_RETURN)
            facts->fault = fault_without_money; /* an amount that it quotes is never judged */
        read_status_texts(facts, message);
        if (transfer->message_id.size == 0 && !facts_name_transaction(facts))
            facts_refuse(
                facts,
                message->is_group_status ? FIELD_transfer_message_id : FIELD_transfer_end_to_end_id,
                REFUSAL_INCOMPLETE, "is missing, and nothing else names the transfer", arena);
    } else {
        transfer->message_id = message->message_id;
        transfer->time_text = message->time_text;
        transfer->time_ms = message->time_ms;
        if (transfer_money(transfer)->currency.size == 0)
            facts_refuse(facts,
                         message->kind == MESSAGE_TRANSFER ? FIELD_transfer_settled
                                                           : FIELD_transfer_instructed,
                         REFUSAL_INCOMPLETE, "is missing, and no other amount is given", arena);
    }
    return !facts->fault.refusal;
}
