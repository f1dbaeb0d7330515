#include "common/model/payment/field.h"

#define FLAT_PREFIX_message ""
#define FLAT_PREFIX_transfer ""
#define FLAT_PREFIX_debtor "debtor"
#define FLAT_PREFIX_creditor "creditor"
#define FLAT_PREFIX_location ""

#define RULE_PREFIX_message ""
#define RULE_PREFIX_transfer ""
#define RULE_PREFIX_debtor "debtor."
#define RULE_PREFIX_creditor "creditor."
#define RULE_PREFIX_location "location."

/* clang-format off */
#define NO_PATH {0}
#define NAME_OR_NULL(prefix, name) (sizeof(name) > 1 ? prefix name : NULL)
#define COLUMNS(in, flat, its_form, rules, rule, ...)  \
    .flat_name = NAME_OR_NULL(FLAT_PREFIX_##in, flat), \
    .rule_name = NAME_OR_NULL(RULE_PREFIX_##in, rule), \
    .form = FIELD_IS_##its_form,                       \
    .paths = (const struct field_path[]){__VA_ARGS__, NO_PATH}

#define KEEP(in, member, ...)                   \
    {COLUMNS(in, __VA_ARGS__), .is_kept = true, \
     .offset = offsetof(struct message, MEMBER_OF(in, member))},
#define PARSE(in, member, ...) {COLUMNS(in, __VA_ARGS__)},
/* clang-format on */

const struct field_definition field_definitions[FIELDS] = {ALL_FIELDS(KEEP, PARSE)};
