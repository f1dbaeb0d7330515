#include "common/adapters/postgres/evaluation_store.h"

#include "common/adapters/postgres/postgres_store.h"
#include "common/adapters/postgres/schema_store.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/documents.h"
#include "common/runtime/plan_cache.h"

enum {
    CHUNK_EVALUATIONS = 200 /* in memory at once */
};

struct evaluation_loader {
    struct postgres *postgres;
    struct store *store;
    struct plan_cache *plans;
    struct wire *wire;
    struct arena arena;
};

struct evaluation_loader *evaluation_loader_new(struct postgres *postgres)
{
    struct evaluation_loader *loader = NEW(struct evaluation_loader);
    loader->postgres = postgres;
    loader->store = postgres_store_new(postgres);
    loader->plans = plan_cache_new(loader->store);
    loader->wire = wire_new_with(schema_store_source(postgres));
    return loader;
}

void evaluation_loader_free(struct evaluation_loader *loader)
{
    arena_fini(&loader->arena);
    wire_free(loader->wire);
    plan_cache_free(loader->plans);
    store_free(loader->store);
    free(loader);
}

static bool load(struct evaluation_loader *loader, struct text record, int64_t decided_ms,
                 struct evaluation *evaluation, struct document_place *place, struct error *error)
{
    struct scored_payment scored;
    struct payment payment;
    struct judgement judgement = {&payment, .results = &scored.results, .decided_ms = decided_ms};
    if (!wire_read_scored_payment(loader->wire, record, &scored, &loader->arena, error) ||
        !wire_read_payment(loader->wire, scored.payment, &payment, &loader->arena, error) ||
        !plan_cache_get(loader->plans, payment.plan_id, &judgement.plan, error))
        return FAIL_IN(error, "stored evaluation");
    judgement.route = judgement.plan ? plan_route(judgement.plan, payment.message.type) : NULL;
    if (!judgement.route || !results_fit(&scored.results, judgement.route))
        return FAIL(error, "a stored evaluation does not fit its plan");
    *evaluation = evaluation_of(&judgement, &loader->arena);
    *place = payment.document;
    return true;
}

/* `rows` has the record, the time of the decision and the place in the order. */
static bool visit_rows(struct evaluation_loader *loader, const struct rows *rows,
                       const struct evaluation_order *order, struct error *error)
{
    size_t count = rows_count(rows), request_count = 0;
    struct evaluation *evaluations = ARENA_ARRAY(&loader->arena, struct evaluation, count);
    struct document_request *requests = ARENA_ARRAY(&loader->arena, struct document_request, count);
    for (size_t row = 0; row < count; row++) {
        struct document_place place;
        if (!load(loader, rows_text(rows, row, 0), rows_time_ms(rows, row, 1), &evaluations[row],
                  &place, error))
            return false;
        if (order->with_documents && place.size <= DOCUMENT_CARRIED_BYTES_MAX)
            requests[request_count++] =
                (struct document_request){place, &evaluations[row].document};
    }
    if (!documents_fetch(loader->store, requests, request_count, &loader->arena, error))
        return false;
    for (size_t row = 0; row < count; row++)
        order->visit(order->context, (size_t)rows_integer(rows, row, 2), &evaluations[row]);
    return true;
}

bool evaluation_loader_load(struct evaluation_loader *loader, const struct evaluation_order *order,
                            struct error *error)
{
    bool ok = true;
    for (size_t first = 0; ok && first < order->count; first += CHUNK_EVALUATIONS) {
        struct sql sql = {0};
        sql_add_ids(&sql, order->ids + first, MIN(order->count - first, CHUNK_EVALUATIONS));
        sql_put_integer(sql_value(&sql, SQL_INTEGER), (int64_t)first);
        struct rows *rows = postgres_query(
            loader->postgres,
            "SELECT record, decided_at, $2 + n - 1"
            " FROM unnest($1) WITH ORDINALITY AS item (wanted, n),"
            " LATERAL (SELECT * FROM evaluations WHERE id = wanted LIMIT 1) AS found ORDER BY n",
            &sql, error);
        ok = rows && visit_rows(loader, rows, order, error);
        rows_free(rows);
        arena_reset(&loader->arena);
        plan_cache_trim(loader->plans);
    }
    return ok;
}

struct visit {
    evaluation_visitor *visit;
    void *context;
};

static void pass_evaluation(void *context, size_t index, const struct evaluation *evaluation)
{
    (void)index;
    const struct visit *visit = context;
    visit->visit(visit->context, evaluation);
}

bool evaluation_store_find(struct postgres *postgres, struct text tenant, struct text message_id,
                           evaluation_visitor *visit, void *context, struct error *error)
{
    if (!text_is_utf8(tenant) || !text_is_utf8(message_id))
        return true;
    struct sql sql = {0};
    sql_add_message_range(&sql, tenant, message_id);
    sql_put_text(sql_value(&sql, SQL_TEXT), tenant);
    sql_put_text(sql_value(&sql, SQL_TEXT), message_id);
    struct rows *rows =
        postgres_query(postgres,
                       "SELECT id FROM evaluations"
                       " WHERE id BETWEEN $1 AND $2 AND tenant = $3 AND message_id = $4"
                       " ORDER BY position, decided_at",
                       &sql, error);
    if (!rows)
        return false;
    ARRAY(struct id) ids = {0};
    for (size_t row = 0; row < rows_count(rows); row++)
        *ARRAY_PUSH(&ids) = rows_id(rows, row, 0);
    rows_free(rows);

    struct evaluation_loader *loader = evaluation_loader_new(postgres);
    struct evaluation_order order = {ids.items, ids.count, true, pass_evaluation,
                                     &(struct visit){visit, context}};
    bool ok = evaluation_loader_load(loader, &order, error);
    evaluation_loader_free(loader);
    ARRAY_FINI(&ids);
    return ok;
}
