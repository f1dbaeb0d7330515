/*
 * Runs the rules on requests that are ready: gathers what they read, a batch at a time, then asks.
 */
#pragma once

#include "common/formats/wire/records.h"
#include "common/runtime/stage.h"
#include "rules/history/history.h"

/* A request that waits to be judged, with a copy of its encoded payment. */
struct request {
    int64_t offset;
    struct readiness readiness;
    struct moment moment;
    enum side side;
    bool reads_peers;
    bool partial_history;
    struct caveats caveats;
    struct id old_id; /* the payment's, if release 0.1.0 admitted it */
    size_t size;
    char payment[];
};

/* `owned` has an entry for each partition of rule-requests, and is borrowed. */
struct judge *judge_new(struct stage_context *context, const bool *owned, int32_t partition_count);
void judge_free(struct judge *judge);

/* Only for speed: these accounts are about to be recorded. */
void judge_prefetch(const struct judge *judge, const struct id *accounts, size_t count);

/* Call for every request as it is read, whether or not it is to be judged. */
void judge_record(struct judge *judge, const struct payment *payment, enum side side);

/* What this side of a routed payment will read. */
MUST_USE enum record_result judge_find_needs(struct judge *judge, const struct payment *payment,
                                             enum side side, struct history_needs *needs,
                                             struct error *error);

/* Sends a partial result for each request, oldest first. Call after every batch, even with none. */
MUST_USE bool judge_run(struct judge *judge, struct request **requests, size_t count,
                        struct error *error);

void judge_forget_plans(struct judge *judge);
