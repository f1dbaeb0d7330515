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
