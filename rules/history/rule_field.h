/* The fields of a payment that rules read by name, with those of past payments first. */
#pragma once

#include "common/model/payment/field.h"

/* Each keeps its arguments only for a row of fields.h with that word in its `rules` column. */
#define IF_PAST_PAST(...) __VA_ARGS__
#define IF_PAST_CURRENT(...)
#define IF_PAST_NONE(...)
#define IF_CURRENT_PAST(...)
#define IF_CURRENT_CURRENT(...) __VA_ARGS__
#define IF_CURRENT_NONE(...)

#define PAST_ROW(in, member, flat, form, rules, ...) IF_PAST_##rules(RULE_FIELD(in, member))
#define CURRENT_ROW(in, member, flat, form, rules, ...) IF_CURRENT_##rules(RULE_FIELD(in, member))

/* clang-format off */
enum rule_field {
#define RULE_FIELD(in, member) RULE_FIELD_##in##_##member,
    ALL_FIELDS(PAST_ROW, PAST_ROW)
    ALL_FIELDS(CURRENT_ROW, CURRENT_ROW)
#undef RULE_FIELD
    RULE_FIELDS
};

/* Only to count those that history can keep. */
enum {
#define RULE_FIELD(in, member) PAST_FIELD_##in##_##member,
    ALL_FIELDS(PAST_ROW, PAST_ROW)
#undef RULE_FIELD
    RULE_FIELDS_PAST
};
/* clang-format on */

const char *rule_field_name(enum rule_field field);
struct text rule_field_text(const struct message *message, enum rule_field field);

enum {
    FIELD_VALUES_MAX = 3
};

/* A field's text, and then what else the message calls that bank or account. Any may be empty. */
struct field_values {
    struct text items[FIELD_VALUES_MAX];
};

struct field_values rule_field_values(const struct message *message, enum rule_field field);

static inline bool rule_field_is_bank(enum rule_field field)
{
    return field == RULE_FIELD_debtor_agent || field == RULE_FIELD_creditor_agent;
}

static inline bool rule_field_is_account(enum rule_field field)
{
    return field == RULE_FIELD_debtor_account || field == RULE_FIELD_creditor_account;
}

/* How many of its values history keeps. */
static inline size_t rule_field_past_values(enum rule_field field)
{
    return rule_field_is_bank(field) ? FIELD_VALUES_MAX : 1;
}
