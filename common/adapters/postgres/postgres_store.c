#include "common/adapters/postgres/identity_move.h"
#include "common/adapters/postgres/postgres_methods.h"

struct postgres_store {
    struct store store;
    struct postgres *postgres;
    struct identity_move *move;
};

struct postgres *postgres_of(struct store *store)
{
    return ((struct postgres_store *)store)->postgres;
}

static struct identity_move *move_of(struct store *store)
{
    return ((struct postgres_store *)store)->move;
}

static bool settle_identities(struct store *store, bool *have_moved, struct error *error)
{
    bool ok = identity_move_catch_up(move_of(store), error);
    *have_moved = identity_move_is_over(move_of(store));
    return ok;
}

/* Release 0.1.0 can store a row at any moment, so what was found is vouched for afterwards. */
static bool find_messages(struct store *store, const struct message_search *search,
                          struct texts *found, struct revisions *revisions, struct arena *arena,
                          struct error *error)
{
    size_t count = found->list.count;
    bool had_moved = identity_move_is_over(move_of(store)), have_moved;
    if (!postgres_find_messages(store, search, found, revisions, arena, error) ||
        !settle_identities(store, &have_moved, error))
        return false;
    if (have_moved == had_moved)
        return true;
    found->list.count = count;
    return postgres_find_messages(store, search, found, revisions, arena, error);
}

static enum admit_result admit(struct store *store, const struct admission_rows *rows,
                               struct error *error)
{
    enum admit_result result = identity_move_admit(move_of(store), rows, error);
    return result == ADMIT_DONE ? postgres_admit(store, rows, error) : result;
}

static bool visit_active_plans(struct store *store, plan_visitor *visit, void *context,
                               struct error *error)
{
    struct rows *rows =
        postgres_query(postgres_of(store), "SELECT tenant, plan_id FROM active_maps", NULL, error);
    if (!rows)
        return false;
    for (size_t row = 0; row < rows_count(rows); row++)
        visit(context, rows_text(rows, row, 0), rows_integer(rows, row, 1));
    rows_free(rows);
    return true;
}

static bool find_bundle(struct store *store, int64_t plan_id, struct text *bundle,
                        struct arena *arena, struct error *error)
{
    struct sql sql = {0};
    sql_put_integer(sql_value(&sql, SQL_INTEGER), plan_id);
    struct rows *rows =
        postgres_query(postgres_of(store), "SELECT bundle FROM plans WHERE id = $1", &sql, error);
    if (!rows)
        return false;
    *bundle = rows_count(rows) > 0 ? arena_copy(arena, rows_text(rows, 0, 0)) : (struct text){0};
    rows_free(rows);
    return true;
}

/* A visitor on its way through postgres_stream(). */
struct visit {
    union {
        condition_visitor *condition;
        history_visitor *history;
        party_account_visitor *party_account;
    };
    void *context;
};

static void pass_condition(void *context, const struct rows *row)
{
    const struct visit *visit = context;
    visit->condition(visit->context, rows_integer(row, 0, 0), rows_text(row, 0, 1));
}

static bool visit_condition_keys(struct store *store, int64_t after_revision,
                                 condition_visitor *visit, void *context, struct error *error)
{
    struct sql sql = {0};
    sql_put_integer(sql_value(&sql, SQL_INTEGER), after_revision);
    return postgres_stream(
        postgres_of(store), "SELECT revision, subject_key FROM conditions WHERE revision > $1",
        &sql, pass_condition, &(struct visit){.condition = visit, .context = context}, error);
}

static bool visit_conditions(struct store *store, const struct texts *keys,
                             condition_visitor *visit, void *context, struct error *error)
{
    struct sql sql = {0};
    struct sql_parameter *wanted = sql_array(&sql, SQL_TEXT);
    ARRAY_EACH (key, &keys->list)
        sql_put_text(wanted, *key);
    return postgres_stream(
        postgres_of(store),
        "SELECT revision, content FROM conditions WHERE subject_key = ANY ($1) ORDER BY revision",
        &sql, pass_condition, &(struct visit){.condition = visit, .context = context}, error);
}

static void pass_history(void *context, const struct rows *row)
{
    const struct visit *visit = context;
    visit->history(visit->context, (size_t)rows_integer(row, 0, 0),
                   rows_integer(row, 0, 1) ? SIDE_CREDITOR : SIDE_DEBTOR, rows_text(row, 0, 2));
}

static bool visit_history(struct store *store, const struct history_request *requests, size_t count,
                          history_visitor *visit, void *context, struct error *error)
{
    static const char statement[] =
        "SELECT n - 1, received, record"
        " FROM unnest($1, $2) WITH ORDINALITY AS wanted (account, from_at, n), LATERAL ("
        "  (SELECT false AS received, record FROM messages"
        "   WHERE debtor = account AND history_at >= wanted.from_at ORDER BY history_at)"
        "  UNION ALL"
        "  (SELECT true, record FROM messages"
        "   WHERE creditor = account AND history_at >= wanted.from_at ORDER BY history_at)) AS "
        "found";

    struct sql sql = {0};
    struct sql_parameter *accounts = sql_array(&sql, SQL_ID);
    struct sql_parameter *starts = sql_array(&sql, SQL_TIME);
    for (size_t i = 0; i < count; i++) {
        sql_put_id(accounts, requests[i].account);
        sql_put_time(starts, requests[i].from_ms);
    }
    return postgres_stream(postgres_of(store), statement, &sql, pass_history,
                           &(struct visit){.history = visit, .context = context}, error);
}

static void pass_party_account(void *context, const struct rows *row)
{
    const struct visit *visit = context;
    struct party_account party_account = {
        .entity = rows_id(row, 0, 0),
        .account = rows_id(row, 0, 1),
        .first = {rows_time_ms(row, 0, 2), rows_integer(row, 0, 3)},
    };
    visit->party_account(visit->context, &party_account);
}

/* Their table is called `holdings`. */
static bool visit_party_accounts(struct store *store, const struct id *entities, size_t count,
                                 party_account_visitor *visit, void *context, struct error *error)
{
    struct sql sql = {0};
    sql_add_ids(&sql, entities, count);
    return postgres_stream(
        postgres_of(store),
        "SELECT entity, account, first_at, first_arrival FROM holdings WHERE entity = ANY ($1)",
        &sql, pass_party_account, &(struct visit){.party_account = visit, .context = context},
        error);
}

static void free_store(struct store *store)
{
    identity_move_free(move_of(store));
    free(store);
}

struct store *postgres_store_new(struct postgres *postgres)
{
    static const struct store_methods methods = {
        .visit_active_plans = visit_active_plans,
        .find_bundle = find_bundle,
        .visit_condition_keys = visit_condition_keys,
        .visit_conditions = visit_conditions,
        .find_messages = find_messages,
        .admit = admit,
        .find_waiting = postgres_find_waiting,
        .remove_waiting = postgres_remove_waiting,
        .exchange_progress = postgres_exchange_progress,
        .settle_identities = settle_identities,
        .visit_history = visit_history,
        .visit_party_accounts = visit_party_accounts,
        .find_blocks = postgres_find_blocks,
        .find_evaluated = postgres_find_evaluated,
        .add_evaluations = postgres_add_evaluations,
        .free = free_store,
    };
    struct postgres_store *store = NEW(struct postgres_store);
    *store = (struct postgres_store){{&methods}, postgres, identity_move_new(postgres)};
    return &store->store;
}
