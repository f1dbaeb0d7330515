#include "common/adapters/postgres/message_lookup.h"

#include "common/adapters/postgres/schema_store.h"
#include "common/formats/wire/wire.h"

bool message_lookup_knows(struct postgres *postgres, const struct id *ids, size_t count,
                          bool *is_known, struct error *error)
{
    struct sql sql = {0};
    sql_add_ids(&sql, ids, count);
    struct rows *rows =
        postgres_query(postgres,
                       "SELECT EXISTS (SELECT FROM holdings WHERE entity = ANY ($1))"
                       " OR EXISTS (SELECT FROM messages WHERE debtor = ANY ($1))"
                       " OR EXISTS (SELECT FROM messages WHERE creditor = ANY ($1))",
                       &sql, error);
    if (!rows)
        return false;
    *is_known = rows_integer(rows, 0, 0);
    rows_free(rows);
    return true;
}

static bool read_entry(struct history_entry *entry, const struct rows *rows, size_t row,
                       struct wire *wire, struct arena *arena, struct error *error)
{
    entry->side = rows_integer(rows, row, 1) ? SIDE_CREDITOR : SIDE_DEBTOR;
    for (enum decision decision = 0; (int)decision < DECISIONS; decision++) {
        if (text_is(rows_text(rows, row, 2), decision_name(decision))) {
            entry->is_evaluated = true;
            entry->decision = decision;
        }
    }
    return wire_read_payment(wire, arena_copy(arena, rows_text(rows, row, 0)), &entry->payment,
                             arena, error);
}

bool message_lookup_history(struct postgres *postgres, const struct history_search *search,
                            struct history_entries *entries, struct arena *arena,
                            struct error *error)
{
    static const char statement[] =
        "SELECT record, received, (SELECT decision FROM evaluations WHERE id = found.id)"
        " FROM (SELECT DISTINCT unnest($1) AS account) AS wanted, LATERAL ("
        "  (SELECT false AS received, id, history_at, arrival, record FROM messages"
        "   WHERE debtor = account AND history_at < $2 ORDER BY history_at DESC LIMIT $3)"
        "  UNION ALL"
        "  (SELECT true, id, history_at, arrival, record FROM messages"
        "   WHERE creditor = account AND history_at < $2 ORDER BY history_at DESC LIMIT $3)"
        " ) AS found ORDER BY history_at DESC, arrival DESC LIMIT $3";

    struct sql sql = {0};
    sql_add_ids(&sql, search->accounts, search->account_count);
    sql_put_time(sql_value(&sql, SQL_TIME), search->before_ms);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), (int64_t)search->limit);
    struct rows *rows = postgres_query(postgres, statement, &sql, error);
    if (!rows)
        return false;
    entries->count = rows_count(rows);
    entries->items = ARENA_ARRAY(arena, struct history_entry, entries->count);
    struct wire *wire = wire_new_with(schema_store_source(postgres));
    bool ok = true;
    for (size_t row = 0; ok && row < entries->count; row++)
        ok = read_entry(&entries->items[row], rows, row, wire, arena, error);
    wire_free(wire);
    rows_free(rows);
    return ok;
}
