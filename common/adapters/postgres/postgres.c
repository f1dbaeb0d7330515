#include "common/adapters/postgres/postgres.h"

#include "common/base/array.h"
#include "common/base/clock.h"

#include <libpq-fe.h>

enum {
    RETRY_FIRST_MS = 20,
    RETRY_MAX_MS = 500,
    BINARY_FORMAT = 1,
};

/*
 * Every statement here is a keyed lookup or a batch of them. Left alone, the planner would settle
 * on scanning the tables while they are still small, and would compile for large batches.
 */
static const char session_settings[] =
    "SELECT set_config('search_path', quote_ident($1), false), set_config('jit', 'off', false),"
    " set_config('enable_seqscan', 'off', false), set_config('client_min_messages', 'error', "
    "false),"
    " set_config('plan_cache_mode', 'force_generic_plan', false)";

struct postgres {
    struct postgres_options options;
    PGconn *connection;
    ARRAY(uint64_t) prepared; /* hashes of the statements that this connection knows */
    bool in_transaction;
    enum postgres_failure failure;
};

struct postgres *postgres_new(const struct postgres_options *options)
{
    struct postgres *postgres = NEW(struct postgres);
    postgres->options = *options;
    return postgres;
}

struct postgres *postgres_new_like(const struct postgres *postgres)
{
    return postgres_new(&postgres->options);
}

static void disconnect(struct postgres *postgres)
{
    PQfinish(postgres->connection);
    postgres->connection = NULL;
    postgres->prepared.count = 0;
}

void postgres_free(struct postgres *postgres)
{
    if (!postgres)
        return;
    disconnect(postgres);
    ARRAY_FINI(&postgres->prepared);
    free(postgres);
}

static enum postgres_failure classify(const char *state)
{
    /* Lost connections, deadlocks, lack of room, shutdowns, I/O errors, a demoted primary. */
    static const char *const passing[] = {"08", "40", "53", "57", "58", "25006"};
    if (!state)
        return POSTGRES_UNAVAILABLE;
    for (size_t i = 0; i < COUNT_OF(passing); i++) {
        if (text_starts_with(text_of(state), text_of(passing[i])))
            return POSTGRES_UNAVAILABLE;
    }
    if (strcmp(state, "23505") == 0)
        return POSTGRES_DUPLICATE_KEY;
    return strcmp(state, "42P01") == 0 ? POSTGRES_NO_SUCH_TABLE : POSTGRES_REFUSED;
}

/* Passes a good result through. Otherwise notes why it failed, and returns NULL. */
static PGresult *checked(struct postgres *postgres, PGresult *result, struct error *error)
{
    ExecStatusType status = PQresultStatus(result);
    if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK)
        return result;

    /* The first line alone: the details that follow it can quote a row. */
    const char *primary = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    struct text lines = text_of(primary ? primary : PQerrorMessage(postgres->connection));
    struct text message = text_split(&lines, '\n');
    error_set(error, "PostgreSQL: %.*s", TEXT_ARG(message));
    postgres->failure = classify(PQresultErrorField(result, PG_DIAG_SQLSTATE));
    PQclear(result);
    if (postgres->failure == POSTGRES_UNAVAILABLE)
        disconnect(postgres);
    return NULL;
}

static bool succeeded(struct postgres *postgres, PGresult *result, struct error *error)
{
    result = checked(postgres, result, error);
    bool ok = result != NULL;
    PQclear(result);
    return ok;
}

/* libpq quotes a URL that it cannot parse, password and all, so its message is not passed on. */
static bool url_is_valid(const char *url)
{
    PQconninfoOption *parsed = PQconninfoParse(url, NULL);
    bool valid = parsed != NULL;
    PQconninfoFree(parsed);
    return valid;
}

