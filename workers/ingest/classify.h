/*
 * Decides what becomes of each candidate, given what the store holds. No I/O.
 *
 * The first copy wins. A stored message remembers the ingress record that made it: that record
 * again is a redelivery, and is announced again because the first announcement may have been lost.
 * The same identity from any other record is a resend, or a conflict if its content differs.
 */
#pragma once

#include "workers/ingest/candidate.h"
#include "workers/ingest/join.h"

enum disposition {
    DISPOSITION_NEW,
    DISPOSITION_REDELIVERED,
    DISPOSITION_RESENT,
    DISPOSITION_REPEATED, /* a resend that has no stored copy to announce */
    DISPOSITION_CONFLICT,
    DISPOSITION_INVALID_RETURN, /* its amount cannot be set against what it names */
    DISPOSITION_WAITING,        /* a status with no transfer yet */
};

/* A group status becomes one of these for each transfer. */
struct classified {
    enum disposition disposition;
    struct payment *payment; /* a copy in the arena; if redelivered or resent, as it was stored */
    struct candidate *candidate;
    struct text encoded; /* for the caller to fill in */
};

/* Zeroed, it is ready for a batch. */
struct classifier {
    struct map stored;    /* payments by ID */
    struct map known;     /* those, and the batch's own */
    struct map concluded; /* transfers that a new status of the batch has joined */
    struct map contents;  /* stored statuses, and the batch's group statuses, by their content */
    struct join_index transfers;
    struct join join;
    ARRAY(struct classified) classified; /* transfers and quotes, then statuses */

    /* What would make the joins surer, if the store has not been asked for it. */
    bool needs_statuses;       /* of the stored transfers */
    size_t most_fitting_count; /* among the joins that an older transfer may better */
};

/*
 * Adds what the store must be asked. That is less if it presumes that no candidate is stored
 * already, and the result then stands only if every one comes out new and can be stored.
 */
void classifier_prepare_search(struct candidates candidates, bool presumes_new,
                               struct message_search *search);

/* Takes one of the store's answers, which must last until the classifier is cleared. */
void classifier_add_stored(struct classifier *classifier, struct payment *stored);

/*
 * Fills `classified`, and advances `last_arrivals`, which has an entry for each ingress partition.
 * Gives up and returns false if that would take more than `limit` entries.
 */
MUST_USE bool classifier_run(struct classifier *classifier, struct candidates candidates,
                             int64_t *last_arrivals, size_t limit, struct arena *arena);

void classifier_clear(struct classifier *classifier);
void classifier_fini(struct classifier *classifier);
