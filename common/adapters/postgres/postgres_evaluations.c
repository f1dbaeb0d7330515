#include "common/adapters/postgres/postgres_methods.h"

#include "common/model/config/plan_pin.h"

/* The `flags` of a typology in the results column, as the typology_results view reads them. */
enum {
    FLAG_REVIEW = 1,
    FLAG_INTERDICTED = 2,
    FLAG_OVERRIDDEN = 4,
};

bool postgres_find_evaluated(struct store *store, const struct id *ids, size_t count,
                             bool *evaluated, struct error *error)
{
    struct sql sql = {0};
    sql_add_ids(&sql, ids, count);
    struct rows *rows =
        postgres_query(postgres_of(store),
                       "SELECT (SELECT true FROM evaluations WHERE id = wanted)"
                       " FROM unnest($1) WITH ORDINALITY AS item (wanted, n) ORDER BY n",
                       &sql, error);
    if (!rows)
        return false;
    for (size_t row = 0; row < count; row++)
        evaluated[row] = !rows_is_null(rows, row, 0);
    rows_free(rows);
    return true;
}

static struct text results_json(const struct results *results, struct buffer *out)
{
    out->size = 0;
    struct json_writer json = {.out = out};
    json_open_array(&json, NULL);
    json_open_array(&json, NULL);
    for (size_t i = 0; i < results->rule_count; i++) {
        const struct rule_result *rule = &results->rules[i];
        json_open_array(&json, NULL);
        json_put_text(&json, NULL, rule->outcome);
        json_put_number(&json, NULL, rule->value);
        json_put_optional(&json, NULL, rule->reason);
        json_close_array(&json);
    }
    json_close_array(&json);
    json_open_array(&json, NULL);
    for (size_t i = 0; i < results->typology_count; i++) {
        const struct typology_result *typology = &results->typologies[i];
        json_open_array(&json, NULL);
        json_put_number(&json, NULL, typology->score);
        json_put_integer(&json, NULL,
                         typology->review * FLAG_REVIEW + typology->interdicts * FLAG_INTERDICTED +
                             typology->overridden * FLAG_OVERRIDDEN);
        json_put_optional(&json, NULL, typology->error);
        json_close_array(&json);
    }
    json_close_array(&json);
    json_close_array(&json);
    return buffer_text(out);
}

static void add_verdict_columns(struct sql *sql, const struct evaluation_row *rows, size_t count)
{
    struct sql_parameter *ids = sql_array(sql, SQL_ID);
    struct sql_parameter *times = sql_array(sql, SQL_TIME);
    struct sql_parameter *sources = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *offsets = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *plans = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *routes = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *decisions = sql_array(sql, SQL_TEXT);
    struct sql_parameter *incomplete = sql_array(sql, SQL_BOOL);
    struct sql_parameter *partial_history = sql_array(sql, SQL_BOOL);
    struct sql_parameter *results = sql_array(sql, SQL_TEXT);
    struct sql_parameter *records = sql_array(sql, SQL_BYTES);
    struct buffer json = {0};
    for (const struct evaluation_row *row = rows; row < rows + count; row++) {
        sql_put_id(ids, row->evaluation->id);
        sql_put_time(times, row->decided_ms);
        sql_put_integer(sources, row->origin.partition);
        sql_put_integer(offsets, row->origin.offset);
        sql_put_integer(plans, row->evaluation->plan_id);
        sql_put_integer(routes, (int64_t)row->route);
        sql_put_text(decisions, text_of(decision_name(row->evaluation->decision)));
        sql_put_bool(incomplete, caveats_have(row->results->caveats, CAVEAT_INCOMPLETE));
        sql_put_bool(partial_history, caveats_have(row->results->caveats, CAVEAT_PARTIAL_HISTORY));
        sql_put_text(results, results_json(row->results, &json));
        sql_put_text(records, row->record);
    }
    buffer_fini(&json);
}

void sql_put_caveats(struct sql_parameter *parameter, struct caveats caveats)
{
    struct buffer names = {0};
    caveats_format(caveats, &names);
    sql_put_text(parameter, buffer_text(&names));
    buffer_fini(&names);
}

void sql_put_unjudged(struct sql_parameter *parameter, const struct payment *payment)
{
    /* Under a map of statuses every pacs.008 waits for one, and indexing all costs too much. */
    bool is_usual = payment->unjudged == UNJUDGED_WITHOUT_STATUS &&
                    message_family(&payment->message) == FAMILY_CREDIT_TRANSFER;
    if (payment->unjudged == UNJUDGED_NONE || is_usual)
        sql_put_null(parameter);
    else if (payment->unjudged == UNJUDGED_WITH_CAVEATS)
        sql_put_caveats(parameter, payment_status_caveats(payment));
    else
        sql_put_text(parameter, text_of(unjudged_name(payment->unjudged)));
}

