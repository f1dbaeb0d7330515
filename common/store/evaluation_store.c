#include "common/store/evaluation_store.h"

#include "common/store/documents.h"
#include "common/store/plan_cache.h"
#include "common/store/postgres_store.h"
#include "common/wire/wire.h"

struct loader {
    struct store *store;
    struct plan_cache *plans;
    struct wire *wire;
    struct arena arena;
};

static bool load(struct loader *loader, struct text record, int64_t decided_ms,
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

/* `rows` has the record and the time of the decision. */
static bool visit_rows(struct loader *loader, const struct rows *rows, evaluation_visitor *visit,
                       void *context, struct error *error)
{
    size_t count = rows_count(rows), request_count = 0;
    struct evaluation *evaluations = ARENA_ARRAY(&loader->arena, struct evaluation, count);
    struct document_request *requests = ARENA_ARRAY(&loader->arena, struct document_request, count);
    for (size_t row = 0; row < count; row++) {
        struct document_place place;
        if (!load(loader, rows_text(rows, row, 0), rows_time_ms(rows, row, 1), &evaluations[row],
                  &place, error))
            return false;
        if (place.size <= DOCUMENT_CARRIED_BYTES_MAX)
            requests[request_count++] =
                (struct document_request){place, &evaluations[row].document};
    }
    if (!documents_fetch(loader->store, requests, request_count, &loader->arena, error))
        return false;
    for (size_t row = 0; row < count; row++)
        visit(context, &evaluations[row]);
    return true;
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
                       "SELECT record, decided_at FROM evaluations"
                       " WHERE id BETWEEN $1 AND $2 AND tenant = $3 AND message_id = $4"
                       " ORDER BY position, decided_at",
                       &sql, error);
    if (!rows)
        return false;

    struct loader loader = {.store = postgres_store_new(postgres), .wire = wire_new()};
    loader.plans = plan_cache_new(loader.store);
    bool ok = visit_rows(&loader, rows, visit, context, error);
    arena_fini(&loader.arena);
    plan_cache_free(loader.plans);
    wire_free(loader.wire);
    store_free(loader.store);
    rows_free(rows);
    return ok;
}
