/* Turns a classified batch into the rows to store. No I/O. */
#pragma once

#include "common/formats/wire/wire.h"
#include "workers/ingest/classify.h"

/* Zeroed, it is ready for a batch. */
struct row_builder {
    struct admission_rows rows;
    /* Some that are known to be stored, which spares writing them. */
    struct map stored_party_accounts;
    struct moment latest_party_account; /* none of those began after this */
};

/* Replaces `rows`. Gives each new payment its document's place, and encodes all that travel on. */
void row_builder_prepare(struct row_builder *builder, struct classifier *classifier,
                         struct wire *wire, struct arena *arena);

/* Call once the rows are stored. */
void row_builder_confirm(struct row_builder *builder);

void row_builder_fini(struct row_builder *builder);
