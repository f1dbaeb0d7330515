/*
 * Configuration and conditions from files, as the commands load and check them. A load that
 * fails leaves its result empty.
 */
#pragma once

#include "common/config/condition_file.h"
#include "common/config/configuration.h"

/* The active map of each tenant. */
struct bundles {
    ARRAY(struct text) list;
    struct arena arena;
};

/* Prints errors on standard error, and carries on wherever a result is defined. */
MUST_USE bool bundles_load(struct bundles *bundles, const char *folder, struct error *error);
void bundles_fini(struct bundles *bundles);

MUST_USE bool condition_documents_load(struct condition_documents *documents, const char *path,
                                       struct error *error);

/* Compiles a bundle and binds its rules, only for the findings. False if it is unusable. */
bool bundle_check(struct text bundle, struct findings *findings);
/* The same for a map. `named` is as for configuration_bundle(). */
bool configuration_check_map(const struct configuration *configuration, const struct document *map,
                             struct findings *findings, struct map *named);

/* One line for each error, on standard error. */
void findings_print_errors(const struct findings *findings);
