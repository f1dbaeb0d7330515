#include "common/adapters/postgres/overview.h"

#include "common/model/payment/arrival.h"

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
        "WITH recent AS ("
        " SELECT all_caveats(caveats, incomplete, partial_history) AS caveats FROM evaluations"
        " WHERE decided_at >= $1 ORDER BY decided_at DESC LIMIT $2)"
        " SELECT (SELECT count(*) FROM waiting_statuses), total, name, count"
        " FROM (SELECT count(*) AS total FROM recent) AS whole LEFT JOIN ("
        "  SELECT name, count(*) FROM recent, unnest(caveats) AS name WHERE caveats <> '{}'"
        "  GROUP BY name) AS counted ON true",
        &sql, error);
    if (!rows)
        return false;
    overview->waiting_statuses = rows_integer(rows, 0, 0);
    overview->evaluations = rows_integer(rows, 0, 1);
    for (size_t row = 0; row < rows_count(rows); row++)
        overview->caveats[caveat_of_name(rows_text(rows, row, 2))] += rows_integer(rows, row, 3);
    rows_free(rows);
    return true;
}

static struct unjudged_count *count_named(struct overview *overview, struct text name)
{
    for (enum unjudged cause = 0; cause < UNJUDGED_COUNT; cause++) {
        if (text_is(name, unjudged_name(cause)))
            return &overview->unjudged[cause];
    }
    return &overview->unjudged_caveats[caveat_of_name(name)];
}

static bool read_unjudged(struct postgres *postgres, int64_t since_ms, struct overview *overview,
                          struct arena *arena, struct error *error)
{
    struct sql sql = {0};
    sql_put_integer(sql_value(&sql, SQL_INTEGER), arrival_first(since_ms, 0));
    sql_put_integer(sql_value(&sql, SQL_INTEGER), OVERVIEW_UNJUDGED_MAX);
    sql_put_text(sql_value(&sql, SQL_TEXT), text_of(unjudged_name(UNJUDGED_WITHOUT_STATUS)));
    struct rows *rows = postgres_query(
        postgres,
        "SELECT name, count(*), min(tenant) FROM ("
        " SELECT arrival, tenant, unjudged FROM messages"
        " WHERE unjudged IS NOT NULL AND arrival >= $1 ORDER BY arrival DESC LIMIT $2"
        ") AS recent, unnest(unjudged) AS name WHERE name <> $3"
        " OR (SELECT true FROM messages WHERE transfer_arrival = recent.arrival LIMIT 1) IS NULL"
        " GROUP BY name",
        &sql, error);
    if (!rows)
        return false;
    for (size_t row = 0; row < rows_count(rows); row++) {
        struct unjudged_count *count = count_named(overview, rows_text(rows, row, 0));
        count->messages += rows_integer(rows, row, 1);
        count->tenant = arena_copy(arena, rows_text(rows, row, 2));
    }
    rows_free(rows);
    return true;
}

bool overview_read(struct postgres *postgres, int64_t since_ms, struct overview *overview,
                   struct arena *arena, struct error *error)
{
    return read_maps(postgres, overview, arena, error) &&
           read_counts(postgres, since_ms, overview, error) &&
           read_unjudged(postgres, since_ms, overview, arena, error) &&
           identity_move_read_remainder(postgres, &overview->remainder, error) &&
           retention_read(postgres, overview->pruned_before_ms, error);
}
