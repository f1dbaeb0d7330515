/* The store in PostgreSQL. Each operation is one statement, over arrays. */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/runtime/store.h"

/* Ends an `INSERT INTO holdings AS held`. */
#define KEEP_EARLIEST_HOLDING                                                   \
    " ON CONFLICT (entity, account) DO UPDATE"                                  \
    " SET first_at = excluded.first_at, first_arrival = excluded.first_arrival" \
    " WHERE (excluded.first_at, excluded.first_arrival) < (held.first_at, held.first_arrival)"

/* Borrows the connection. */
struct store *postgres_store_new(struct postgres *postgres);

/* Declares two parameters: the lowest and highest ID that a message with this MsgId can have. */
void sql_add_message_range(struct sql *sql, struct text tenant, struct text message_id);
