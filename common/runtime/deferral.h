/*
 * Bounded memory for a stage whose waiting records are released by later records of the same
 * partition, so that it cannot just stop reading. When it is full it reads on but keeps nothing
 * new; when it has room again, it goes back to the first record that it passed over.
 */
#pragma once

#include "common/runtime/log.h"

/* One per partition. Zeroed, nothing is deferred. */
struct deferral {
    enum deferral_state {
        DEFERRAL_NONE,
        DEFERRAL_READING_ON,
        DEFERRAL_GOING_BACK,
    } state;
    struct origin first;
};

/* Call for every record read. */
void deferral_see(struct deferral *deferral);

/* Whether to keep this record now. If not, it will be read again. */
bool deferral_admits(struct deferral *deferral, struct origin origin, bool has_room);

/* Call between batches, when there is room. */
MUST_USE bool deferral_go_back(struct deferral *deferral, struct log *log, struct error *error);

void deferral_hold_back(const struct deferral *deferral, struct checkpoint *checkpoint);
