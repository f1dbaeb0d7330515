/* Finds the transfer that a status reports on, among transfers that the caller has offered. */
#pragma once

#include "common/base/map.h"
#include "common/store/store.h"

/* Zeroed, it has no transfers. */
struct join_index {
    struct map by_key;
};

struct payments {
    ARRAY(const struct payment *) list;
};

/* What a transfer is found by, or what a status looks for. */
struct join_keys join_keys_of(const struct message *message);

/* A group status, or one that names only the original message. */
bool join_is_to_whole_message(const struct message *status);

/* The transfer and the index's part of `arena` must last until the index is cleared. */
void join_index_add(struct join_index *index, const struct payment *transfer, struct arena *arena);

/* Refills `transfers` with one or none, or all of a message for a group status. */
void join_index_find(const struct join_index *index, const struct payment *status,
                     struct payments *transfers);
