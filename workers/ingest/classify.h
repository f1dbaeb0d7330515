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

enum fate {
    FATE_NEW,
    FATE_REDELIVERED,
    FATE_RESENT,
    FATE_REPEATED, /* a resend of one in the same batch */
    FATE_CONFLICT,
    FATE_WAITING, /* a status with no transfer yet */
};

/* A group status becomes one of these for each transfer. */
struct sorted {
    enum fate fate;
    struct payment *payment; /* a copy in the arena; if redelivered or resent, as it was stored */
    struct candidate *candidate;
    struct text encoded; /* for the caller to fill in */
};

/* Zeroed, it is ready for a batch. */
struct sorting {
    struct map trails;    /* the batch's transfers, by record key and reference */
    struct map stored;    /* payments by ID */
    struct map known;     /* those, and the batch's own */
    struct map concluded; /* transfers that a new status of the batch has joined */
    struct join_index transfers;
    struct payments joined;
    ARRAY(struct sorted) sorted; /* transfers and quotes, then statuses */
};

/*
 * Adds what the store must be asked. That is far less if it presumes that no candidate is stored
 * already, and the sorting then stands only if every one comes out new and can be stored.
 */
void sorting_prepare_search(struct sorting *sorting, struct candidates candidates,
                            bool presumes_new, struct message_search *search);

/* Takes one of the store's answers, which must last until the sorting is cleared. */
void sorting_add_stored(struct sorting *sorting, struct payment *stored);

/*
 * Fills `sorted`, and advances `last_arrivals`, which has an entry for each ingress partition.
 * Gives up and returns false if that would take more than `limit` entries.
 */
MUST_USE bool sorting_sort(struct sorting *sorting, struct candidates candidates,
                           int64_t *last_arrivals, size_t limit, struct arena *arena);

void sorting_clear(struct sorting *sorting);
void sorting_fini(struct sorting *sorting);
