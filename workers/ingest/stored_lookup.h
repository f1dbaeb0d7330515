/* Asks the store for what a batch may copy, repeat or report on, and hands it to the classifier. */
#pragma once

#include "workers/ingest/classify.h"
#include "workers/ingest/routing.h"

enum {
    /* Of the transfers that share an EndToEndId or a UETR, a join sees this many of the newest. */
    JOIN_DEPTH = 512,
    /* Or this many, where none of those is surely the one. A whole message fits. */
    JOIN_DEPTH_MAX = 32768,
};

/* Most batches need little, so a lookup starts narrow. */
struct lookup_scope {
    size_t limit; /* on the records found */
    bool presumes_new;
    size_t depth;
    bool with_statuses; /* of the transfers that are found */
};

struct lookup_scope lookup_scope_first(size_t limit, bool presumes_new);
/* Adds what the classifier lacked in its last run. False if there is nothing to add. */
bool lookup_scope_widen(struct lookup_scope *scope, const struct classifier *classifier);

/* Borrows the first four, and is otherwise zeroed. */
struct stored_lookup {
    struct stage_context *context;
    struct routing *routing; /* which it refreshes */
    struct classifier *classifier;
    struct arena *arena;
    struct message_search search;
    struct texts found;
};

enum lookup_result {
    LOOKUP_IS_DONE,
    LOOKUP_IS_TOO_LARGE,
    LOOKUP_HAS_FAILED,
};

MUST_USE enum lookup_result stored_lookup_run(struct stored_lookup *lookup,
                                              struct candidates candidates,
                                              struct lookup_scope scope, struct error *error);
void stored_lookup_fini(struct stored_lookup *lookup);
