/*
 * The benchmark's payments: a full-size pacs.008 and its pacs.002, with random IDs, between
 * accounts drawn uniformly. Each is a function of the seed and its index, so any part of a run can
 * be made again. Dates rise by a millisecond per message, which leaves no ties.
 */
#pragma once

#include "common/base/buffer.h"
#include "common/base/id.h"

struct payment_plan {
    uint64_t seed;
    int64_t accounts;
    int64_t hot_percent; /* of the payments go to one account */
};

/* Zeroed, it is ready to be filled, again and again. */
struct made_payment {
    int64_t debtor;
    int64_t creditor;
    char end_to_end_id[ID_STRING_SIZE];
    struct buffer transfer;
    struct buffer status;
};

void payment_make(struct made_payment *made, const struct payment_plan *plan, int64_t index);
void payment_fini(struct made_payment *made);

/* From either message's date. */
int64_t payment_index_of(int64_t time_ms);
