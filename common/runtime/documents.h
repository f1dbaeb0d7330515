/* Fetches original messages, each block once. */
#pragma once

#include "common/runtime/store.h"

enum {
    /* Larger ones hold many transactions, and would be repeated in the output for each. */
    DOCUMENT_CARRIED_BYTES_MAX = 64 * 1024
};

struct document_request {
    struct document_place place;
    struct text *document; /* set to a view into the arena; left alone if it has been pruned */
};

MUST_USE bool documents_fetch(struct store *store, const struct document_request *requests,
                              size_t count, struct arena *arena, struct error *error);
