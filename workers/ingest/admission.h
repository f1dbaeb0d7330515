/*
 * Admits a batch of candidates in two round trips: looks them up, stores the new ones, and only
 * then announces them, so that whoever is told of a message can also find it in the store.
 *
 * While no copies come, it does not look for them: the store refuses a batch that holds one, and
 * that batch is then looked up in full.
 */
#pragma once

#include "common/runtime/stage.h"
#include "workers/ingest/candidate.h"

struct admitted {
    int64_t ready_ms; /* the latest time that an announced request waits for; 0 if none does */
    bool any_transfer;
    bool any_wait; /* a status has begun to wait */
};

/* The checkpoints' notes are each partition's last arrival. */
struct admission *admission_new(struct stage_context *context, struct checkpoints assigned,
                                int32_t source_count, int32_t request_partition_count);
void admission_free(struct admission *admission);

/* Adds to `admitted`, and notes on each candidate if it conflicts or must wait. */
MUST_USE bool admission_admit(struct admission *admission, struct candidates candidates,
                              struct admitted *admitted, struct error *error);

int64_t admission_last_arrival(const struct admission *admission, int32_t partition);
