/* The settings that several commands share, each a flag and a DORIA_* variable. */
#pragma once

#include "cli/options.h"
#include "common/store/postgres.h"

extern const struct option namespace_settings[];
extern const struct option database_settings[];
extern const struct option format_options[]; /* --format table|json */

/* These need the namespace and database tables. */
MUST_USE bool settings_database(const struct arguments *arguments, struct postgres_options *options,
                                struct error *error);
/* A connection that fails rather than waits, to a schema that is up to date; else NULL. */
struct postgres *settings_connect(const struct arguments *arguments, struct error *error);
