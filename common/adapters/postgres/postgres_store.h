/* The store in PostgreSQL. Each operation is one statement, over arrays. */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/runtime/store.h"

/* Borrows the connection. */
struct store *postgres_store_new(struct postgres *postgres);

/* Declares two parameters: the lowest and highest ID that a message with this MsgId can have. */
void sql_add_message_range(struct sql *sql, struct text tenant, struct text message_id);
