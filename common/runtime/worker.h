/*
 * The loop that every role shares: poll, step, flush, commit. Outputs are acknowledged before the
 * offsets that caused them are committed, so a crash anywhere repeats work and loses none.
 */
#pragma once

#include "common/adapters/http/health.h"
#include "common/runtime/stage.h"

/* Borrows what `context` points to, and fills in its own part of a copy. */
struct worker *worker_new(const struct stage_type *type, const struct stage_context *context);
void worker_free(struct worker *worker);

/* One turn, waiting up to `wait_ms` for records. After a failure it is ready to start over. */
MUST_USE bool worker_turn(struct worker *worker, int64_t wait_ms, struct error *error);

/* Commits what is done, before leaving. */
MUST_USE bool worker_finish(struct worker *worker, struct error *error);

/* Turns in real time until `stop` is set, through any failure, then finishes. */
void worker_run(struct worker *worker, const atomic_bool *stop, struct health *health);
