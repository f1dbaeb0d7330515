/* Finds the transfer that a status reports on, among transfers that the caller has offered. */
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
    struct arena links;
};

struct payments {
    ARRAY(const struct payment *) list;
};

/* What a transfer is found by, or what a status looks for. */
struct join_keys join_keys_of(const struct message *message);

/* A group status, or one that names only the original message. */
bool join_is_to_whole_message(const struct message *status);

/* The transfer must last until the index is cleared. */
void join_index_add(struct join_index *index, const struct payment *transfer);

/* Refills `transfers` with one or none, or all of a message for a group status. */
void join_index_find(struct join_index *index, const struct payment *status,
                     struct payments *transfers);

void join_index_clear(struct join_index *index);
void join_index_fini(struct join_index *index);
