/*
 * One connection to PostgreSQL, inside one namespace's schema. It connects on first use and again
 * after a failure. Statements are prepared once. One thread at a time.
 */
#pragma once

#include "common/adapters/postgres/sql.h"
#include "common/base/logger.h"

#include <stdatomic.h>

struct postgres_options {
    const char *url;
    const char *password; /* NULL unless it is kept apart from the URL */
    const char *schema;
    const struct logger *logger;
    /*
     * For a worker: a statement outside a transaction is repeated through any outage, until this
     * is set, so it must be safe to repeat. With NULL, statements fail at once.
     */
    const atomic_bool *stop;
    atomic_bool *is_away; /* if not NULL, set while an outage is being waited out */
};

enum postgres_failure {
    POSTGRES_UNAVAILABLE,
    POSTGRES_DUPLICATE_KEY,
    POSTGRES_NO_SUCH_TABLE,
    POSTGRES_REFUSED, /* anything else that the server would refuse again */
};

struct rows;

/* The options' strings are borrowed. */
struct postgres *postgres_new(const struct postgres_options *options);
/* Another connection with the same options. */
struct postgres *postgres_new_like(const struct postgres *postgres);
void postgres_free(struct postgres *postgres);

/* `parameters` may be NULL, and is finished here whatever the outcome. NULL on failure. */
MUST_USE struct rows *postgres_query(struct postgres *postgres, const char *statement,
                                     struct sql *parameters, struct error *error);
/* The same, for a statement whose rows are not wanted. */
MUST_USE bool postgres_run(struct postgres *postgres, const char *statement, struct sql *parameters,
                           struct error *error);
/*
 * The same, for a result that may not fit in memory: each row is visited as row 0 of its own.
 * If the statement is repeated, so are its rows.
 */
typedef void row_visitor(void *context, const struct rows *row);
MUST_USE bool postgres_stream(struct postgres *postgres, const char *statement,
                              struct sql *parameters, row_visitor *visit, void *context,
                              struct error *error);
/* Several statements without parameters. */
MUST_USE bool postgres_run_script(struct postgres *postgres, const char *script,
                                  struct error *error);

MUST_USE bool postgres_begin(struct postgres *postgres, struct error *error);
/* Commits if `ok`; else rolls back, leaves `error` alone and returns false. */
MUST_USE bool postgres_end(struct postgres *postgres, bool ok, struct error *error);

/* Of the last call that failed. */
enum postgres_failure postgres_failure(const struct postgres *postgres);
bool postgres_is_connected(const struct postgres *postgres);
const char *postgres_schema(const struct postgres *postgres);

/* Texts live until rows_free(). NULL reads as empty, zero or false. */
size_t rows_count(const struct rows *rows);
bool rows_is_null(const struct rows *rows, size_t row, int column);
struct text rows_text(const struct rows *rows, size_t row, int column); /* text or bytea */
int64_t rows_integer(const struct rows *rows, size_t row, int column);  /* any width, or boolean */
int64_t rows_time_ms(const struct rows *rows, size_t row, int column);
struct id rows_id(const struct rows *rows, size_t row, int column);
void rows_free(struct rows *rows);
