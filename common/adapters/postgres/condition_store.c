#include "common/adapters/postgres/condition_store.h"

#include "common/base/timestamp.h"
#include "common/model/config/condition.h"

#include <inttypes.h>

#define GIVEN                                        \
    "unnest($1, $2, $3, $4, $5, $6) WITH ORDINALITY" \
    " AS given (id, tenant, subject, subject_key, ends_at, content, number)"

/* Versions to insert, by column. */
struct batch {
    struct sql sql;
    struct sql_parameter *ids;
    struct sql_parameter *tenants;
    struct sql_parameter *subjects;
    struct sql_parameter *keys;
    struct sql_parameter *ends;
    struct sql_parameter *contents;
};

/* Only the gateways of release 0.1.0 read it, while they are being replaced. */
static struct id released_subject_id(const struct condition *condition)
{
    struct party party = subject_as_party(&condition->subject);
    party.branch = (struct text){0};
    return condition->subject.is_account ? party_account_id(condition->tenant, &party)
                                         : party_entity_id(condition->tenant, &party);
}

static bool batch_add(struct batch *batch, struct text document, struct error *error)
{
    struct condition condition;
    struct json *root = condition_parse(&condition, document, error);
    if (!root)
        return false;
    char key[SUBJECT_KEY_BYTES_MAX];
    sql_put_id(batch->ids, condition.id);
    sql_put_text(batch->tenants, condition.tenant);
    sql_put_id(batch->subjects, released_subject_id(&condition));
    sql_put_text(batch->keys, subject_key(condition.tenant, condition.subject.id, key));
    if (condition.end_ms == CONDITION_NO_END)
        sql_put_null(batch->ends);
    else
        sql_put_time(batch->ends, condition.end_ms);
    sql_put_text(batch->contents, document);
    json_free(root);
    return true;
}

static bool batch_init(struct batch *batch, const struct text *documents, size_t count,
                       struct error *error)
{
    batch->sql = (struct sql){0};
    batch->ids = sql_array(&batch->sql, SQL_ID);
    batch->tenants = sql_array(&batch->sql, SQL_TEXT);
    batch->subjects = sql_array(&batch->sql, SQL_ID);
    batch->keys = sql_array(&batch->sql, SQL_TEXT);
    batch->ends = sql_array(&batch->sql, SQL_TIME);
    batch->contents = sql_array(&batch->sql, SQL_TEXT);
    for (size_t i = 0; i < count; i++) {
        if (!batch_add(batch, documents[i], error)) {
            sql_fini(&batch->sql);
            return false;
        }
    }
    return true;
}

static enum answer insert_versions(struct postgres *postgres, const struct text *documents,
                                   size_t count, struct error *error)
{
    struct batch batch;
    if (!batch_init(&batch, documents, count, error))
        return ANSWER_CONFLICT;
    return answer_of(postgres_run(
        postgres,
        "WITH raised AS (UPDATE revisions SET conditions = conditions + cardinality($1)"
        "  RETURNING conditions - cardinality($1) AS previous)"
        " INSERT INTO conditions (revision, id, tenant, subject, subject_key, ends_at, content)"
        " SELECT previous + number, id, tenant, subject, subject_key, ends_at, content"
        " FROM raised, " GIVEN,
        &batch.sql, error));
}

/*
 * Of the tenants that the newest `added` versions give more conditions. An end is only ever brought
 * forward, so the earliest among a condition's versions is the one that holds.
 */
static enum answer check_room(struct postgres *postgres, size_t added, int64_t now_ms,
                              struct error *error)
{
    static const char statement[] =
        "SELECT tenant, count(*) FROM (SELECT tenant FROM conditions WHERE tenant = ANY (ARRAY("
        "  SELECT DISTINCT tenant FROM conditions WHERE coalesce(ends_at > $2, true)"
        "  AND revision > (SELECT conditions - $1 FROM revisions)))"
        " GROUP BY tenant, id HAVING coalesce(min(ends_at) > $2, true)) AS not_over"
        " GROUP BY tenant HAVING count(*) > $3 LIMIT 1";

    struct sql sql = {0};
    sql_put_integer(sql_value(&sql, SQL_INTEGER), (int64_t)added);
    sql_put_time(sql_value(&sql, SQL_TIME), now_ms);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), TENANT_CONDITIONS_MAX);
    struct rows *rows = postgres_query(postgres, statement, &sql, error);
    if (!rows)
        return ANSWER_UNAVAILABLE;
    bool fits = rows_count(rows) == 0;
    if (!fits)
        error_set(error,
                  "tenant %.*s would have %" PRId64 " conditions in force or still to come, and "
                  "may have at most %d; end some first",
                  TEXT_ARG(rows_text(rows, 0, 0)), rows_integer(rows, 0, 1), TENANT_CONDITIONS_MAX);
    rows_free(rows);
    return fits ? ANSWER_DONE : ANSWER_CONFLICT;
}

