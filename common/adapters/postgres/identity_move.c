#include "common/adapters/postgres/identity_move.h"

#include "common/adapters/postgres/identity_check.h"
#include "common/adapters/postgres/postgres_store.h"
#include "common/model/payment/arrival.h"
#include "common/runtime/rereading.h"

#define PAGE "1000" /* the messages of one step */

struct identity_move {
    struct postgres *postgres;
    struct identity_check *check; /* NULL until there is something to check */
    bool has_cursor;
    bool has_emptied_queue; /* what it held when this run began */
    bool is_closed;
    bool is_confirming;
    bool is_over;
    int64_t unsure_before_ms;
    struct identity_progress progress;
};

struct identity_move *identity_move_new(struct postgres *postgres)
{
    struct identity_move *move = NEW(struct identity_move);
    move->postgres = postgres;
    return move;
}

void identity_move_free(struct identity_move *move)
{
    identity_check_free(move->check);
    free(move);
}

static bool find_next_step(struct identity_move *move, enum identity_step *step,
                           struct error *error)
{
    struct rows *rows = postgres_query(
        move->postgres,
        "SELECT is_closed, is_confirming, unsure_before_at, is_surveyed,"
        " EXISTS (SELECT FROM unchecked_messages), EXISTS (SELECT FROM moved_messages),"
        " (SELECT max(number) FROM moved_messages) > applied_number FROM identity_move",
        NULL, error);
    if (!rows)
        return false;
    move->is_closed = rows_integer(rows, 0, 0);
    move->is_confirming = rows_integer(rows, 0, 1);
    move->unsure_before_ms = rows_time_ms(rows, 0, 2);
    bool is_surveyed = rows_integer(rows, 0, 3), has_queue = rows_integer(rows, 0, 4);
    bool has_moves = rows_integer(rows, 0, 5), has_unwritten = rows_integer(rows, 0, 6);
    rows_free(rows);

    /* While 0.1.0 runs, the queue may never be seen empty. */
    if (!is_surveyed)
        *step = IDENTITY_SURVEY;
    else if (has_queue && (move->is_closed || !move->has_emptied_queue))
        *step = IDENTITY_CHECK_QUEUE;
    else if (!has_moves)
        *step = IDENTITY_DONE;
    else if (!move->is_closed)
        *step = IDENTITY_CLOSE;
    else if (has_unwritten)
        *step = IDENTITY_WRITE_MESSAGES;
    else
        *step = move->is_confirming ? IDENTITY_WRITE_HOLDINGS : IDENTITY_QUEUE_HOLDERS;
    return true;
}

/* Takes what postgres_query() returned, and frees it. */
static bool check_page(struct identity_move *move, struct rows *page, struct error *error)
{
    if (!page)
        return false;
    if (!move->check)
        move->check = identity_check_new(move->postgres);
    move->progress.checked_count += move->is_confirming ? 0 : (int64_t)rows_count(page);
    bool ok = identity_check_page(
        move->check, page, move->is_confirming ? CHECK_FOR_HOLDINGS : CHECK_FOR_MOVES, error);
    rows_free(page);
    return ok;
}

static bool survey(struct identity_move *move, struct error *error)
{
    /* In order of arrival, the messages of a page have their originals in a few blocks. */
    static const char list[] =
        "DECLARE surveyed NO SCROLL CURSOR WITH HOLD FOR SELECT arrival, id FROM messages"
        " WHERE arrival >= (SELECT surveyed_arrival FROM identity_move) ORDER BY arrival, id";
    /* It leaves out what another `init` has taken meanwhile, and what the queue will bring. */
    static const char take[] =
        "WITH page AS ("
        " SELECT given.* FROM unnest($1, $2) AS given (arrival, id), identity_move"
        " WHERE (arrival, id) > (surveyed_arrival, surveyed_id)"
        "), taken AS ("
        " UPDATE identity_move SET surveyed_arrival = arrival, surveyed_id = id"
        " FROM (SELECT * FROM page ORDER BY arrival DESC, id DESC LIMIT 1) AS last"
        ") SELECT record FROM page, LATERAL ("
        " SELECT record FROM messages WHERE id = page.id AND NOT EXISTS ("
        "  SELECT FROM unchecked_messages WHERE (arrival, id) = (page.arrival, page.id))"
        " LIMIT 1) AS found";

    struct postgres *postgres = move->postgres;
    if (!move->has_cursor) {
        move->has_cursor = true;
        return postgres_run_script(postgres, list, error);
    }
    struct rows *rows = postgres_query(postgres, "FETCH " PAGE " FROM surveyed", NULL, error);
    if (!rows)
        return false;
    size_t count = rows_count(rows);
    if (count == 0) {
        rows_free(rows);
        return postgres_run_script(
            postgres, "CLOSE surveyed; UPDATE identity_move SET is_surveyed = true", error);
    }
    struct sql sql = {0};
    struct sql_parameter *arrivals = sql_array(&sql, SQL_INTEGER), *ids = sql_array(&sql, SQL_ID);
    for (size_t row = 0; row < count; row++) {
        sql_put_integer(arrivals, rows_integer(rows, row, 0));
        sql_put_id(ids, rows_id(rows, row, 1));
    }
    rows_free(rows);
    return check_page(move, postgres_query(postgres, take, &sql, error), error);
}

