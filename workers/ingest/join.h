/*
 * Finds the transfer that a status reports on, among transfers that the caller has offered.
 *
 * The status's first reference that any transfer has decides which ones fit. Of those it takes the
 * one that agrees with most of its references; then the newest that is still open, which means that
 * it has no final status; then the newest. Transfers that came after the status rank below those
 * that came before it.
 */
#pragma once

#include "common/base/map.h"
#include "common/runtime/store.h"

enum {
    JOIN_REFERENCES = 5
};

/* Zeroed, it has no transfers. */
struct join_index {
    ARRAY(const struct payment *) transfers;
    /* Most statuses are found by their first reference, so each is indexed when it is asked for. */
    size_t indexed_counts[JOIN_REFERENCES];
    struct map by_key;
    struct map final_statuses; /* the first of each payment */
    struct arena links;
};

struct join {
    ARRAY(const struct payment *) transfers; /* none, one, or all of a message */
    bool is_tied;         /* the references leave several payments, so it mattered which are open */
    bool is_guess;        /* that, or the transfer contradicts one of the references */
    bool may_be_bettered; /* by an older transfer that fits, if there is one that was not offered */
    size_t fitting_count;
};

/* What a transfer is found by, or what a status looks for. */
struct join_keys join_keys_of(const struct message *message);

/* A group status, or one that names only the original message. */
bool join_is_to_whole_message(const struct message *status);

/* Both must last until the index is cleared. The status is one that is joined already. */
void join_index_add(struct join_index *index, const struct payment *transfer);
void join_index_add_final_status(struct join_index *index, const struct payment *status);

/* Refills `join`. */
void join_index_find(struct join_index *index, const struct payment *status, struct join *join);

/* A transfer of another message with the same UETR, accounts and amount; NULL if there is none. */
const struct payment *join_index_find_repeated(struct join_index *index,
                                               const struct payment *transfer);

void join_index_clear(struct join_index *index);
void join_index_fini(struct join_index *index);
