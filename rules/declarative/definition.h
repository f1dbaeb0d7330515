/* Rules defined by a document's `config.definition`: see docs/declarative-rules.md. */
#pragma once

#include "rules/rule.h"

enum {
    DEFINITION_DEPTH_MAX = 16,
    DEFINITION_TERMS_MAX = 128,
    DEFINITION_TESTS_MAX = 16, /* in one `where` */
    DEFINITION_LISTS_MAX = 16,
};

/* The rule lives in `arena` and borrows the document. If the reading fails it must not be run. */
const struct rule *definition_read(const struct json_path *path, struct arena *arena);