static bool connect_once(struct postgres *postgres, struct error *error)
{
    if (postgres->connection)
        return true;
    const struct postgres_options *options = &postgres->options;
    postgres->failure = url_is_valid(options->url) ? POSTGRES_UNAVAILABLE : POSTGRES_REFUSED;
    if (postgres->failure == POSTGRES_REFUSED)
        return FAIL(error, "the database URL is not like postgresql://user@host:5432/name");
    if (postgres->in_transaction)
        return FAIL(error, "PostgreSQL: the connection was lost during a transaction");

    /* The URL overrides what precedes it. */
    const char *const names[] = {"application_name",
                                 "connect_timeout",
                                 "keepalives_idle",
                                 "keepalives_interval",
                                 "tcp_user_timeout",
                                 "dbname",
                                 "password",
                                 "client_encoding",
                                 NULL};
    const char *const values[] = {"doria",           "5",    "10", "5", "30000", options->url,
                                  options->password, "UTF8", NULL};
    postgres->connection = PQconnectdbParams(names, values, 1);
    if (PQstatus(postgres->connection) != CONNECTION_OK)
        return succeeded(postgres, NULL, error);
    return succeeded(postgres,
                     PQexecParams(postgres->connection, session_settings, 1, NULL, &options->schema,
                                  NULL, NULL, 0),
                     error);
}

static bool is_prepared(const struct postgres *postgres, uint64_t hash)
{
    ARRAY_EACH (known, &postgres->prepared) {
        if (*known == hash)
            return true;
    }
    return false;
}

struct call {
    const char *statement;
    struct sql *parameters;
    row_visitor *visit; /* NULL to get the rows all at once */
    void *context;
};

/* The last result of the statement that was sent. */
static PGresult *receive(PGconn *connection, const struct call *call)
{
    if (call->visit)
        PQsetSingleRowMode(connection);
    PGresult *last = NULL;
    for (PGresult *result; (result = PQgetResult(connection));) {
        if (call->visit && PQresultStatus(result) == PGRES_SINGLE_TUPLE)
            call->visit(call->context, (const struct rows *)result);
        PQclear(last);
        last = result;
    }
    return last;
}

static PGresult *execute(struct postgres *postgres, const struct call *call, struct error *error)
{
    Oid types[SQL_PARAMETERS_MAX] = {0};
    const char *values[SQL_PARAMETERS_MAX] = {0};
    int sizes[SQL_PARAMETERS_MAX] = {0}, formats[SQL_PARAMETERS_MAX] = {0};
    int count = call->parameters ? (int)call->parameters->count : 0;
    for (int i = 0; i < count; i++) {
        const struct sql_parameter *parameter = &call->parameters->parameters[i];
        struct text bytes = sql_parameter_bytes(parameter);
        types[i] = sql_parameter_oid(parameter);
        values[i] = bytes.data;
        sizes[i] = (int)bytes.size;
        formats[i] = BINARY_FORMAT;
    }
    if (!connect_once(postgres, error))
        return NULL;

    uint64_t hash = hash_text(text_of(call->statement), 0);
    char name[ID_STRING_SIZE];
    id_format((struct id){.low = hash}, name);
    PGconn *connection = postgres->connection;
    if (!is_prepared(postgres, hash)) {
        if (!succeeded(postgres, PQprepare(connection, name, call->statement, count, types), error))
            return NULL;
        *ARRAY_PUSH(&postgres->prepared) = hash;
    }
    bool sent = PQsendQueryPrepared(connection, name, count, values, sizes, formats, BINARY_FORMAT);
    return checked(postgres, sent ? receive(connection, call) : NULL, error);
}

static bool should_retry(const struct postgres *postgres)
{
    return postgres->failure == POSTGRES_UNAVAILABLE && !postgres->in_transaction &&
           postgres->options.stop && !*postgres->options.stop;
}

static PGresult *wait_out(struct postgres *postgres, const struct call *call, struct error *error)
{
    const struct postgres_options *options = &postgres->options;
    logger_write(options->logger, LOGGER_WARNING, "database_away", "waiting: %s", error->message);
    if (options->is_away)
        *options->is_away = true;
    PGresult *result = NULL;
    for (int64_t pause_ms = RETRY_FIRST_MS; !result && should_retry(postgres);
         pause_ms = MIN(pause_ms * 2, RETRY_MAX_MS)) {
        clock_sleep_ms(pause_ms);
        result = execute(postgres, call, error);
    }
    if (options->is_away)
        *options->is_away = false;
    if (result)
        logger_write(options->logger, LOGGER_INFO, "database_back", "PostgreSQL answers again");
    return result;
}

