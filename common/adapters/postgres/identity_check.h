/*
 * The half of identity_move.h that changes no history: it works out which stored messages and
 * holdings have to move, and writes that down in moved_messages, moved_holdings and
 * vacated_holdings. One thread at a time.
 */
#pragma once

#include "common/adapters/postgres/postgres.h"

enum identity_check_purpose {
    CHECK_FOR_MOVES,
    CHECK_FOR_HOLDINGS, /* of messages that stay: each vouches for its holdings */
};

/* Borrows the connection. */
struct identity_check *identity_check_new(struct postgres *postgres);
void identity_check_free(struct identity_check *check);

/* `page` has a stored message in the first column of each row. Call it within a transaction. */
MUST_USE bool identity_check_page(struct identity_check *check, const struct rows *page,
                                  enum identity_check_purpose purpose, struct error *error);
