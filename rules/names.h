/* A set of names from a rule's document, such as countries, matched whole and ignoring case. */
#pragma once

#include "common/model/config/json_path.h"
#include "rules/history/rule_field.h"

enum {
    NAMES_MAX = 100000
};

struct sorted_names {
    struct text *items;
    size_t count;
};

/* A zeroed set is empty. It borrows the document's texts. */
struct names {
    struct sorted_names written;
    struct sorted_names codes; /* those that can be an IBAN or a BIC, folded */
};

/* From an array of strings. */
struct names names_read(const struct json_path *list, struct arena *arena);
/* From one string. */
struct names names_read_one(const struct json_path *name, struct arena *arena);

bool names_include(struct names names, struct text name);
/*
 * Whether it has any of a field's values. An account's IBAN and a bank's BIC match however they are
 * written, and a BIC in the set that names no branch matches every branch.
 */
bool names_include_any(struct names names, enum rule_field field,
                       const struct field_values *values);
