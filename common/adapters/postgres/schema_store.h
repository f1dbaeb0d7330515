/* Avro schemas in the database, by fingerprint or by the ID that a registry gave them. */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/formats/wire/catalog.h"

MUST_USE bool schema_store_put(struct postgres *postgres, struct schema_key key,
                               const struct schema *schema, struct error *error);

/* What it finds is the caller's to free. */
MUST_USE enum lookup schema_store_find(struct postgres *postgres, struct schema_key key,
                                       struct schema **schema, struct error *error);

/*
 * Has every schema that Doria itself has written. Borrows the connection, which must not be one
 * that streams rows, since a lookup can come in the middle of them.
 */
struct schema_source schema_store_source(struct postgres *postgres);
