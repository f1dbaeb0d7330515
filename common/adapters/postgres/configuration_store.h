/*
 * Stored documents, and which map is active. What writes must run between change_begin() and
 * change_end(), so that a caller can make several steps all or nothing.
 */
#pragma once

#include "common/adapters/postgres/change.h"
#include "common/model/config/configuration.h"

enum put_effect {
    PUT_ADDED,
    PUT_UNCHANGED,
    PUT_REPLACED,
};

/* Adds the documents of a tenant, or of all if it is empty, except keys that are there already. */
MUST_USE enum answer configuration_store_read(struct postgres *postgres, struct text tenant,
                                              struct configuration *configuration,
                                              struct error *error);

/* A conflict if the key has other content, unless `may_overwrite`. Plans keep what they had. */
MUST_USE enum answer configuration_store_put(struct postgres *postgres,
                                             const struct document *document, bool may_overwrite,
                                             enum put_effect *effect, struct error *error);

/*
 * Has a stored map, with the documents stored now, judge its tenant's payments. A conflict if the
 * map is unusable. `is_changed` is false if that very plan was active already.
 */
MUST_USE enum answer configuration_store_activate(struct postgres *postgres,
                                                  const struct document_key *map, bool *is_changed,
                                                  struct error *error);
/* Leaves the tenant without an active map, if it is this one. */
MUST_USE enum answer configuration_store_deactivate(struct postgres *postgres,
                                                    const struct document_key *map,
                                                    struct error *error);

/* One of its tenant's `stored` documents. A conflict if it is active, or a stored map names it. */
MUST_USE enum answer configuration_store_delete(struct postgres *postgres,
                                                const struct configuration *stored,
                                                const struct document *document,
                                                struct error *error);
