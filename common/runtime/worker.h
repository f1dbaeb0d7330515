/*
 * The loop that every role shares: poll, step, flush, commit. Outputs are acknowledged before the
 * offsets that caused them are committed, so a crash anywhere repeats work and loses none.
 */
#pragma once

#include "common/runtime/stage.h"

#include <stdatomic.h>

/* Borrows what `context` points to, and fills in its own part of a copy. */
struct worker *worker_new(const struct stage_type *type, const struct stage_context *context);
void worker_free(struct worker *worker);

/* One turn, waiting up to `wait_ms` for records. After a failure it is ready to start over. */
MUST_USE bool worker_turn(struct worker *worker, int64_t wait_ms, struct error *error);

/* Commits what is done, before leaving. */
MUST_USE bool worker_finish(struct worker *worker, struct error *error);

/* Told of each turn: when it ended on the steady clock, and whether the group was ever joined. */
typedef void turn_observer(void *context, int64_t now_ms, bool has_joined);

/* Turns in real time until `stop` is set, through any failure, then finishes. */
void worker_run(struct worker *worker, const atomic_bool *stop, turn_observer *observe,
                void *observer_context);
