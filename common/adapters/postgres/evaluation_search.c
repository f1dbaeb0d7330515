#include "common/adapters/postgres/evaluation_search.h"

#include "common/model/payment/arrival.h"
#include "common/model/payment/bank_codes.h"

/* What iban_fold() makes of an IBAN. */
#define FOLDED(column) "upper(regexp_replace(" column " COLLATE \"C\", '[^!-~]', '', 'g'))"

/* The newest evaluations of all tenants in a period, up to a number of them. */
struct stretch {
    int64_t count;
    int64_t oldest_ms;
};

static bool measure(struct postgres *postgres, int64_t from_ms, int64_t before_ms, int64_t most,
                    struct stretch *stretch, struct error *error)
{
    struct sql sql = {0};
    sql_put_time(sql_value(&sql, SQL_TIME), from_ms);
    sql_put_time(sql_value(&sql, SQL_TIME), before_ms);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), most);
    struct rows *rows = postgres_query(
        postgres,
        "SELECT count(*), min(decided_at) FROM (SELECT decided_at FROM evaluations"
        " WHERE decided_at >= $1 AND decided_at < $2 ORDER BY decided_at DESC LIMIT $3) AS newest",
        &sql, error);
    if (!rows)
        return false;
    *stretch = (struct stretch){rows_integer(rows, 0, 0), rows_time_ms(rows, 0, 1)};
    rows_free(rows);
    return true;
}

static struct rows *select_page(struct postgres *postgres, const struct evaluation_filter *filter,
                                int64_t from_ms, struct error *error)
{
    /* The flags are those of the typology_results view: 1 for review, 2 for interdicted. */
    static const char statement[] =
        "SELECT id, decided_at FROM evaluations AS e"
        " WHERE decided_at BETWEEN $1 AND $2 AND (decided_at < $2 OR id < $3) AND tenant = $4"
        " AND (cardinality($5) = 0 OR decision = ANY ($5))"
        " AND ($6 IN ('', debtor_account, creditor_account) OR $9 <> '' AND $9 IN ("
        "  " FOLDED("debtor_account") ", " FOLDED(
            "creditor_account") "))"
                                " AND ($7 = '' OR decision <> 'PASS' AND EXISTS (SELECT FROM "
                                "plan_typologies AS t"
                                "  WHERE (t.plan_id, t.route) = (e.plan_id, e.route) AND NOT shadow"
                                "  AND $7 IN (t.cfg, split_part(t.cfg, '@', 1))"
                                "  AND (e.results::json -> 1 -> t.position ->> 1)::integer & 3 <> "
                                "0))"
                                " ORDER BY decided_at DESC, id DESC LIMIT $8";

    struct sql sql = {0};
    sql_put_time(sql_value(&sql, SQL_TIME), from_ms);
    sql_put_time(sql_value(&sql, SQL_TIME), filter->before.decided_ms);
    sql_put_id(sql_value(&sql, SQL_ID), filter->before.id);
    sql_put_text(sql_value(&sql, SQL_TEXT), filter->tenant);
    struct sql_parameter *decisions = sql_array(&sql, SQL_TEXT);
    for (enum decision decision = 0; (int)decision < DECISIONS; decision++) {
        if (filter->decisions & 1U << decision)
            sql_put_text(decisions, text_of(decision_name(decision)));
    }
    sql_put_text(sql_value(&sql, SQL_TEXT), filter->account);
    sql_put_text(sql_value(&sql, SQL_TEXT), filter->typology);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), (int64_t)filter->limit + 1);
    char folded[BANK_CODE_BYTES_MAX];
    struct text iban = iban_fold(filter->account, folded);
    sql_put_text(sql_value(&sql, SQL_TEXT), has_iban_form(iban) ? iban : TEXT(""));
    return postgres_query(postgres, statement, &sql, error);
}

