/*
 * Works out who the parties of a stored payment are today. Release 0.1.0 read less of a party, so
 * this goes back to the original message. One thread at a time.
 */
#pragma once

#include "common/formats/wire/wire.h"
#include "common/runtime/store.h"

/* The originals that are fetched at once. One larger document is still fetched, alone. */
enum {
    REREAD_BLOCKS_MAX = 256,
    REREAD_BYTES_MAX = 4 * 1024 * 1024,
};

struct reread {
    /* In: a transfer or a quote, as stored. Out: the same, with today's parties and accounts. */
    struct payment payment;
    /* Its original is gone or unreadable, and may have said more than the stored fields do. */
    bool is_unsure;
};

/* Borrows both. */
struct rereader *rereader_new(struct store *store, struct wire *wire);
void rereader_free(struct rereader *rereader);

/* Reorders `items`. New texts live in `arena`. */
MUST_USE bool rereader_run(struct rereader *rereader, struct reread **items, size_t count,
                           struct arena *arena, struct error *error);

/* Gives `payment` the parties and accounts of `transfer`. Returns whether an identity changed. */
bool payment_take_parties(struct payment *payment, const struct payment *transfer);

/* The ID that release 0.1.0 gave this side's account, if a member ID or branch has changed it. */
struct id payment_former_account(const struct payment *payment, enum side side);
