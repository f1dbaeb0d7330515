/* Which records have been redriven, by a digest of their content. */
#pragma once

#include "common/adapters/postgres/postgres.h"

MUST_USE bool redrive_store_has(struct postgres *postgres, struct id digest, bool *is_known,
                                struct error *error);
MUST_USE bool redrive_store_add(struct postgres *postgres, const struct id *digests, size_t count,
                                struct error *error);
