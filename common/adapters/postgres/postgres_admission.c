#include "common/adapters/postgres/postgres_methods.h"

#include <lz4.h>

static void put_key(struct sql_parameter *parameter, uint64_t key)
{
    if (key != 0)
        sql_put_integer(parameter, (int64_t)key);
    else
        sql_put_null(parameter);
}

static void put_range(struct sql_parameter *from, struct sql_parameter *to, uint64_t message_key)
{
    sql_put_id(from, (struct id){message_key, 0});
    sql_put_id(to, (struct id){message_key, message_key != 0 ? UINT64_MAX : 0});
}

void sql_add_message_range(struct sql *sql, struct text tenant, struct text message_id)
{
    struct sql_parameter *from = sql_value(sql, SQL_ID);
    put_range(from, sql_value(sql, SQL_ID), message_identity_prefix(tenant, message_id));
}

static void add_keys(struct sql *sql, const uint64_t *keys, size_t count)
{
    struct sql_parameter *array = sql_array(sql, SQL_INTEGER);
    for (size_t i = 0; i < count; i++)
        put_key(array, keys[i]);
}

/* The records in the first column. A row without one carries only the other columns. */
static void copy_records(const struct rows *rows, struct texts *found, struct arena *arena)
{
    for (size_t row = 0; row < rows_count(rows); row++) {
        if (!rows_is_null(rows, row, 0))
            *ARRAY_PUSH(&found->list) = arena_copy(arena, rows_text(rows, row, 0));
    }
}

bool postgres_find_messages(struct store *store, const struct message_search *search,
                            struct texts *found, struct revisions *revisions, struct arena *arena,
                            struct error *error)
{
    static const char statement[] =
        "SELECT record, maps, conditions FROM revisions LEFT JOIN ("
        "  SELECT record FROM messages WHERE id = ANY ($1)"
        "  UNION ALL SELECT record FROM unnest($2) AS key, LATERAL ("
        "   SELECT record FROM messages WHERE end_to_end_key = key"
        "   ORDER BY arrival DESC LIMIT $6) AS newest"
        "  UNION ALL SELECT record FROM unnest($3) AS key, LATERAL ("
        "   SELECT record FROM messages WHERE uetr_key = key"
        "   ORDER BY arrival DESC LIMIT $6) AS newest"
        "  UNION ALL SELECT record FROM unnest($4, $5) AS range (low, high), LATERAL ("
        "   SELECT record FROM messages WHERE id BETWEEN low AND high ORDER BY id) AS whole"
        "  UNION ALL SELECT record FROM messages WHERE transfer_arrival = ANY ($8)"
        "  LIMIT $7) AS found ON true";

    struct sql sql = {0};
    sql_add_ids(&sql, search->ids.items, search->ids.count);
    add_keys(&sql, search->end_to_end_keys.items, search->end_to_end_keys.count);
    add_keys(&sql, search->uetr_keys.items, search->uetr_keys.count);
    struct sql_parameter *from = sql_array(&sql, SQL_ID);
    struct sql_parameter *to = sql_array(&sql, SQL_ID);
    ARRAY_EACH (key, &search->message_keys) {
        put_range(from, to, *key);
    }
    sql_put_integer(sql_value(&sql, SQL_INTEGER), (int64_t)search->transfers_per_key);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), (int64_t)MIN(search->limit, INT64_MAX));
    add_keys(&sql, (const uint64_t *)search->sent_arrivals.items, search->sent_arrivals.count);

    struct rows *rows = postgres_query(postgres_of(store), statement, &sql, error);
    if (!rows)
        return false;
    bool ok = rows_count(rows) > 0 || FAIL(error, "the revisions table has lost its row");
    if (ok)
        *revisions = (struct revisions){rows_integer(rows, 0, 1), rows_integer(rows, 0, 2)};
    copy_records(rows, found, arena);
    rows_free(rows);
    return ok;
}

