#include "common/adapters/postgres/overview.h"

static bool read_maps(struct postgres *postgres, struct overview *overview, struct arena *arena,
                      struct error *error)
{
    struct rows *rows = postgres_query(postgres,
                                       "SELECT a.tenant, cfg, bundle, activated_at"
                                       " FROM active_maps AS a JOIN plans ON id = plan_id"
                                       " ORDER BY a.tenant",
                                       NULL, error);
    if (!rows)
        return false;
    overview->map_count = rows_count(rows);
    overview->maps = ARENA_ARRAY(arena, struct active_map, overview->map_count);
    for (size_t row = 0; row < overview->map_count; row++) {
        overview->maps[row] = (struct active_map){
            arena_copy(arena, rows_text(rows, row, 0)), arena_copy(arena, rows_text(rows, row, 1)),
            arena_copy(arena, rows_text(rows, row, 2)), rows_time_ms(rows, row, 3)};
    }
    rows_free(rows);
    return true;
}

static bool read_counts(struct postgres *postgres, int64_t since_ms, struct overview *overview,
                        struct error *error)
{
    struct sql sql = {0};
    sql_put_time(sql_value(&sql, SQL_TIME), since_ms);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), OVERVIEW_EVALUATIONS_MAX);
    struct rows *rows = postgres_query(
        postgres,
        "SELECT (SELECT count(*) FROM waiting_statuses), count(*),"
        " count(*) FILTER (WHERE incomplete), count(*) FILTER (WHERE partial_history)"
        " FROM (SELECT incomplete, partial_history FROM evaluations WHERE decided_at >= $1"
        "  ORDER BY decided_at DESC LIMIT $2) AS recent",
        &sql, error);
    if (!rows)
        return false;
    overview->waiting_statuses = rows_integer(rows, 0, 0);
    overview->evaluations = rows_integer(rows, 0, 1);
    overview->incomplete = rows_integer(rows, 0, 2);
    overview->partial_history = rows_integer(rows, 0, 3);
    rows_free(rows);
    return true;
}

bool overview_read(struct postgres *postgres, int64_t since_ms, struct overview *overview,
                   struct arena *arena, struct error *error)
{
    return read_maps(postgres, overview, arena, error) &&
           read_counts(postgres, since_ms, overview, error) &&
           retention_read(postgres, overview->pruned_before_ms, error);
}
