/*
 * Conditions as people write them down: one, an array, or one on each line. Each is a body (see
 * condition.h), bare or as {"kind": "account", "tenantId": "...", "body": {...}}.
 */
#pragma once

#include "common/model/config/condition.h"

enum {
    CONDITION_FILE_BYTES_MAX = 64 * 1024 * 1024,
    CONDITION_FILE_COUNT_MAX = 200000,
};

/* Stored forms. Zeroed, it is empty. */
struct condition_documents {
    ARRAY(struct text) list;
    struct arena arena;
};

/*
 * Appends each condition once, with an ID derived from its content; `tenant` serves where it names
 * none. One bad condition fails the file, since going on without a block would be worse.
 */
MUST_USE bool condition_documents_parse(struct condition_documents *documents, struct text source,
                                        struct text tenant, struct error *error);
/* Appends its stored form, and returns that. */
struct text condition_documents_add(struct condition_documents *documents,
                                    const struct condition *condition);
void condition_documents_fini(struct condition_documents *documents);