static bool check_queue(struct identity_move *move, struct error *error)
{
    static const char take[] =
        "WITH page AS ("
        " DELETE FROM unchecked_messages WHERE ctid = ANY (ARRAY("
        "  SELECT ctid FROM unchecked_messages ORDER BY arrival, id LIMIT " PAGE ")) RETURNING id"
        ") SELECT record, (SELECT count(*) < " PAGE " FROM page) FROM messages"
        " WHERE id = ANY (ARRAY(SELECT id FROM page))";
    struct rows *page = postgres_query(move->postgres, take, NULL, error);
    move->has_emptied_queue = page && rows_count(page) > 0 && rows_integer(page, 0, 1);
    return check_page(move, page, error);
}

static bool close_to_first_release(struct identity_move *move, struct error *error)
{
    return postgres_run(move->postgres, "SELECT close_to_first_release()", NULL, error);
}

static bool write_messages(struct identity_move *move, struct error *error)
{
    static const char statement[] =
        "WITH page AS ("
        " SELECT * FROM moved_messages WHERE number > (SELECT applied_number FROM identity_move)"
        " ORDER BY number LIMIT " PAGE "), written AS ("
        " UPDATE messages SET debtor = page.debtor, creditor = page.creditor, record = page.record"
        " FROM page WHERE messages.id = page.id"
        ") UPDATE identity_move SET applied_number = (SELECT max(number) FROM page)"
        " RETURNING (SELECT count(*) FROM page)";
    struct rows *rows = postgres_query(move->postgres, statement, NULL, error);
    if (!rows)
        return false;
    move->progress.moved_count += rows_integer(rows, 0, 0);
    rows_free(rows);
    return true;
}

/* A vacated holding stays if a message that is still on its account, and has an original, says so.
 */
static const char queue_holders[] =
    "INSERT INTO unchecked_messages SELECT arrival, id"
    " FROM (SELECT DISTINCT account FROM vacated_holdings) AS vacated,"
    "  (SELECT coalesce(max(before_at), '-infinity') AS kept_from FROM prunings"
    "   WHERE kind = 'documents' AND row_count > 0) AS originals,"
    " LATERAL (SELECT arrival, id FROM messages WHERE debtor = vacated.account"
    "  AND history_at >= kept_from UNION ALL SELECT arrival, id FROM messages"
    "  WHERE creditor = vacated.account AND history_at >= kept_from) AS holders"
    " ON CONFLICT DO NOTHING;"
    "UPDATE identity_move SET is_confirming = true";

static const char write_holdings[] =
    "DELETE FROM holdings WHERE (entity, account) IN (SELECT * FROM vacated_holdings);"
    "INSERT INTO holdings AS held SELECT * FROM moved_holdings" KEEP_EARLIEST_HOLDING ";"
    "TRUNCATE moved_messages, moved_holdings, vacated_holdings";

static bool take_step(struct identity_move *move, struct error *error)
{
    switch (move->progress.step) {
    case IDENTITY_SURVEY:
        return survey(move, error);
    case IDENTITY_CHECK_QUEUE:
        return check_queue(move, error);
    case IDENTITY_CLOSE:
        return close_to_first_release(move, error);
    case IDENTITY_WRITE_MESSAGES:
        return write_messages(move, error);
    case IDENTITY_QUEUE_HOLDERS:
        return postgres_run_script(move->postgres, queue_holders, error);
    case IDENTITY_WRITE_HOLDINGS:
        return postgres_run_script(move->postgres, write_holdings, error);
    case IDENTITY_DONE:
        return true;
    }
    UNREACHABLE();
}

