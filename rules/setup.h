/* The reading of one rule's document: where its results live and where its faults go. */
#pragma once

#include "common/config/plan.h"

struct setup {
    const struct plan_rule *document;
    const struct json *config; /* the document's member of that name */
    struct findings *findings;
    struct arena *arena; /* lasts as long as the ruleset */
    struct text problem; /* the first fault, as the reason for .err */
};

/* Reports an error at a JSON path. The rule will then answer .err. */
void setup_fault(struct setup *setup, const char *path, const char *format, ...) PRINTF_LIKE(3);

const char *setup_member_path(struct setup *setup, const char *path, const char *name);
const char *setup_item_path(struct setup *setup, const char *path, size_t index);
