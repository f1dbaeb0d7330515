/* A set of names from a rule's document, such as countries, matched whole and ignoring case. */
#pragma once

#include "common/model/config/json_path.h"

enum {
    NAMES_MAX = 100000
};

/* A zeroed set is empty. The texts are the document's. */
struct names {
    const struct text *sorted;
    size_t count;
};

/* From an array of strings. */
struct names names_read(const struct json_path *list, struct arena *arena);
/* From one string. */
struct names names_read_one(const struct json_path *name, struct arena *arena);

bool names_include(struct names names, struct text name);
