#include "common/adapters/postgres/message_store.h"

#include "common/adapters/postgres/schema_store.h"
#include "common/formats/wire/wire.h"

struct visit {
    payment_visitor *visitor;
    void *context;
    struct error *error;
    bool ok;
    struct wire *wire;
    struct arena arena;
};

static void pass_payment(void *context, const struct rows *row)
{
    struct visit *visit = context;
    if (!visit->ok)
        return;
    struct payment payment;
    if (wire_read_payment(visit->wire, rows_text(row, 0, 0), &payment, &visit->arena, visit->error))
        visit->ok = visit->visitor(visit->context, &payment, visit->error);
    else
        visit->ok = FAIL_IN(visit->error, "a stored message");
    arena_reset(&visit->arena);
}

static bool stream(struct postgres *postgres, const char *statement, struct sql *parameters,
                   payment_visitor *visitor, void *context, struct error *error)
{
    /* A connection that streams can answer nothing else. This one opens only if it is asked. */
    struct postgres *schemas = postgres_new_like(postgres);
    struct visit visit = {visitor, context, error, .ok = true,
                          .wire = wire_new_with(schema_store_source(schemas))};
    bool ok = postgres_stream(postgres, statement, parameters, pass_payment, &visit, error);
    wire_free(visit.wire);
    postgres_free(schemas);
    arena_fini(&visit.arena);
    return ok && visit.ok;
}

bool message_store_visit(struct postgres *postgres, const struct message_range *range,
                         payment_visitor *visit, void *context, struct error *error)
{
    struct sql sql = {0};
    sql_put_time(sql_value(&sql, SQL_TIME), range->from_ms);
    sql_put_time(sql_value(&sql, SQL_TIME), range->until_ms);
    sql_put_text(sql_value(&sql, SQL_TEXT), range->tenant);
    return stream(postgres,
                  "SELECT record FROM messages"
                  " WHERE history_at >= $1 AND history_at < $2 AND $3 IN ('', tenant)"
                  " ORDER BY history_at, arrival, id",
                  &sql, visit, context, error);
}

bool message_store_visit_waiting(struct postgres *postgres, payment_visitor *visit, void *context,
                                 struct error *error)
{
    return stream(postgres, "SELECT record FROM waiting_statuses", NULL, visit, context, error);
}
