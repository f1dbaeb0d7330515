/* The database schema, from the numbered scripts in schemas/sql. */
#pragma once

#include "common/adapters/postgres/postgres.h"

/* The number of the last script that this build has. */
int64_t migrations_latest(void);

/* Creates the schema and applies what is missing, in one transaction. Safe to run at once. */
MUST_USE bool migrations_apply(struct postgres *postgres, int64_t *applied, struct error *error);

/* Fails, saying what to do, unless the schema is the one that this build knows, moves included. */
MUST_USE bool migrations_check(struct postgres *postgres, struct error *error);
