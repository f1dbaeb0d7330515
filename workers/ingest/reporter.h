/*
 * Tells every rules worker how far this worker's sources are forwarded. It reports when a request
 * is waiting on it, its own or another worker's, and otherwise only as a heartbeat. While payments
 * flow, each batch carries a report, which then costs no requests of its own.
 *
 * While statuses wait here, their transfers may be on any source. So it then reports no more than
 * all sources had stored when it last looked for those transfers.
 */
#pragma once

#include "workers/ingest/admission.h"
#include "workers/ingest/sources.h"

enum {
    FETCH_INTERVAL_MS = 12
};

struct ingest_step {
    int64_t started_ms; /* on the steady clock */
    bool has_records;
    struct admitted admitted;
};

/* Borrows all three. */
struct reporter *reporter_new(struct stage_context *context, struct sources *sources,
                              struct admission *admission, int32_t request_partition_count);
void reporter_free(struct reporter *reporter);

/* Call after every batch, empty or not. May reset the context's arena. */
MUST_USE bool reporter_step(struct reporter *reporter, struct ingest_step step,
                            struct error *error);

int64_t reporter_idle_ms(const struct reporter *reporter);
