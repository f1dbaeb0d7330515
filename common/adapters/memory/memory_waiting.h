/* The memory store's waiting statuses, in order of place. Zero is an empty list. */
#pragma once

#include "common/runtime/store.h"

struct waiting_entry {
    struct waiting_place place;
    int64_t arrival;
    struct join_keys keys;
    struct text record;
};

struct memory_waiting {
    ARRAY(struct waiting_entry) list;
};

int waiting_place_compare(struct waiting_place a, struct waiting_place b);

/* The new entry, with only its place set. NULL if that place is taken. */
struct waiting_entry *memory_waiting_add(struct memory_waiting *waiting,
                                         struct waiting_place place);
/* Does nothing if the place is empty. */
void memory_waiting_remove(struct memory_waiting *waiting, struct waiting_place place);
