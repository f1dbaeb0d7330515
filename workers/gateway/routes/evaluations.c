/* Listing evaluations, and one of them whole or explained. */
#include "common/adapters/postgres/evaluation_search.h"
#include "common/adapters/postgres/evaluation_store.h"
#include "common/formats/tazama/explanation_json.h"
#include "workers/gateway/routes/brief.h"
#include "workers/gateway/routes/handlers.h"

#include <inttypes.h>

enum {
    PAGE_DEFAULT = 50,
    PAGE_MAX = 500,
};

/* A cursor is <milliseconds>_<ID>. Without one, the list starts just before `to`. */
static struct evaluation_place read_start(struct query *query)
{
    struct evaluation_place start = {.decided_ms = query_time_ms(query, "to", TIMESTAMP_MAX_MS)};
    struct text id = query_text(query, "cursor");
    if (id.size == 0)
        return start;
    struct evaluation_place cursor = {0};
    if (!text_to_integer(text_split(&id, '_'), &cursor.decided_ms) || !id_parse(id, &cursor.id) ||
        cursor.decided_ms < TIMESTAMP_MIN_MS || cursor.decided_ms > TIMESTAMP_MAX_MS)
        query_fail(query, "cursor", "must be the `next` of an earlier page");
    return cursor.decided_ms < start.decided_ms ? cursor : start;
}

/* A bit for each decision named, between commas. */
static unsigned read_decisions(struct query *query)
{
    unsigned decisions = 0;
    for (struct text rest = query_text(query, "decision"); rest.size > 0;) {
        struct text name = text_split(&rest, ',');
        int decision = 0;
        while (decision < DECISIONS && !text_is(name, decision_name((enum decision)decision)))
            decision++;
        if (decision == DECISIONS)
            query_fail(query, "decision", "must be PASS, ALERT or BLOCK, or several with commas");
        decisions |= 1U << decision;
    }
    return decisions;
}

static void put_brief(void *context, size_t index, const struct evaluation *evaluation)
{
    (void)index;
    brief_put_evaluation(context, evaluation);
}

void evaluations_list(struct call *call)
{
    struct query *query = &call->query;
    struct evaluation_filter filter = {.tenant = call->tenant};
    filter.decisions = read_decisions(query);
    filter.account = query_text(query, "account");
    filter.typology = query_text(query, "typology");
    filter.from_ms = query_time_ms(query, "from", TIMESTAMP_MIN_MS);
    filter.before = read_start(query);
    filter.limit = (size_t)query_integer(query, "limit", (struct range){1, PAGE_MAX}, PAGE_DEFAULT);
    if (!call_check_query(call))
        return;

    struct error error;
    struct evaluation_page page;
    json_open_object(&call->json, NULL);
    json_open_array(&call->json, "data");
    if (!evaluation_search(call->postgres, &filter, &page, call->arena, &error) ||
        !evaluation_loader_load(
            call->loader,
            &(struct evaluation_order){page.ids, page.count, false, put_brief, &call->json},
            &error)) {
        call_fail_database(call, &error);
        return;
    }
    json_close_array(&call->json);
    char id[ID_STRING_SIZE];
    if (page.has_more)
        json_put_text(&call->json, "next",
                      arena_format(call->arena, "%" PRId64 "_%s", page.next.decided_ms,
                                   id_format(page.next.id, id).data));
    json_close_object(&call->json);
    call_reply(call, HTTP_OK);
}

static void put_whole(void *context, size_t index, const struct evaluation *evaluation)
{
    (void)index;
    struct call *call = context;
    if (text_equal(evaluation->message.tenant, call->tenant))
        evaluation_json_write(&call->json, NULL, evaluation, EVALUATION_WITH_REASONS);
}

static void put_explained(void *context, size_t index, const struct evaluation *evaluation)
{
    (void)index;
    struct call *call = context;
    if (text_equal(evaluation->message.tenant, call->tenant))
        explanation_json_write(&call->json, NULL, evaluation);
}

static void show_one(struct call *call, loaded_visitor *put)
{
    struct error error;
    struct id id;
    if (id_parse(call->segments[0], &id) &&
        !evaluation_loader_load(call->loader, &(struct evaluation_order){&id, 1, true, put, call},
                                &error))
        call_fail_database(call, &error);
    else if (call->reply.size == 0)
        call_reply_message(call, HTTP_NOT_FOUND, "Not found");
    else
        call_reply(call, HTTP_OK);
}

void evaluations_get(struct call *call)
{
    show_one(call, put_whole);
}

void evaluations_explain(struct call *call)
{
    show_one(call, put_explained);
}