static void add_blocks(struct sql *sql, const struct admission_rows *rows)
{
    struct sql_parameter *ids = sql_array(sql, SQL_ID);
    struct sql_parameter *sizes = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *contents = sql_array(sql, SQL_BYTES);
    struct buffer compressed = {0};
    ARRAY_EACH (block, &rows->blocks) {
        int size = (int)block->content.size;
        int room = LZ4_compressBound(size);
        char *out = buffer_reserve(&compressed, (size_t)room);
        int written = LZ4_compress_default(block->content.data, out, size, room);
        ASSERT(written > 0);
        sql_put_id(ids, block->id);
        sql_put_integer(sizes, size);
        sql_put_text(contents, (struct text){out, (size_t)written});
    }
    buffer_fini(&compressed);
}

static void add_messages(struct sql *sql, const struct admission_rows *rows)
{
    struct sql_parameter *ids = sql_array(sql, SQL_ID);
    struct sql_parameter *arrivals = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *times = sql_array(sql, SQL_TIME);
    struct sql_parameter *end_to_end_keys = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *uetr_keys = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *debtors = sql_array(sql, SQL_ID);
    struct sql_parameter *creditors = sql_array(sql, SQL_ID);
    struct sql_parameter *tenants = sql_array(sql, SQL_TEXT);
    struct sql_parameter *records = sql_array(sql, SQL_BYTES);
    struct sql_parameter *transfer_arrivals = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *unjudged = sql_array(sql, SQL_TEXT);
    ARRAY_EACH (row, &rows->messages) {
        const struct payment *payment = row->payment;
        sql_put_id(ids, payment->id);
        sql_put_integer(arrivals, payment->arrival);
        sql_put_time(times, payment_history_ms(payment));
        put_key(end_to_end_keys, row->keys.end_to_end);
        put_key(uetr_keys, row->keys.uetr);
        sql_put_id(debtors, payment_history_account(payment, SIDE_DEBTOR));
        sql_put_id(creditors, payment_history_account(payment, SIDE_CREDITOR));
        sql_put_text(tenants, payment->message.tenant);
        sql_put_text(records, row->record);
        put_key(transfer_arrivals, message_row_sent_key(row));
        sql_put_unjudged(unjudged, payment);
    }
}

static void add_waiting(struct sql *sql, const struct admission_rows *rows)
{
    struct sql_parameter *sources = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *offsets = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *positions = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *arrivals = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *end_to_end_keys = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *uetr_keys = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *from = sql_array(sql, SQL_ID);
    struct sql_parameter *to = sql_array(sql, SQL_ID);
    struct sql_parameter *records = sql_array(sql, SQL_BYTES);
    ARRAY_EACH (row, &rows->waiting) {
        sql_put_integer(sources, row->payment->origin.partition);
        sql_put_integer(offsets, row->payment->origin.offset);
        sql_put_integer(positions, row->payment->message.position);
        sql_put_integer(arrivals, row->payment->arrival);
        put_key(end_to_end_keys, row->keys.end_to_end);
        put_key(uetr_keys, row->keys.uetr);
        put_range(from, to, row->keys.message);
        sql_put_text(records, row->record);
    }
}

static void add_party_accounts(struct sql *sql, const struct admission_rows *rows)
{
    struct sql_parameter *entities = sql_array(sql, SQL_ID);
    struct sql_parameter *accounts = sql_array(sql, SQL_ID);
    struct sql_parameter *times = sql_array(sql, SQL_TIME);
    struct sql_parameter *arrivals = sql_array(sql, SQL_INTEGER);
    ARRAY_EACH (party_account, &rows->party_accounts) {
        sql_put_id(entities, party_account->entity);
        sql_put_id(accounts, party_account->account);
        sql_put_time(times, party_account->first.time_ms);
        sql_put_integer(arrivals, party_account->first.arrival);
    }
}

