#include "offline/stored_feed.h"

#include "common/base/timestamp.h"
#include "common/runtime/plan_cache.h"

struct readmission {
    struct store *store;
    struct memory_broker *broker;
    struct wire *wire;
    struct plan_cache *plans;
    struct admission_rows rows;
    struct arena arena;
};

struct readmission *readmission_new(struct store *store, struct memory_broker *broker,
                                    struct wire *wire)
{
    struct readmission *readmission = NEW(struct readmission);
    *readmission = (struct readmission){store, broker, wire, .plans = plan_cache_new(store)};
    return readmission;
}

void readmission_free(struct readmission *readmission)
{
    if (!readmission)
        return;
    plan_cache_free(readmission->plans);
    ARRAY_FINI(&readmission->rows.messages);
    ARRAY_FINI(&readmission->rows.holdings);
    arena_fini(&readmission->arena);
    free(readmission);
}

static void take_plan(void *context, struct text tenant, int64_t plan_id)
{
    struct payment *payment = context;
    if (text_equal(tenant, payment->message.tenant))
        payment->plan_id = plan_id;
}

static bool pin(struct readmission *readmission, struct payment *payment, struct error *error)
{
    struct revisions revisions;
    const struct plan *plan = NULL;
    if (!STORE(readmission->store, find_messages, &(struct message_search){0}, &(struct texts){0},
               &revisions, &readmission->arena, error) ||
        !STORE(readmission->store, visit_active_plans, take_plan, payment, error) ||
        !plan_cache_get(readmission->plans, payment->plan_id, &plan, error))
        return false;
    payment->conditions_revision = revisions.conditions;
    if (!plan || !plan_route(plan, payment->message.type))
        payment->plan_id = 0;
    return true;
}

static bool file(struct readmission *readmission, const struct payment *payment, struct text record,
                 struct error *error)
{
    const struct message *message = &payment->message;
    struct admission_rows *rows = &readmission->rows;
    rows->messages.count = rows->holdings.count = 0;
    *ARRAY_PUSH(&rows->messages) = (struct message_row){payment, .record = record};
    for (enum side side = 0; message->kind == MESSAGE_TRANSFER && (int)side < SIDES; side++) {
        struct holding holding;
        if (holding_of(payment, side, &holding))
            *ARRAY_PUSH(&rows->holdings) = holding;
    }
    return STORE(readmission->store, admit, rows, error) == ADMIT_DONE;
}

bool readmission_add(struct readmission *readmission, const struct payment *stored, bool is_judged,
                     struct error *error)
{
    arena_reset(&readmission->arena);
    struct payment payment = *stored;
    payment.plan_id = 0;
    if (is_judged && !pin(readmission, &payment, error))
        return false;
    /* All that is earlier has been added, so there is nothing to wait for. */
    struct rule_request request = {
        .payment = arena_copy(&readmission->arena, wire_write_payment(readmission->wire, &payment)),
        .readiness = {TIMESTAMP_MIN_MS, TIMESTAMP_MIN_MS},
    };
    if (!file(readmission, &payment, request.payment, error))
        return false;
    for (request.side = 0; (int)request.side < SIDES; request.side++) {
        struct text value = wire_write_rule_request(readmission->wire, &request);
        memory_broker_append(readmission->broker,
                             &(struct outgoing){TOPIC_RULE_REQUESTS, .value = value});
    }
    return true;
}
