/*
 * Moves what release 0.1.0 stored to today's account identities.
 *
 *     survey ──► check the queue ──► close to 0.1.0 ──► write messages ──► write holdings
 *
 * The first two change no history, so the workers of 0.1.0 carry on beside them, and what they
 * store joins the queue. The rest happen only once something has to move, which may be never.
 * Each step is one transaction, under a lock, and goes by what the database says is left: any
 * number of processes can take part, and be stopped at any time. One thread at a time.
 */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/runtime/store.h"

/* In their order. */
enum identity_step {
    IDENTITY_SURVEY,
    IDENTITY_CHECK_QUEUE,
    IDENTITY_CLOSE,
    IDENTITY_WRITE_MESSAGES,
    IDENTITY_QUEUE_HOLDERS,
    IDENTITY_WRITE_HOLDINGS,
    IDENTITY_DONE,
};

struct identity_progress {
    enum identity_step step; /* the one that was just taken */
    int64_t checked_count;   /* messages, by this process */
    int64_t moved_count;
};

typedef void identity_observer(void *context, const struct identity_progress *progress);

/* The payments whose originals were gone, and which may be left under an old identity. */
struct identity_remainder {
    int64_t count;
    int64_t newest_ms; /* the date of the latest */
};

/* Borrows the connection. */
struct identity_move *identity_move_new(struct postgres *postgres);
void identity_move_free(struct identity_move *move);

/* For `doria init`: the whole move. Workers can start once it has succeeded. */
MUST_USE bool identity_move_run(struct identity_move *move, identity_observer *observe,
                                void *context, struct error *error);

/* For workers: deals with all that 0.1.0 has stored by now. Free once identity_move_is_over(). */
MUST_USE bool identity_move_catch_up(struct identity_move *move, struct error *error);
/* As of the last catch-up: 0.1.0 can store nothing more, and all that it stored has moved. */
bool identity_move_is_over(const struct identity_move *move);

/*
 * For ingest, before it stores a batch. Closes the database to 0.1.0 if that release would misjudge
 * the batch, which is then overtaken, and drops the holdings that the batch shows to be outdated.
 */
enum admit_result identity_move_admit(struct identity_move *move, const struct admission_rows *rows,
                                      struct error *error);

MUST_USE bool identity_move_read_remainder(struct postgres *postgres,
                                           struct identity_remainder *remainder,
                                           struct error *error);
