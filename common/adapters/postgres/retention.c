#include "common/adapters/postgres/retention.h"

#include "common/adapters/postgres/message_store.h"
#include "common/base/timestamp.h"
#include "common/model/payment/arrival.h"

#define FETCH_BATCH "FETCH 1000 FROM doomed"

/* A held cursor scans once, and keeps no snapshot open while the batches run. */
#define LIST(table, condition) \
    "DECLARE doomed NO SCROLL CURSOR WITH HOLD FOR SELECT id FROM " table " WHERE " condition

#define REMOVE(table)                                                            \
    "WITH gone AS (DELETE FROM " table " WHERE id = ANY ($1) RETURNING 1)"       \
    " INSERT INTO prunings AS known (kind, before_at, row_count)"                \
    " SELECT $2, $3, count(*) FROM gone ON CONFLICT (kind, before_at) DO UPDATE" \
    " SET row_count = known.row_count + excluded.row_count"

/* A listing's parameters are one limit in three forms: a time, an arrival and a block's ID. */
static const struct {
    const char *name;
    const char *list;
    const char *remove;
} kinds[PRUNABLES] = {
    {"evaluations", LIST("evaluations", "decided_at < $1"), REMOVE("evaluations")},
    {"documents", LIST("document_blocks", "id < $3"), REMOVE("document_blocks")},
    {"history", LIST("messages", "history_at < $1 AND arrival < $2"), REMOVE("messages")},
};

const char *prunable_name(enum prunable kind)
{
    return kinds[kind].name;
}

bool retention_read(struct postgres *postgres, int64_t before_ms[PRUNABLES], struct error *error)
{
    for (size_t kind = 0; kind < PRUNABLES; kind++) {
        struct sql sql = {0};
        sql_put_text(sql_value(&sql, SQL_TEXT), text_of(kinds[kind].name));
        struct rows *rows = postgres_query(
            postgres, "SELECT max(before_at) FROM prunings WHERE kind = $1", &sql, error);
        if (!rows)
            return false;
        before_ms[kind] = rows_time_ms(rows, 0, 0);
        rows_free(rows);
    }
    return true;
}

static bool spare(void *context, const struct payment *status, struct error *error)
{
    (void)error;
    int64_t *before_ms = context;
    int64_t first = MIN(status->arrival, (int64_t)status->document.block.high);
    /* Its transfer may have reached another partition a moment before it. */
    *before_ms = MIN(*before_ms, arrival_time_ms(first) - MINUTE_MS);
    return true;
}

bool retention_spare_waiting(struct postgres *postgres, int64_t *before_ms, struct error *error)
{
    return message_store_visit_waiting(postgres, spare, before_ms, error);
}

bool pruning_begin(struct postgres *postgres, const struct pruning *pruning, struct error *error)
{
    int64_t arrival = arrival_first(pruning->before_ms, 0);
    struct sql sql = {0};
    sql_put_time(sql_value(&sql, SQL_TIME), pruning->before_ms);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), arrival);
    sql_put_id(sql_value(&sql, SQL_ID), (struct id){(uint64_t)arrival, 0});
    return postgres_run(postgres, kinds[pruning->kind].list, &sql, error);
}

static bool remove_rows(struct postgres *postgres, const struct pruning *pruning,
                        const struct rows *rows, struct error *error)
{
    struct sql sql = {0};
    struct sql_parameter *ids = sql_array(&sql, SQL_ID);
    for (size_t row = 0; row < rows_count(rows); row++)
        sql_put_id(ids, rows_id(rows, row, 0));
    sql_put_text(sql_value(&sql, SQL_TEXT), text_of(kinds[pruning->kind].name));
    sql_put_time(sql_value(&sql, SQL_TIME), pruning->before_ms);
    return postgres_run(postgres, kinds[pruning->kind].remove, &sql, error);
}

bool pruning_step(struct postgres *postgres, struct pruning *pruning, struct error *error)
{
    struct rows *rows = postgres_query(postgres, FETCH_BATCH, NULL, error);
    if (!rows)
        return false;
    pruning->is_done = rows_count(rows) == 0;
    bool ok = pruning->is_done ? postgres_run_script(postgres, "CLOSE doomed", error)
                               : pruning->is_dry_run || remove_rows(postgres, pruning, rows, error);
    if (ok)
        pruning->rows += (int64_t)rows_count(rows);
    rows_free(rows);
    return ok;
}
