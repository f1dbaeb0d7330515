#include "common/adapters/postgres/configuration_store.h"

#include "common/model/config/plan.h"

#include <math.h>

static struct document *parse_stored(enum document_kind kind, struct text content,
                                     struct error *error)
{
    struct document *document = document_new(kind, (struct text){0}, content, NULL);
    if (!document)
        error_set(error, "a stored %s document is damaged", document_kind_name(kind));
    return document;
}

enum answer configuration_store_read(struct postgres *postgres, struct text tenant,
                                     struct configuration *configuration, struct error *error)
{
    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
    struct sql_parameter *kinds = sql_array(&sql, SQL_TEXT);
    for (enum document_kind kind = 0; (int)kind < DOCUMENT_KINDS; kind++)
        sql_put_text(kinds, text_of(document_kind_name(kind)));
    struct rows *rows = postgres_query(
        postgres,
        "SELECT array_position($2, kind) - 1 AS rank, content, updated_at,"
        " kind = 'map' AND (tenant, cfg) IN"
        "  (SELECT plans.tenant, cfg FROM active_maps JOIN plans ON plans.id = plan_id)"
        " FROM configuration_documents WHERE $1 IN ('', tenant)"
        " ORDER BY tenant, rank DESC, id, cfg",
        &sql, error);
    bool ok = rows != NULL;
    for (size_t row = 0; ok && row < rows_count(rows); row++) {
        struct document *document = parse_stored((enum document_kind)rows_integer(rows, row, 0),
                                                 rows_text(rows, row, 1), error);
        ok = document != NULL;
        if (!ok || configuration_find(configuration, &document->key)) {
            document_free(document);
            continue;
        }
        document->stored_ms = rows_time_ms(rows, row, 2);
        document->is_active = rows_integer(rows, row, 3);
        configuration_add(configuration, document);
    }
    rows_free(rows);
    return answer_of(ok);
}

static void put_key(struct sql *sql, const struct document_key *key)
{
    sql_put_text(sql_value(sql, SQL_TEXT), key->tenant);
    sql_put_text(sql_value(sql, SQL_TEXT), text_of(document_kind_name(key->kind)));
    sql_put_text(sql_value(sql, SQL_TEXT), key->id);
    sql_put_text(sql_value(sql, SQL_TEXT), key->cfg);
}

static enum answer refuse(enum answer answer, const struct document_key *key, const char *why,
                          struct error *error)
{
    struct arena arena = {0};
    error_set(error, "%s %s", document_key_describe(key, &arena).data, why);
    arena_fini(&arena);
    return answer;
}

static bool foresee_put(struct postgres *postgres, const struct document *document,
                        enum put_effect *effect, struct error *error)
{
    struct sql sql = {0};
    put_key(&sql, &document->key);
    struct rows *rows = postgres_query(postgres,
                                       "SELECT content FROM configuration_documents"
                                       " WHERE (tenant, kind, id, cfg) = ($1, $2, $3, $4)",
                                       &sql, error);
    if (!rows)
        return false;
    *effect = PUT_ADDED;
    if (rows_count(rows) > 0) {
        struct document *stored = parse_stored(document->key.kind, rows_text(rows, 0, 0), error);
        *effect = stored && document_same(stored, document) ? PUT_UNCHANGED : PUT_REPLACED;
        document_free(stored);
    }
    rows_free(rows);
    return true;
}

enum answer configuration_store_put(struct postgres *postgres, const struct document *document,
                                    bool may_overwrite, enum put_effect *effect,
                                    struct error *error)
{
    if (!foresee_put(postgres, document, effect, error))
        return ANSWER_UNAVAILABLE;
    if (*effect == PUT_UNCHANGED)
        return ANSWER_DONE;
    if (*effect == PUT_REPLACED && !may_overwrite)
        return refuse(ANSWER_CONFLICT, &document->key, "is stored with other content", error);

    struct buffer content = {0};
    document_put_stored(&(struct json_writer){.out = &content}, NULL, document);
    struct sql sql = {0};
    put_key(&sql, &document->key);
    sql_put_text(sql_value(&sql, SQL_TEXT), buffer_text(&content));
    buffer_fini(&content);
    return answer_of(
        postgres_run(postgres,
                     "INSERT INTO configuration_documents (tenant, kind, id, cfg, content)"
                     " VALUES ($1, $2, $3, $4, $5) ON CONFLICT (tenant, kind, id, cfg)"
                     " DO UPDATE SET content = excluded.content, updated_at = now()",
                     &sql, error));
}