/* In the select list, unnest() streams; in FROM, it would first copy each array. */
#define INSERT_MESSAGES                                                                 \
    "WITH blocks AS ("                                                                  \
    " INSERT INTO document_blocks (id, size, content)"                                  \
    " SELECT unnest($1), unnest($2), unnest($3) ON CONFLICT DO NOTHING"                 \
    "), admitted AS ("                                                                  \
    " INSERT INTO messages (id, arrival, history_at, end_to_end_key, uetr_key, debtor," \
    "  creditor, tenant, record, transfer_arrival, unjudged)"                           \
    " SELECT unnest($4), unnest($5), unnest($6), unnest($7), unnest($8), unnest($9),"   \
    "  unnest($10), unnest($11), unnest($12), unnest($13), string_to_array(unnest($14), ','))"

#define INSERT_THE_REST                                                                         \
    ", waiting AS ("                                                                            \
    " INSERT INTO waiting_statuses (source, source_offset, position, arrival, end_to_end_key,"  \
    "  uetr_key, original_from, original_to, record)"                                           \
    " SELECT * FROM unnest($15, $16, $17, $18, $19, $20, $21, $22, $23) ON CONFLICT DO NOTHING" \
    ") INSERT INTO holdings AS held (entity, account, first_at, first_arrival)"                 \
    " SELECT * FROM unnest($24, $25, $26, $27)" KEEP_EARLIEST_HOLDING

enum admit_result postgres_admit(struct store *store, const struct admission_rows *rows,
                                 struct error *error)
{
    struct sql sql = {0};
    add_blocks(&sql, rows);
    add_messages(&sql, rows);
    /* Most batches add only messages, and an insert costs its set-up even for no rows. */
    const char *statement = INSERT_MESSAGES " SELECT";
    if (rows->waiting.count > 0 || rows->party_accounts.count > 0) {
        statement = INSERT_MESSAGES INSERT_THE_REST;
        add_waiting(&sql, rows);
        add_party_accounts(&sql, rows);
    }
    struct postgres *postgres = postgres_of(store);
    if (postgres_run(postgres, statement, &sql, error))
        return ADMIT_DONE;
    return postgres_failure(postgres) == POSTGRES_DUPLICATE_KEY ? ADMIT_OVERTAKEN : ADMIT_FAILED;
}

bool postgres_find_waiting(struct store *store, const struct waiting_search *search,
                           struct texts *found, bool *any_wait, struct arena *arena,
                           struct error *error)
{
    /* Scalar subqueries, since EXISTS under OR could be planned as a hash of the whole table. */
    static const char statement[] =
        "SELECT record FROM (SELECT FROM waiting_statuses WHERE source = ANY ($1) LIMIT 1) AS one"
        " LEFT JOIN ("
        "  SELECT * FROM waiting_statuses AS w"
        "  WHERE source = ANY ($1) AND (source, source_offset, position) > ($3, $4, $5)"
        "   AND (arrival < $2"
        "    OR (SELECT true FROM messages WHERE end_to_end_key = w.end_to_end_key LIMIT 1)"
        "    OR (SELECT true FROM messages WHERE uetr_key = w.uetr_key LIMIT 1)"
        "    OR (SELECT true FROM messages WHERE id BETWEEN original_from AND original_to LIMIT 1))"
        "  ORDER BY source, source_offset, position LIMIT $6) AS due ON true"
        " ORDER BY source, source_offset, position";

    struct sql sql = {0};
    struct sql_parameter *sources = sql_array(&sql, SQL_INTEGER);
    for (size_t i = 0; i < search->source_count; i++)
        sql_put_integer(sources, search->sources[i].source);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), search->expired_before);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), search->after.origin.partition);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), search->after.origin.offset);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), search->after.position);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), (int64_t)search->limit);

    struct rows *rows = postgres_query(postgres_of(store), statement, &sql, error);
    if (!rows)
        return false;
    *any_wait = rows_count(rows) > 0;
    copy_records(rows, found, arena);
    rows_free(rows);
    return true;
}

