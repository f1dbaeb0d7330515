/*
 * Stored conditions. None is ever deleted: ending one adds a version. Each call is a change of its
 * own. An empty `tenant` stands for all.
 */
#pragma once

#include "common/adapters/postgres/change.h"
#include "common/model/config/condition_file.h"
#include "common/model/config/unapplied_blocks.h"

enum {
    TENANT_CONDITIONS_MAX = 100000 /* that are in force or still to come */
};

enum add_effect {
    ADD_STORED,
    ADD_KNOWN,
    ADD_KNOWN_AND_ENDED, /* it stays ended */
};

/* All or nothing. `effects` has a place for each document. A conflict past a tenant's limit. */
MUST_USE enum answer condition_store_add(struct postgres *postgres,
                                         const struct condition_documents *documents,
                                         int64_t now_ms, enum add_effect *effects,
                                         struct error *error);

/* Appends the latest version of each, oldest condition first. */
MUST_USE enum answer condition_store_list(struct postgres *postgres, struct text tenant,
                                          struct condition_documents *documents,
                                          struct error *error);

/* Appends the new version to `documents`. A conflict if the condition is over by `end_ms`. */
MUST_USE enum answer condition_store_end(struct postgres *postgres, struct text tenant,
                                         struct id id, int64_t end_ms,
                                         struct condition_documents *documents,
                                         struct error *error);

/* The latest version of each condition with that subject_key(), oldest condition first. */
typedef void stored_condition_visitor(void *context, const struct condition *condition,
                                      int64_t created_ms);
MUST_USE bool condition_store_visit(struct postgres *postgres, struct text key,
                                    stored_condition_visitor *visit, void *context,
                                    struct error *error);

/* Appends the newest of a tenant's conditions, on accounts or on entities, that are not over. */
MUST_USE bool condition_store_current(struct postgres *postgres, struct text tenant,
                                      bool on_accounts, int64_t now_ms, size_t limit,
                                      struct condition_documents *documents, struct error *error);

/* Adds the blocks that are in force or still to come, with their tenants' active maps. */
MUST_USE bool condition_store_find_unapplied(struct postgres *postgres, struct text tenant,
                                             int64_t now_ms, struct unapplied_blocks *unapplied,
                                             struct error *error);