static void put_reasons(struct sql_parameter *parameter, const struct plan_rule *rule)
{
    struct buffer reasons = {0};
    struct json_writer json = {.out = &reasons};
    json_open_object(&json, NULL);
    for (size_t i = 0; i < rule->outcome_count; i++) {
        const struct outcome *outcome = &rule->outcomes[i];
        if (plan_rule_outcome(rule, outcome->ref) != outcome)
            continue;
        json_put_name(&json, outcome->ref);
        json_put_text(&json, NULL, outcome->reason);
    }
    json_close_object(&json);
    sql_put_text(parameter, buffer_text(&reasons));
    buffer_fini(&reasons);
}

static bool insert_rules(struct postgres *postgres, struct sql *sql, const struct route *route,
                         struct error *error)
{
    struct sql_parameter *ids = sql_array(sql, SQL_TEXT);
    struct sql_parameter *cfgs = sql_array(sql, SQL_TEXT);
    struct sql_parameter *names = sql_array(sql, SQL_TEXT);
    struct sql_parameter *reasons = sql_array(sql, SQL_TEXT);
    for (size_t i = 0; i < route->rule_count; i++) {
        sql_put_text(ids, route->rules[i].id);
        sql_put_text(cfgs, route->rules[i].cfg);
        sql_put_text(names, route->rules[i].name);
        put_reasons(reasons, &route->rules[i]);
    }
    return postgres_run(
        postgres,
        "INSERT INTO plan_rules (plan_id, route, position, id, cfg, name, reasons)"
        " SELECT $1, $2, number - 1, id, cfg, name, reasons::jsonb"
        " FROM unnest($3, $4, $5, $6) WITH ORDINALITY AS given (id, cfg, name, reasons, number)",
        sql, error);
}

static void put_threshold(struct sql_parameter *parameter, double threshold)
{
    if (isnan(threshold)) {
        sql_put_null(parameter);
        return;
    }
    struct buffer digits = {0};
    buffer_add_number(&digits, threshold);
    sql_put_text(parameter, buffer_text(&digits));
    buffer_fini(&digits);
}

static bool insert_typologies(struct postgres *postgres, struct sql *sql, const struct route *route,
                              struct error *error)
{
    struct sql_parameter *ids = sql_array(sql, SQL_TEXT);
    struct sql_parameter *cfgs = sql_array(sql, SQL_TEXT);
    struct sql_parameter *alerts = sql_array(sql, SQL_TEXT);
    struct sql_parameter *interdictions = sql_array(sql, SQL_TEXT);
    struct sql_parameter *shadows = sql_array(sql, SQL_BOOL);
    for (size_t i = 0; i < route->typology_count; i++) {
        const struct plan_typology *typology = &route->typologies[i];
        sql_put_text(ids, typology->id);
        sql_put_text(cfgs, typology->cfg);
        put_threshold(alerts, typology->alert_threshold);
        put_threshold(interdictions, typology->interdiction_threshold);
        sql_put_bool(shadows, typology->is_shadow);
    }
    return postgres_run(
        postgres,
        "INSERT INTO plan_typologies"
        " (plan_id, route, position, id, cfg, alert_threshold, interdiction_threshold, shadow)"
        " SELECT $1, $2, number - 1, id, cfg, alert::float8, interdiction::float8, shadow"
        " FROM unnest($3, $4, $5, $6, $7)"
        " WITH ORDINALITY AS given (id, cfg, alert, interdiction, shadow, number)",
        sql, error);
}

/* Starts the parameters of a statement about one route. */
static struct sql *for_route(struct sql *sql, int64_t plan_id, size_t route)
{
    *sql = (struct sql){0};
    sql_put_integer(sql_value(sql, SQL_INTEGER), plan_id);
    sql_put_integer(sql_value(sql, SQL_INTEGER), (int64_t)route);
    return sql;
}

static bool find_or_insert_plan(struct postgres *postgres, const struct plan *plan,
                                struct text bundle, int64_t *plan_id, struct error *error)
{
    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), plan->tenant);
    sql_put_text(sql_value(&sql, SQL_TEXT), plan->cfg);
    sql_put_text(sql_value(&sql, SQL_TEXT), bundle);
    struct rows *rows = postgres_query(
        postgres,
        "WITH found AS (SELECT id FROM plans WHERE tenant = $1 AND cfg = $2 AND bundle = $3),"
        " added AS (INSERT INTO plans (tenant, cfg, bundle)"
        "  SELECT $1, $2, $3 WHERE NOT EXISTS (SELECT FROM found) RETURNING id)"
        " SELECT id, false FROM found UNION ALL SELECT id, true FROM added",
        &sql, error);
    if (!rows)
        return false;
    *plan_id = rows_integer(rows, 0, 0);
    bool is_new = rows_integer(rows, 0, 1);
    rows_free(rows);

    bool ok = true;
    for (size_t i = 0; ok && is_new && i < plan->route_count; i++)
        ok = insert_rules(postgres, for_route(&sql, *plan_id, i), &plan->routes[i], error) &&
             insert_typologies(postgres, for_route(&sql, *plan_id, i), &plan->routes[i], error);
    return ok;
}