static void add_caveats_column(struct sql *sql, const struct evaluation_row *rows, size_t count)
{
    struct sql_parameter *caveats = sql_array(sql, SQL_TEXT);
    for (const struct evaluation_row *row = rows; row < rows + count; row++)
        sql_put_caveats(caveats, row->results->caveats);
}

static void add_message_columns(struct sql *sql, const struct evaluation_row *rows, size_t count)
{
    struct sql_parameter *tenants = sql_array(sql, SQL_TEXT);
    struct sql_parameter *message_ids = sql_array(sql, SQL_TEXT);
    struct sql_parameter *positions = sql_array(sql, SQL_INTEGER);
    struct sql_parameter *types = sql_array(sql, SQL_TEXT);
    struct sql_parameter *times = sql_array(sql, SQL_TIME);
    struct sql_parameter *end_to_end_ids = sql_array(sql, SQL_TEXT);
    struct sql_parameter *debtors = sql_array(sql, SQL_TEXT);
    struct sql_parameter *creditors = sql_array(sql, SQL_TEXT);
    struct sql_parameter *currencies = sql_array(sql, SQL_TEXT);
    struct sql_parameter *amounts = sql_array(sql, SQL_TEXT);
    for (const struct evaluation_row *row = rows; row < rows + count; row++) {
        const struct message *message = &row->evaluation->message;
        const struct money *money = transfer_money(&message->transfer);
        char amount[AMOUNT_STRING_SIZE];
        sql_put_text(tenants, message->tenant);
        sql_put_text(message_ids, message->message_id);
        sql_put_integer(positions, message->position);
        sql_put_text(types, message->type);
        sql_put_time(times, message->time_ms);
        sql_put_text(end_to_end_ids, message->transfer.end_to_end_id);
        sql_put_text(debtors, message->transfer.parties[SIDE_DEBTOR].account);
        sql_put_text(creditors, message->transfer.parties[SIDE_CREDITOR].account);
        sql_put_text(currencies, money->currency);
        sql_put_text(amounts, amount_format(money->amount, amount));
    }
}

static bool read_first_copies(struct postgres *postgres, struct evaluation_row *rows, size_t count,
                              struct error *error)
{
    struct sql sql = {0};
    struct sql_parameter *ids = sql_array(&sql, SQL_ID);
    for (size_t i = 0; i < count; i++)
        sql_put_id(ids, rows[i].evaluation->id);
    struct rows *stored =
        postgres_query(postgres,
                       "SELECT n - 1, source, source_offset, decided_at"
                       " FROM unnest($1) WITH ORDINALITY AS item (wanted, n),"
                       " LATERAL (SELECT * FROM evaluations WHERE id = wanted LIMIT 1) AS first",
                       &sql, error);
    if (!stored)
        return false;
    for (size_t i = 0; i < rows_count(stored); i++) {
        struct evaluation_row *row = &rows[rows_integer(stored, i, 0)];
        row->origin =
            (struct origin){(int32_t)rows_integer(stored, i, 1), rows_integer(stored, i, 2)};
        row->decided_ms = rows_time_ms(stored, i, 3);
    }
    rows_free(stored);
    return true;
}

bool postgres_add_evaluations(struct store *store, struct evaluation_row *rows, size_t count,
                              struct error *error)
{
    static const char statement[] =
        "WITH added AS ("
        " INSERT INTO evaluations (id, decided_at, source, source_offset, plan_id, route, decision,"
        "  incomplete, partial_history, results, record, tenant, message_id, position,"
        "  message_type, message_at, end_to_end_id, debtor_account, creditor_account, currency,"
        "  amount, caveats)"
        " SELECT unnest($1), unnest($2), unnest($3), unnest($4), unnest($5), unnest($6),"
        "  unnest($7), unnest($8), unnest($9), unnest($10), unnest($11), unnest($12), unnest($13),"
        "  unnest($14), unnest($15), unnest($16), unnest($17), unnest($18), unnest($19),"
        "  unnest($20), unnest($21)::numeric, string_to_array(unnest($22), ',')"
        " ON CONFLICT DO NOTHING RETURNING 1"
        ") SELECT count(*) FROM added";

    struct sql sql = {0};
    add_verdict_columns(&sql, rows, count);
    add_message_columns(&sql, rows, count);
    add_caveats_column(&sql, rows, count);
    struct rows *added = postgres_query(postgres_of(store), statement, &sql, error);
    if (!added)
        return false;
    bool all_first = (size_t)rows_integer(added, 0, 0) == count;
    rows_free(added);
    return all_first || read_first_copies(postgres_of(store), rows, count, error);
}
