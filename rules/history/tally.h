/*
 * How many payments of a sliding run belong to each group, such as a counterparty. Moving the run
 * costs the positions that enter or leave it. A zeroed tally is empty.
 */
#pragma once

#include "common/base/array.h"
#include "common/base/map.h"

struct tally_group {
    struct id key;
    uint32_t count;
    uint32_t sample; /* the source's note on a payment that was in the group */
};

struct tally {
    struct map groups;                      /* of struct tally_group, none with a count of 0 */
    ARRAY(struct tally_group *) counted_in; /* by position; NULL where nothing is counted */
    ARRAY(uint32_t) forgotten;              /* positions in the run to look at again */
    uint32_t begin;
    uint32_t end;
};

struct tally_source {
    /* The group of the payment at a position, or the zero ID for none. */
    struct id (*classify)(const void *context, uint32_t position, uint32_t *sample);
    const void *context;
};

/* Brings `groups` up to date for positions [begin, end). */
void tally_move(struct tally *tally, struct tally_source source, uint32_t begin, uint32_t end);
void tally_forget(struct tally *tally, uint32_t position);
void tally_forget_from(struct tally *tally, uint32_t position);
size_t tally_bytes(const struct tally *tally);
void tally_fini(struct tally *tally);
