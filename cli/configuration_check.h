/* What is wrong with a configuration, the rules' own demands included. */
#pragma once

#include "common/adapters/postgres/change.h"
#include "common/model/config/configuration.h"

/* Every map, and every other document on its own, as `config check` does. */
void configuration_check(const struct configuration *configuration, struct findings *findings);
/* Prints the errors of a map. A conflict if it is unusable, or has errors and is not forced. */
MUST_USE enum answer configuration_vet_map(const struct configuration *configuration,
                                           const struct document *map, bool is_forced,
                                           struct error *error);

/* One line for each error, on standard error. */
void findings_print_errors(const struct findings *findings);
