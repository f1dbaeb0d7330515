#include "rules/history/rule_field.h"

#define RULE_FIELD(in, member) FIELD_##in##_##member,
static const enum field fields[RULE_FIELDS] = {ALL_FIELDS(PAST_ROW, PAST_ROW)
                                                   ALL_FIELDS(CURRENT_ROW, CURRENT_ROW)};
#undef RULE_FIELD

const char *rule_field_name(enum rule_field field)
{
    return field_definitions[fields[field]].rule_name;
}

struct text rule_field_text(const struct message *message, enum rule_field field)
{
    const struct transfer *transfer = &message->transfer;
    if (field == RULE_FIELD_transfer_currency)
        return transfer_money(transfer)->currency;
    if (field == RULE_FIELD_transfer_purpose)
        return text_or(transfer->purpose, transfer->category_purpose);
    return field_text(message, fields[field]);
}

struct field_values rule_field_values(const struct message *message, enum rule_field field)
{
    bool is_debtors = field == RULE_FIELD_debtor_agent || field == RULE_FIELD_debtor_account;
    const struct party *party =
        &message->transfer.parties[is_debtors ? SIDE_DEBTOR : SIDE_CREDITOR];
    if (rule_field_is_bank(field))
        return (struct field_values){{party->agent, party->member_id, party->other_agent_id}};
    if (rule_field_is_account(field))
        return (struct field_values){{party->account, party->proxy}};
    return (struct field_values){{rule_field_text(message, field)}};
}
