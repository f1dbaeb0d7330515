/*
 * Where schemas are kept, so that any worker can read what any other wrote. The database has every
 * version by fingerprint, and every registry ID that was seen, which is how records stay readable
 * once the registry is no longer set. One thread at a time.
 */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/adapters/registry/registry_client.h"
#include "common/runtime/topics.h"

/*
 * Borrows `postgres` for lookups. They can come while rows are being streamed, so it must not be
 * the connection that streams them. It and the registry's URL may be NULL.
 */
struct schema_directory *schema_directory_new(struct postgres *postgres,
                                              const struct registry_options *registry);
void schema_directory_free(struct schema_directory *directory);

/* Stores this version's schemas, and registers those of these topics, using this connection. */
MUST_USE bool schema_directory_publish(struct schema_directory *directory,
                                       struct postgres *postgres, const char *const topics[TOPICS],
                                       struct error *error);

/* Once published: how a topic's records name their schema. */
struct schema_key schema_directory_key(const struct schema_directory *directory, enum topic topic);

struct schema_source schema_directory_source(struct schema_directory *directory);