bool postgres_remove_waiting(struct store *store, const struct waiting_place *places, size_t count,
                             struct error *error)
{
    struct sql sql = {0};
    struct sql_parameter *sources = sql_array(&sql, SQL_INTEGER);
    struct sql_parameter *offsets = sql_array(&sql, SQL_INTEGER);
    struct sql_parameter *positions = sql_array(&sql, SQL_INTEGER);
    for (size_t i = 0; i < count; i++) {
        sql_put_integer(sources, places[i].origin.partition);
        sql_put_integer(offsets, places[i].origin.offset);
        sql_put_integer(positions, places[i].position);
    }
    return postgres_run(postgres_of(store),
                        "DELETE FROM waiting_statuses WHERE (source, source_offset, position)"
                        " IN (SELECT * FROM unnest($1, $2, $3))",
                        &sql, error);
}

bool postgres_exchange_progress(struct store *store, const struct progress_report *own,
                                struct progress_report *others, struct arena *arena,
                                struct error *error)
{
    static const char statement[] =
        "WITH raised AS ("
        " INSERT INTO ingest_progress AS known (source, through_at, dated_at)"
        " SELECT * FROM unnest($1, $2, $3) ON CONFLICT (source) DO UPDATE"
        " SET through_at = excluded.through_at, dated_at = excluded.dated_at"
        " WHERE excluded.through_at >= known.through_at"
        ") SELECT source, through_at, dated_at FROM ingest_progress WHERE source <> ALL ($1)";

    struct sql sql = {0};
    struct sql_parameter *sources = sql_array(&sql, SQL_INTEGER);
    struct sql_parameter *through = sql_array(&sql, SQL_TIME);
    struct sql_parameter *dated = sql_array(&sql, SQL_TIME);
    for (size_t i = 0; i < own->watermark_count; i++) {
        sql_put_integer(sources, own->watermarks[i].source);
        sql_put_time(through, own->watermarks[i].through_ms);
        sql_put_time(dated, own->watermarks[i].dated_ms);
    }
    struct rows *rows = postgres_query(postgres_of(store), statement, &sql, error);
    if (!rows)
        return false;
    *others = (struct progress_report){own->source_count,
                                       ARENA_ARRAY(arena, struct watermark, rows_count(rows)),
                                       rows_count(rows)};
    for (size_t row = 0; row < others->watermark_count; row++) {
        others->watermarks[row] =
            (struct watermark){(uint32_t)rows_integer(rows, row, 0), rows_time_ms(rows, row, 1),
                               rows_time_ms(rows, row, 2)};
    }
    rows_free(rows);
    return true;
}

/* Empty if the block is damaged: a verdict is worth more than the original that goes with it. */
static struct text decompress(struct text compressed, int64_t size, struct arena *arena)
{
    if (size <= 0 || size > MESSAGE_BYTES_MAX)
        return (struct text){0};
    char *content = arena_zeroed(arena, (size_t)size, 1);
    int written = LZ4_decompress_safe(compressed.data, content, (int)compressed.size, (int)size);
    return (struct text){content, written == size ? (size_t)size : 0};
}

bool postgres_find_blocks(struct store *store, struct document_block *blocks, size_t count,
                          struct arena *arena, struct error *error)
{
    struct sql sql = {0};
    struct sql_parameter *ids = sql_array(&sql, SQL_ID);
    for (size_t i = 0; i < count; i++)
        sql_put_id(ids, blocks[i].id);
    struct rows *rows = postgres_query(postgres_of(store),
                                       "SELECT array_position($1, id) - 1, size, content"
                                       " FROM document_blocks WHERE id = ANY ($1)",
                                       &sql, error);
    if (!rows)
        return false;
    for (size_t row = 0; row < rows_count(rows); row++) {
        blocks[rows_integer(rows, row, 0)].content =
            decompress(rows_text(rows, row, 2), rows_integer(rows, row, 1), arena);
    }
    rows_free(rows);
    return true;
}