static enum answer add_new(struct postgres *postgres, const struct condition_documents *documents,
                           int64_t now_ms, enum add_effect *effects, struct error *error)
{
    struct batch batch;
    if (!batch_init(&batch, documents->list.items, documents->list.count, error))
        return ANSWER_CONFLICT;
    struct rows *rows =
        postgres_query(postgres,
                       "SELECT count(revision) FROM " GIVEN
                       " LEFT JOIN conditions USING (id) GROUP BY number ORDER BY number",
                       &batch.sql, error);
    if (!rows)
        return ANSWER_UNAVAILABLE;
    ARRAY(struct text) fresh = {0};
    for (size_t i = 0; i < documents->list.count; i++) {
        int64_t versions = rows_integer(rows, i, 0);
        effects[i] = versions == 1 ? ADD_KNOWN : ADD_KNOWN_AND_ENDED;
        if (versions == 0) {
            effects[i] = ADD_STORED;
            *ARRAY_PUSH(&fresh) = documents->list.items[i];
        }
    }
    rows_free(rows);
    enum answer answer = insert_versions(postgres, fresh.items, fresh.count, error);
    if (answer == ANSWER_DONE)
        answer = check_room(postgres, fresh.count, now_ms, error);
    ARRAY_FINI(&fresh);
    return answer;
}

enum answer condition_store_add(struct postgres *postgres,
                                const struct condition_documents *documents, int64_t now_ms,
                                enum add_effect *effects, struct error *error)
{
    enum answer answer = change_begin(postgres, error);
    if (answer == ANSWER_DONE)
        answer = add_new(postgres, documents, now_ms, effects, error);
    return change_end(postgres, answer, error);
}

/* Takes the rows, which may be NULL. */
static bool append_rows(struct condition_documents *documents, struct rows *rows)
{
    if (!rows)
        return false;
    for (size_t row = 0; row < rows_count(rows); row++)
        *ARRAY_PUSH(&documents->list) = arena_copy(&documents->arena, rows_text(rows, row, 0));
    rows_free(rows);
    return true;
}

enum answer condition_store_list(struct postgres *postgres, struct text tenant,
                                 struct condition_documents *documents, struct error *error)
{
    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
    struct rows *rows =
        postgres_query(postgres,
                       "SELECT content FROM conditions JOIN"
                       " (SELECT min(revision) AS first, max(revision) AS revision FROM conditions"
                       "  WHERE $1 IN ('', tenant) AND tenant <> '' GROUP BY id) AS latest"
                       " USING (revision) ORDER BY first",
                       &sql, error);
    return answer_of(append_rows(documents, rows));
}

bool condition_store_current(struct postgres *postgres, struct text tenant, bool on_accounts,
                             int64_t now_ms, size_t limit, struct condition_documents *documents,
                             struct error *error)
{
    static const char statement[] =
        "SELECT content FROM conditions AS c WHERE tenant = $1 AND (content::jsonb ? 'acct') = $2"
        " AND coalesce(ends_at > $3, true)"
        " AND revision = (SELECT max(revision) FROM conditions WHERE id = c.id)"
        " ORDER BY revision DESC LIMIT $4";

    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
    sql_put_bool(sql_value(&sql, SQL_BOOL), on_accounts);
    sql_put_time(sql_value(&sql, SQL_TIME), now_ms);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), (int64_t)limit);
    return append_rows(documents, postgres_query(postgres, statement, &sql, error));
}

bool condition_store_visit(struct postgres *postgres, struct text key,
                           stored_condition_visitor *visit, void *context, struct error *error)
{
    static const char statement[] =
        "SELECT content, first_at FROM conditions JOIN"
        " (SELECT min(revision) AS first, min(created_at) AS first_at, max(revision) AS revision"
        "  FROM conditions WHERE subject_key = $1 GROUP BY id) AS latest USING (revision)"
        " ORDER BY first";

    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), key);
    struct rows *rows = postgres_query(postgres, statement, &sql, error);
    bool ok = rows != NULL;
    for (size_t row = 0; ok && row < rows_count(rows); row++) {
        struct condition condition;
        struct json *root = condition_parse(&condition, rows_text(rows, row, 0), error);
        ok = root != NULL;
        if (ok)
            visit(context, &condition, rows_time_ms(rows, row, 1));
        json_free(root);
    }
    rows_free(rows);
    return ok;
}