static bool make_active(struct postgres *postgres, struct text tenant, int64_t plan_id,
                        bool *is_changed, struct error *error)
{
    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
    sql_put_integer(sql_value(&sql, SQL_INTEGER), plan_id);
    struct rows *rows = postgres_query(
        postgres,
        "WITH changed AS (INSERT INTO active_maps (tenant, plan_id) VALUES ($1, $2)"
        "  ON CONFLICT (tenant) DO UPDATE SET plan_id = $2, activated_at = now()"
        "  WHERE active_maps.plan_id <> $2 RETURNING tenant)"
        " UPDATE revisions SET maps = maps + 1 WHERE EXISTS (SELECT FROM changed) RETURNING maps",
        &sql, error);
    if (!rows)
        return false;
    *is_changed = rows_count(rows) > 0;
    rows_free(rows);
    return true;
}

static enum answer activate_bundle(struct postgres *postgres, struct text bundle, bool *is_changed,
                                   struct error *error)
{
    struct plan *plan = plan_new(bundle, NULL, error);
    if (!plan)
        return ANSWER_CONFLICT;
    int64_t plan_id;
    bool ok = find_or_insert_plan(postgres, plan, bundle, &plan_id, error) &&
              make_active(postgres, plan->tenant, plan_id, is_changed, error);
    plan_free(plan);
    return answer_of(ok);
}

enum answer configuration_store_activate(struct postgres *postgres, const struct document_key *map,
                                         bool *is_changed, struct error *error)
{
    struct configuration stored = {0};
    struct buffer bundle = {0};
    enum answer answer = configuration_store_read(postgres, map->tenant, &stored, error);
    const struct document *document = configuration_find(&stored, map);
    if (answer == ANSWER_DONE && !document)
        answer = refuse(ANSWER_NOT_FOUND, map, "is not stored", error);
    if (answer == ANSWER_DONE) {
        configuration_bundle(&stored, document, &bundle, NULL);
        answer = activate_bundle(postgres, buffer_text(&bundle), is_changed, error);
    }
    buffer_fini(&bundle);
    configuration_fini(&stored);
    return answer;
}

enum answer configuration_store_deactivate(struct postgres *postgres,
                                           const struct document_key *map, struct error *error)
{
    struct sql sql = {0};
    sql_put_text(sql_value(&sql, SQL_TEXT), map->tenant);
    sql_put_text(sql_value(&sql, SQL_TEXT), map->cfg);
    return answer_of(postgres_run(
        postgres,
        "WITH removed AS (DELETE FROM active_maps WHERE tenant = $1"
        "  AND plan_id IN (SELECT id FROM plans WHERE tenant = $1 AND cfg = $2) RETURNING tenant)"
        " UPDATE revisions SET maps = maps + 1 WHERE EXISTS (SELECT FROM removed)",
        &sql, error));
}

static bool is_named_by_a_map(const struct configuration *stored, const struct document_key *key)
{
    struct buffer bundle = {0};
    struct map named = {0};
    ARRAY_EACH (map, &stored->documents) {
        bundle.size = 0;
        if ((*map)->key.kind == DOCUMENT_MAP)
            configuration_bundle(stored, *map, &bundle, &named);
    }
    bool is_named = map_get(&named, document_key_id(key));
    map_fini(&named);
    buffer_fini(&bundle);
    return is_named;
}

enum answer configuration_store_delete(struct postgres *postgres,
                                       const struct configuration *stored,
                                       const struct document *document, struct error *error)
{
    const struct document_key *key = &document->key;
    if (document->is_active)
        return refuse(ANSWER_CONFLICT, key, "is active: activate another, or deactivate it", error);
    if (is_named_by_a_map(stored, key))
        return refuse(ANSWER_CONFLICT, key, "is named by a stored map: delete that first", error);
    struct sql sql = {0};
    put_key(&sql, key);
    return answer_of(postgres_run(
        postgres,
        "DELETE FROM configuration_documents WHERE (tenant, kind, id, cfg) = ($1, $2, $3, $4)",
        &sql, error));
}
