#include "common/adapters/postgres/redrive_store.h"

bool redrive_store_has(struct postgres *postgres, struct id digest, bool *is_known,
                       struct error *error)
{
    struct sql sql = {0};
    sql_put_id(sql_value(&sql, SQL_ID), digest);
    struct rows *rows =
        postgres_query(postgres, "SELECT FROM redrives WHERE digest = $1", &sql, error);
    if (!rows)
        return false;
    *is_known = rows_count(rows) > 0;
    rows_free(rows);
    return true;
}

bool redrive_store_add(struct postgres *postgres, const struct id *digests, size_t count,
                       struct error *error)
{
    struct sql sql = {0};
    sql_add_ids(&sql, digests, count);
    return postgres_run(postgres,
                        "INSERT INTO redrives (digest) SELECT unnest($1) ON CONFLICT DO NOTHING",
                        &sql, error);
}