static bool take_next_step(struct identity_move *move, struct error *error)
{
    struct postgres *postgres = move->postgres;
    bool ok = postgres_begin(postgres, error) &&
              postgres_run(postgres, "SELECT FROM identity_move FOR UPDATE", NULL, error) &&
              find_next_step(move, &move->progress.step, error) && take_step(move, error);
    return postgres_end(postgres, ok, error) || FAIL_IN(error, "moving accounts");
}

static bool take_steps(struct identity_move *move, identity_observer *observe, void *context,
                       struct error *error)
{
    move->has_emptied_queue = false;
    /* Mostly there is nothing to do, and then it needs no lock. */
    if (!find_next_step(move, &move->progress.step, error))
        return false;
    while (move->progress.step != IDENTITY_DONE) {
        if (!take_next_step(move, error))
            return false;
        if (observe)
            observe(context, &move->progress);
    }
    move->is_over = move->is_closed;
    return true;
}

bool identity_move_run(struct identity_move *move, identity_observer *observe, void *context,
                       struct error *error)
{
    return take_steps(move, observe, context, error) &&
           postgres_run(move->postgres,
                        "UPDATE identity_move SET is_ready = true WHERE NOT is_ready", NULL, error);
}

bool identity_move_catch_up(struct identity_move *move, struct error *error)
{
    return move->is_over || take_steps(move, NULL, NULL, error);
}

bool identity_move_is_over(const struct identity_move *move)
{
    return move->is_over;
}

static bool has_former_account(const struct admission_rows *rows)
{
    ARRAY_EACH (row, &rows->messages) {
        if (id_is_set(payment_former_account(row->payment, SIDE_DEBTOR)) ||
            id_is_set(payment_former_account(row->payment, SIDE_CREDITOR)))
            return true;
    }
    return false;
}

/* The rules of 0.1.0 would take a partial return for the failure of the whole payment. */
static bool has_return(const struct admission_rows *rows)
{
    ARRAY_EACH (row, &rows->messages) {
        if (message_is_return(&row->payment->message))
            return true;
    }
    return false;
}

/* Where the originals were gone, only a party's next payment shows that its account has moved. */
static bool drop_former_holdings(struct identity_move *move, const struct admission_rows *rows,
                                 struct error *error)
{
    struct sql sql = {0};
    struct sql_parameter *entities = sql_array(&sql, SQL_ID), *accounts = sql_array(&sql, SQL_ID);
    ARRAY_EACH (row, &rows->messages) {
        for (enum side side = 0; (int)side < SIDES; side++) {
            struct party_account held;
            struct id former = payment_former_account(row->payment, side);
            if (id_is_set(former) && party_account_of(row->payment, side, &held)) {
                sql_put_id(entities, held.entity);
                sql_put_id(accounts, former);
            }
        }
    }
    sql_put_integer(sql_value(&sql, SQL_INTEGER), arrival_first(move->unsure_before_ms, 0));
    return postgres_run(move->postgres,
                        "DELETE FROM holdings WHERE first_arrival < $3"
                        " AND (entity, account) IN (SELECT * FROM unnest($1, $2))",
                        &sql, error);
}

enum admit_result identity_move_admit(struct identity_move *move, const struct admission_rows *rows,
                                      struct error *error)
{
    /* After closing, the batch needs the revision of the conditions that this has added. */
    if (!move->is_over && (has_former_account(rows) || has_return(rows)))
        return close_to_first_release(move, error) ? ADMIT_OVERTAKEN : ADMIT_FAILED;
    bool may_outdate =
        move->unsure_before_ms != 0 && rows->party_accounts.count > 0 && has_former_account(rows);
    return !may_outdate || drop_former_holdings(move, rows, error) ? ADMIT_DONE : ADMIT_FAILED;
}

bool identity_move_read_remainder(struct postgres *postgres, struct identity_remainder *remainder,
                                  struct error *error)
{
    struct rows *rows = postgres_query(
        postgres, "SELECT unsure_count, unsure_dated_at FROM identity_move", NULL, error);
    if (!rows)
        return false;
    *remainder = (struct identity_remainder){rows_integer(rows, 0, 0), rows_time_ms(rows, 0, 1)};
    rows_free(rows);
    return true;
}
