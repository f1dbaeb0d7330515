/* The time zone of an ingress record: the one that its header names, else the worker's own. */
#pragma once

#include "common/base/map.h"
#include "common/runtime/stage.h"

/* Zeroed, it has loaded none. */
struct zones {
    struct map by_name;
    struct arena arena;
};

/* The zone lasts until the next call, and is NULL for UTC. False if the header names no zone. */
MUST_USE bool zones_find(struct zones *zones, const struct record *record,
                         const struct reading_options *options, const struct time_zone **zone,
                         struct error *error);
void zones_fini(struct zones *zones);

/* For a record that is made again from a message: the header by which it reads as it did. */
struct text zone_header_of(const struct message *message, const struct reading_options *options,
                           struct arena *arena);
