/*
 * The schemas that records can name: those compiled in, which are the current and the released
 * ones, and whatever a source has. One thread at a time.
 */
#pragma once

#include "common/base/embedded.h"
#include "common/formats/avro/frame.h"
#include "common/formats/avro/schema.h"

enum lookup {
    LOOKUP_FOUND,
    LOOKUP_UNKNOWN, /* there is no such schema, or none that can be used */
    LOOKUP_FAILED,  /* there is no answer now */
};

/* Zeroed, it has nothing. */
struct schema_source {
    /* What it finds is the caller's to free. */
    enum lookup (*find)(void *context, struct schema_key key, struct schema **schema,
                        struct error *error);
    void *context;
};

struct catalog *catalog_new(struct schema_source source);
void catalog_free(struct catalog *catalog);

/* The schema lasts until the next call. */
MUST_USE enum lookup catalog_find(struct catalog *catalog, struct schema_key key,
                                  const struct schema **schema, struct error *error);

/* This version's schemas/<name>.avsc, for the caller to free. */
struct schema *catalog_current(const char *name);

bool catalog_is_schema(const struct embedded_file *file);
