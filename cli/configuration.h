/*
 * Configuration and conditions, as the commands load them. A load that
 * fails leaves its result empty.
 */
#pragma once

#include "cli/command.h"
#include "common/adapters/postgres/change.h"
#include "common/model/config/condition_file.h"
#include "common/model/config/configuration.h"

extern const struct option tenant_filter_options[];

/* Prints errors on standard error, and carries on wherever a result is defined. */
MUST_USE bool bundles_load(struct bundles *bundles, const char *folder, struct error *error);

/* Those that name no tenant are `tenant`'s, or if that is empty the default one's. */
MUST_USE bool condition_documents_load(struct condition_documents *documents, const char *path,
                                       struct text tenant, struct error *error);

/* The same, telling a file that cannot be read from one that is wrong. */
MUST_USE enum exit_status condition_documents_read(struct condition_documents *documents,
                                                   const char *path, struct text tenant,
                                                   struct error *error);

/* These warn on standard error of blocks that a map does not apply. */
MUST_USE bool warn_of_unapplied_blocks(const struct bundles *bundles, const char *folder,
                                       const struct condition_documents *conditions,
                                       struct error *error);
/* What it follows has been done, so a failure to look is only one more warning. */
void warn_of_unapplied_stored_blocks(struct postgres *postgres, struct text tenant);

/* What is stored, for the tenant in --tenant or for all. */
MUST_USE bool configuration_fetch(struct configuration *stored, const struct arguments *arguments,
                                  struct error *error);

enum exit_status exit_status_of(enum answer answer);
/* The value of --tenant; empty if there is none. */
MUST_USE bool arguments_tenant(const struct arguments *arguments, struct text *tenant,
                               struct error *error);
