/* Turns a sorted batch into the rows to store. No I/O. */
#pragma once

#include "common/formats/wire/wire.h"
#include "workers/ingest/classify.h"

/* Zeroed, it is ready for a batch. */
struct filing {
    struct admission_rows rows;
    struct map stored_holdings;   /* some that are known to be stored, which spares writing them */
    struct moment latest_holding; /* none of those began after this */
};

/* Replaces `rows`. Gives each new payment its document's place, and encodes all that travel on. */
void filing_prepare(struct filing *filing, struct sorting *sorting, struct wire *wire,
                    struct arena *arena);

/* Call once the rows are stored. */
void filing_confirm(struct filing *filing);

void filing_fini(struct filing *filing);
