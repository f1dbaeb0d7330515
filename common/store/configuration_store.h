/*
 * Stored documents, and which map is active. What writes must run between change_begin() and
 * change_end(), so that a caller can make several steps all or nothing.
 */
#pragma once

#include "common/config/configuration.h"
#include "common/store/change.h"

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