bool evaluation_search(struct postgres *postgres, const struct evaluation_filter *filter,
                       struct evaluation_page *page, struct arena *arena, struct error *error)
{
    struct stretch stretch;
    if (!measure(postgres, filter->from_ms, filter->before.decided_ms, SEARCH_SCAN_MAX, &stretch,
                 error))
        return false;
    bool is_cut = stretch.count == SEARCH_SCAN_MAX;
    struct rows *rows =
        select_page(postgres, filter, is_cut ? stretch.oldest_ms : filter->from_ms, error);
    if (!rows)
        return false;
    size_t count = MIN(rows_count(rows), filter->limit);
    *page = (struct evaluation_page){ARENA_ARRAY(arena, struct id, count), count, is_cut,
                                     .next.decided_ms = stretch.oldest_ms};
    for (size_t row = 0; row < count; row++)
        page->ids[row] = rows_id(rows, row, 0);
    if (rows_count(rows) > count) {
        page->has_more = true;
        page->next =
            (struct evaluation_place){rows_time_ms(rows, count - 1, 1), page->ids[count - 1]};
    }
    rows_free(rows);
    return true;
}

/* IDs are hashes, so those below a bound are a fair sample. */
static struct id sample_bound(int64_t count)
{
    uint64_t one_in = (uint64_t)MAX(count / TALLY_LATENCY_SAMPLES, 1);
    return (struct id){UINT64_MAX / one_in, UINT64_MAX};
}

static struct rows *select_buckets(struct postgres *postgres, struct text tenant,
                                   const struct timeline *timeline, struct id sampled,
                                   struct error *error)
{
    /* An arrival's high bits are its time: see arrival.h. OFFSET 0 keeps it to one look-up. */
    static const char statement[] =
        "SELECT start, count(*) FILTER (WHERE decision = 'PASS'),"
        " count(*) FILTER (WHERE decision = 'ALERT'), count(*) FILTER (WHERE decision = 'BLOCK'),"
        " count(latency), percentile_disc(0.5) WITHIN GROUP (ORDER BY latency),"
        " percentile_disc(0.99) WITHIN GROUP (ORDER BY latency)"
        " FROM (SELECT date_bin($3 * interval '1 millisecond', decided_at, $1) AS start, decision,"
        "  CASE WHEN id <= $5 THEN (SELECT greatest(0,"
        "   (extract(epoch FROM decided_at) * 1000)::bigint - $6 - (arrival >> 22))"
        "   FROM messages WHERE messages.id = e.id) END AS latency"
        "  FROM evaluations AS e WHERE decided_at >= $1 AND decided_at < $2 AND tenant = $4"
        "  OFFSET 0) AS decided GROUP BY start";

    struct sql sql = {0};
    sql_put_time(sql_value(&sql, SQL_TIME), timeline->from_ms);
    sql_put_time(sql_value(&sql, SQL_TIME),
                 timeline->from_ms + (int64_t)timeline->count * timeline->width_ms);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), timeline->width_ms);
    sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
    sql_put_id(sql_value(&sql, SQL_ID), sampled);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), ARRIVAL_EPOCH_MS);
    return postgres_query(postgres, statement, &sql, error);
}

bool evaluation_tally(struct postgres *postgres, struct text tenant, struct timeline *timeline,
                      struct arena *arena, struct error *error)
{
    int64_t width_ms = timeline->width_ms;
    struct stretch stretch;
    if (!measure(postgres, timeline->from_ms,
                 timeline->from_ms + (int64_t)timeline->count * width_ms, TALLY_SCAN_MAX, &stretch,
                 error))
        return false;
    if (stretch.count == TALLY_SCAN_MAX) {
        int64_t dropped = (stretch.oldest_ms - timeline->from_ms) / width_ms + 1;
        timeline->from_ms += dropped * width_ms;
        timeline->count -= (size_t)dropped;
    }
    timeline->buckets = ARENA_ARRAY(arena, struct bucket, timeline->count);
    struct rows *rows =
        select_buckets(postgres, tenant, timeline, sample_bound(stretch.count), error);
    if (!rows)
        return false;
    for (size_t row = 0; row < rows_count(rows); row++) {
        size_t index = (size_t)((rows_time_ms(rows, row, 0) - timeline->from_ms) / width_ms);
        ASSERT(index < timeline->count);
        timeline->buckets[index] = (struct bucket){
            {rows_integer(rows, row, 1), rows_integer(rows, row, 2), rows_integer(rows, row, 3)},
            rows_integer(rows, row, 4),
            rows_integer(rows, row, 5),
            rows_integer(rows, row, 6),
        };
    }
    rows_free(rows);
    return true;
}
