/* Scores whatever typologies a payment's partial results complete. */
#pragma once

#include "common/formats/wire/records.h"
#include "common/runtime/outbox.h"

/* A partial result, decoded and checked against its plan. */
struct side_results {
    struct partial_result partial;
    struct payment payment;
    const struct plan *plan;
    const struct route *route;
};

/* The result points into `bytes` and the context's arena. */
MUST_USE enum record_result scorer_read(struct stage_context *context, struct text bytes,
                                        struct side_results *side, struct error *error);

/* With one side in: adds the interdictions that need no more. */
void scorer_begin(struct stage_context *context, const struct side_results *first,
                  struct outbox *interdictions);

/* With both: adds the remaining interdictions, and sends the results on. */
MUST_USE bool scorer_complete(struct stage_context *context, const struct side_results *first,
                              const struct side_results *second, struct outbox *interdictions,
                              struct error *error);

/* At the deadline: sends the results on, with .err for the other side's rules. */
MUST_USE bool scorer_give_up(struct stage_context *context, const struct side_results *first,
                             struct error *error);
