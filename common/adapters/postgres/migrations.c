#include "common/adapters/postgres/migrations.h"

#include "common/base/embedded.h"

#include <inttypes.h>

#define SCRIPT_FOLDER TEXT("schemas/sql/")

/* 0 unless the file is a script such as schemas/sql/001-tables.sql. */
static int64_t number_of(const struct embedded_file *file)
{
    struct text name = text_of(file->path);
    if (!text_starts_with(name, SCRIPT_FOLDER))
        return 0;
    name = text_from(name, SCRIPT_FOLDER.size);
    int64_t number;
    return text_to_integer(text_split(&name, '-'), &number) ? number : 0;
}

int64_t migrations_latest(void)
{
    int64_t latest = 0;
    for (const struct embedded_file *file = embedded_files; file->path; file++) {
        if (number_of(file) > latest)
            latest = number_of(file);
    }
    return latest;
}

static bool read_version(struct postgres *postgres, int64_t *version, struct error *error)
{
    struct rows *rows =
        postgres_query(postgres, "SELECT max(version) FROM migrations", NULL, error);
    if (!rows)
        return false;
    *version = rows_integer(rows, 0, 0);
    rows_free(rows);
    if (*version > migrations_latest())
        return FAIL(error,
                    "database schema \"%s\" is at version %" PRId64
                    ", but this Doria knows only up "
                    "to %" PRId64 ": upgrade Doria",
                    postgres_schema(postgres), *version, migrations_latest());
    return true;
}

/* CREATE SCHEMA IF NOT EXISTS would demand a privilege that the schema's owner need not have. */
static const char prepare_schema[] =
    "SELECT pg_advisory_xact_lock(hashtext('doria migrations'));"
    "DO $$ BEGIN IF getdatabaseencoding() NOT IN ('UTF8', 'SQL_ASCII') THEN"
    "  RAISE 'the database must have the encoding UTF8, not %', getdatabaseencoding(); END IF;"
    " IF current_schema() IS NULL THEN"
    "  EXECUTE 'CREATE SCHEMA ' || current_setting('search_path'); END IF; END $$;"
    "CREATE TABLE IF NOT EXISTS migrations ("
    "  version integer PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())";

static bool apply_script(struct postgres *postgres, const struct embedded_file *file,
                         struct error *error)
{
    if (!postgres_run_script(postgres, file->content.data, error))
        return FAIL_IN(error, "%s", file->path);
    struct sql sql = {0};
    sql_put_integer(sql_value(&sql, SQL_INTEGER), number_of(file));
    return postgres_run(postgres, "INSERT INTO migrations (version) VALUES ($1)", &sql, error);
}

bool migrations_apply(struct postgres *postgres, int64_t *applied, struct error *error)
{
    int64_t version = 0;
    *applied = 0;
    bool ok = postgres_begin(postgres, error) &&
              postgres_run_script(postgres, prepare_schema, error) &&
              read_version(postgres, &version, error);
    for (const struct embedded_file *file = embedded_files; ok && file->path; file++) {
        if (number_of(file) > version) {
            ok = apply_script(postgres, file, error);
            ++*applied;
        }
    }
    return postgres_end(postgres, ok, error);
}

static bool check_move(struct postgres *postgres, struct error *error)
{
    struct rows *rows = postgres_query(postgres, "SELECT is_ready FROM identity_move", NULL, error);
    if (!rows)
        return false;
    bool is_ready = rows_integer(rows, 0, 0);
    rows_free(rows);
    return is_ready ||
           FAIL(error,
                "database schema \"%s\" has not finished moving its accounts: run `doria init`",
                postgres_schema(postgres));
}

bool migrations_check(struct postgres *postgres, struct error *error)
{
    int64_t version = 0;
    if (!read_version(postgres, &version, error) &&
        (version > 0 || postgres_failure(postgres) != POSTGRES_NO_SUCH_TABLE))
        return false;
    if (version < migrations_latest())
        return FAIL(error, "database schema \"%s\" is %s: run `doria init`",
                    postgres_schema(postgres), version == 0 ? "not set up" : "out of date");
    return check_move(postgres, error);
}
