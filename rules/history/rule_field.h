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
