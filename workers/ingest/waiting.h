/*
 * Statuses that came before their transfers wait in the store, so any number can, through a crash.
 */
#pragma once

#include "workers/ingest/admission.h"

/*
 * Admits those of the report's sources whose transfers have come, and gives up on those that
 * arrived before `expired_ms`. `admitted->any_wait` says whether any may still be waiting.
 * Resets the context's arena between pages.
 */
MUST_USE bool waiting_sweep(struct admission *admission, struct stage_context *context,
                            const struct progress_report *own, int64_t expired_ms,
                            struct admitted *admitted, struct error *error);
