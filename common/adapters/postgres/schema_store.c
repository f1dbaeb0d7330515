#include "common/adapters/postgres/schema_store.h"

static void add_key(struct sql *sql, struct schema_key key)
{
    sql_put_text(sql_value(sql, SQL_TEXT),
                 key.is_registry_id ? TEXT("registry") : TEXT("fingerprint"));
    sql_put_integer(sql_value(sql, SQL_INTEGER), (int64_t)key.value);
}

bool schema_store_put(struct postgres *postgres, struct schema_key key, const struct schema *schema,
                      struct error *error)
{
    struct sql sql = {0};
    add_key(&sql, key);
    sql_put_text(sql_value(&sql, SQL_TEXT), schema_definition(schema));
    return postgres_run(postgres,
                        "INSERT INTO avro_schemas (kind, key, definition) VALUES ($1, $2, $3)"
                        " ON CONFLICT (kind, key) DO UPDATE SET definition = $3"
                        " WHERE avro_schemas.definition <> $3",
                        &sql, error);
}

enum lookup schema_store_find(struct postgres *postgres, struct schema_key key,
                              struct schema **schema, struct error *error)
{
    struct sql sql = {0};
    add_key(&sql, key);
    struct rows *rows = postgres_query(
        postgres, "SELECT definition FROM avro_schemas WHERE kind = $1 AND key = $2", &sql, error);
    if (!rows)
        return LOOKUP_FAILED;
    *schema = rows_count(rows) > 0 ? schema_parse(rows_text(rows, 0, 0), error) : NULL;
    rows_free(rows);
    return *schema ? LOOKUP_FOUND : LOOKUP_UNKNOWN;
}

static enum lookup find(void *postgres, struct schema_key key, struct schema **schema,
                        struct error *error)
{
    return schema_store_find(postgres, key, schema, error);
}

struct schema_source schema_store_source(struct postgres *postgres)
{
    return (struct schema_source){find, postgres};
}
