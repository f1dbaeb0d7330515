/*
 * Tells every rules worker how far this worker's sources are forwarded. It reports when a request
 * is waiting on it, its own or another worker's, and otherwise only as a heartbeat.
 *
 * While statuses wait here, their transfers may be on any source. So it then reports no more than
 * all sources had stored when it last looked for those transfers.
 */
#pragma once

#include "workers/ingest/admission.h"
#include "workers/ingest/sources.h"

/* Borrows all three. */
struct reporter *reporter_new(struct stage_context *context, struct sources *sources,
                              struct admission *admission, int32_t lane_count);
void reporter_free(struct reporter *reporter);

/*
 * Call when a batch is read, before it is admitted. If a report is owed, it will go out with the
 * batch. By then more will have come, so now is when a survey can find the sources read to the end.
 */
void reporter_prepare(struct reporter *reporter, size_t record_count);

/* Call after every batch, empty or not. May reset the context's arena. */
MUST_USE bool reporter_step(struct reporter *reporter, struct admitted admitted,
                            struct error *error);

int64_t reporter_idle_ms(const struct reporter *reporter);
