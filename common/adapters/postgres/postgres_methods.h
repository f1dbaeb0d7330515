/* The parts of postgres_store.h, by subject. Each function is the store method of its name. */
#pragma once

#include "common/adapters/postgres/postgres_store.h"

#define POSTGRES_METHOD(name) __typeof__(*((struct store_methods *)NULL)->name) postgres_##name

struct postgres *postgres_of(struct store *store);

/* postgres_admission.c */
POSTGRES_METHOD(find_messages);
POSTGRES_METHOD(admit);
POSTGRES_METHOD(find_waiting);
POSTGRES_METHOD(remove_waiting);
POSTGRES_METHOD(exchange_progress);
POSTGRES_METHOD(find_blocks);

/* postgres_evaluations.c */
POSTGRES_METHOD(find_evaluated);
POSTGRES_METHOD(add_evaluations);

/* Their names with commas between, for string_to_array(), as SQL has no ragged arrays. */
void sql_put_caveats(struct sql_parameter *parameter, struct caveats caveats);
/* The same for the column `unjudged`, which is NULL for most messages. */
void sql_put_unjudged(struct sql_parameter *parameter, const struct payment *payment);