static enum answer insert_ended(struct postgres *postgres, struct text latest, int64_t end_ms,
                                struct condition_documents *documents, struct error *error)
{
    struct condition condition;
    struct json *root = condition_parse(&condition, latest, error);
    if (!root)
        return ANSWER_UNAVAILABLE;
    enum answer answer = ANSWER_CONFLICT;
    if (condition.end_ms <= end_ms) {
        char time[TIMESTAMP_STRING_SIZE];
        error_set(error, "the condition is over by then: its end is %s",
                  timestamp_format(condition.end_ms, time).data);
    } else {
        condition.end_ms = end_ms;
        struct text ended = condition_documents_add(documents, &condition);
        answer = insert_versions(postgres, &ended, 1, error);
    }
    json_free(root);
    return answer;
}

enum answer condition_store_end(struct postgres *postgres, struct text tenant, struct id id,
                                int64_t end_ms, struct condition_documents *documents,
                                struct error *error)
{
    struct rows *rows = NULL;
    if (change_begin(postgres, error) == ANSWER_DONE) {
        struct sql sql = {0};
        sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
        sql_put_id(sql_value(&sql, SQL_ID), id);
        rows = postgres_query(postgres,
                              "SELECT content FROM conditions WHERE $1 IN ('', tenant) AND id = $2"
                              " ORDER BY revision DESC LIMIT 1",
                              &sql, error);
    }
    enum answer answer = ANSWER_UNAVAILABLE;
    if (rows && rows_count(rows) > 0) {
        answer = insert_ended(postgres, rows_text(rows, 0, 0), end_ms, documents, error);
    } else if (rows) {
        error_set(error, "there is no such condition");
        answer = ANSWER_NOT_FOUND;
    }
    rows_free(rows);
    return change_end(postgres, answer, error);
}

/* In each row, one block stands for a number of its tenant's that have the same evtTp. */
#define SELECT_BLOCKS                                                          \
    "SELECT (SELECT content FROM conditions WHERE revision = sample), blocks," \
    " (SELECT bundle FROM active_maps JOIN plans ON plans.id = plan_id"        \
    "  WHERE active_maps.tenant = alike.tenant)"

static bool add_blocks(struct postgres *postgres, const char *statement, struct sql *sql,
                       struct unapplied_blocks *unapplied, struct error *error)
{
    struct rows *rows = postgres_query(postgres, statement, sql, error);
    bool ok = rows != NULL;
    for (size_t row = 0; ok && row < rows_count(rows); row++) {
        if (!rows_is_null(rows, row, 2))
            unapplied_blocks_add_map(unapplied, rows_text(rows, row, 2));
        ok = unapplied_blocks_add(unapplied, rows_text(rows, row, 0), rows_integer(rows, row, 1),
                                  error);
    }
    rows_free(rows);
    return ok;
}

/* Quick, as it reads one block of each evtTp from the index, whether or not that one has ended. */
static bool may_have_unapplied(struct postgres *postgres, struct text tenant, bool *may_have,
                               struct error *error)
{
    static const char statement[] =
        "WITH RECURSIVE alike (tenant, block_events, sample) AS ("
        " (SELECT tenant, block_events, revision FROM conditions"
        "  WHERE tenant >= $1 AND block_events IS NOT NULL ORDER BY 1, 2 LIMIT 1)"
        " UNION ALL SELECT following.* FROM alike, LATERAL ("
        "  SELECT tenant, block_events, revision FROM conditions WHERE block_events IS NOT NULL"
        "  AND (tenant, block_events) > (alike.tenant, alike.block_events) ORDER BY 1, 2 LIMIT 1"
        " ) AS following WHERE $1 IN ('', alike.tenant)) " SELECT_BLOCKS
        " FROM alike, CAST(1 AS bigint) AS blocks WHERE $1 IN ('', tenant)";

    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
    struct unapplied_blocks ever = {0};
    bool ok = add_blocks(postgres, statement, &sql, &ever, error);
    *may_have = ever.groups.count > 0;
    unapplied_blocks_fini(&ever);
    return ok;
}

bool condition_store_find_unapplied(struct postgres *postgres, struct text tenant, int64_t now_ms,
                                    struct unapplied_blocks *unapplied, struct error *error)
{
    static const char statement[] =
        "WITH not_over AS (SELECT tenant, block_events, max(revision) AS latest FROM conditions"
        "  WHERE $1 IN ('', tenant) AND block_events IS NOT NULL"
        "  GROUP BY tenant, block_events, id HAVING coalesce(min(ends_at) > $2, true)),"
        " alike AS (SELECT tenant, min(latest) AS sample, count(*) AS blocks FROM not_over"
        "  GROUP BY tenant, block_events) " SELECT_BLOCKS " FROM alike ORDER BY tenant, sample";

    bool may_have;
    if (!may_have_unapplied(postgres, tenant, &may_have, error))
        return false;
    if (!may_have)
        return true;
    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
    sql_put_time(sql_value(&sql, SQL_TIME), now_ms);
    return add_blocks(postgres, statement, &sql, unapplied, error);
}