static struct rows *perform(struct postgres *postgres, const struct call *call, struct error *error)
{
    PGresult *result = execute(postgres, call, error);
    if (!result && should_retry(postgres))
        result = wait_out(postgres, call, error);
    if (call->parameters)
        sql_fini(call->parameters);
    return (struct rows *)result;
}

struct rows *postgres_query(struct postgres *postgres, const char *statement,
                            struct sql *parameters, struct error *error)
{
    return perform(postgres, &(struct call){statement, parameters, NULL, NULL}, error);
}

bool postgres_stream(struct postgres *postgres, const char *statement, struct sql *parameters,
                     row_visitor *visit, void *context, struct error *error)
{
    struct rows *end =
        perform(postgres, &(struct call){statement, parameters, visit, context}, error);
    bool ok = end != NULL;
    rows_free(end);
    return ok;
}

bool postgres_run(struct postgres *postgres, const char *statement, struct sql *parameters,
                  struct error *error)
{
    return postgres_stream(postgres, statement, parameters, NULL, NULL, error);
}

bool postgres_run_script(struct postgres *postgres, const char *script, struct error *error)
{
    return connect_once(postgres, error) &&
           succeeded(postgres, PQexec(postgres->connection, script), error);
}

bool postgres_begin(struct postgres *postgres, struct error *error)
{
    ASSERT(!postgres->in_transaction);
    postgres->in_transaction = postgres_run(postgres, "BEGIN", NULL, error);
    return postgres->in_transaction;
}

bool postgres_end(struct postgres *postgres, bool ok, struct error *error)
{
    if (ok)
        ok = postgres_run(postgres, "COMMIT", NULL, error);
    else if (postgres->in_transaction && postgres->connection)
        PQclear(PQexec(postgres->connection, "ROLLBACK"));
    postgres->in_transaction = false;
    return ok;
}

enum postgres_failure postgres_failure(const struct postgres *postgres)
{
    return postgres->failure;
}

bool postgres_is_connected(const struct postgres *postgres)
{
    return postgres->connection != NULL;
}

const char *postgres_schema(const struct postgres *postgres)
{
    return postgres->options.schema;
}

size_t rows_count(const struct rows *rows)
{
    return (size_t)PQntuples((const PGresult *)rows);
}

bool rows_is_null(const struct rows *rows, size_t row, int column)
{
    return PQgetisnull((const PGresult *)rows, (int)row, column);
}

struct text rows_text(const struct rows *rows, size_t row, int column)
{
    const PGresult *result = (const PGresult *)rows;
    ASSERT(row < rows_count(rows) && column < PQnfields(result));
    return (struct text){PQgetvalue(result, (int)row, column),
                         (size_t)PQgetlength(result, (int)row, column)};
}

int64_t rows_integer(const struct rows *rows, size_t row, int column)
{
    struct text bytes = rows_text(rows, row, column);
    ASSERT(bytes.size <= sizeof(int64_t));
    uint64_t value = bytes.size > 0 && (signed char)bytes.data[0] < 0 ? UINT64_MAX : 0;
    for (size_t i = 0; i < bytes.size; i++)
        value = value << 8 | (unsigned char)bytes.data[i];
    return (int64_t)value;
}

int64_t rows_time_ms(const struct rows *rows, size_t row, int column)
{
    return rows_is_null(rows, row, column) ? 0 : sql_time_ms(rows_integer(rows, row, column));
}

struct id rows_id(const struct rows *rows, size_t row, int column)
{
    struct text bytes = rows_text(rows, row, column);
    return bytes.size == ID_BYTES ? id_from_bytes(bytes.data) : (struct id){0};
}

void rows_free(struct rows *rows)
{
    PQclear((PGresult *)rows);
}
