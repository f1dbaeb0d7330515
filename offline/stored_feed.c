#include "offline/stored_feed.h"

#include "common/base/timestamp.h"
#include "common/model/config/conditions.h"
#include "common/model/config/plan_pin.h"
#include "common/runtime/plan_cache.h"

struct stored_feed {
    struct store *store;
    struct memory_broker *broker;
    struct wire *wire;
    struct plan_cache *plans;
    struct admission_rows rows;
    struct arena arena;
};

struct stored_feed *stored_feed_new(struct store *store, struct memory_broker *broker,
                                    struct wire *wire)
{
    struct stored_feed *feed = NEW(struct stored_feed);
    *feed = (struct stored_feed){store, broker, wire, .plans = plan_cache_new(store)};
    return feed;
}

void stored_feed_free(struct stored_feed *feed)
{
    if (!feed)
        return;
    plan_cache_free(feed->plans);
    ARRAY_FINI(&feed->rows.messages);
    ARRAY_FINI(&feed->rows.party_accounts);
    arena_fini(&feed->arena);
    free(feed);
}

static void take_plan(void *context, struct text tenant, int64_t plan_id)
{
    struct payment *payment = context;
    if (text_equal(tenant, payment->message.tenant))
        payment->plan_id = plan_id;
}

static bool pin(struct stored_feed *feed, struct payment *payment, struct error *error)
{
    const struct plan *plan = NULL;
    if (!STORE(feed->store, visit_active_plans, take_plan, payment, error) ||
        !plan_cache_get(feed->plans, payment->plan_id, &plan, error))
        return false;
    payment->conditions_revision = CONDITIONS_REVISION_LATEST;
    plan_pin(plan, payment->plan_id, payment);
    return true;
}

static bool store_payment(struct stored_feed *feed, const struct payment *payment,
                          struct text record, struct error *error)
{
    const struct message *message = &payment->message;
    struct admission_rows *rows = &feed->rows;
    rows->messages.count = rows->party_accounts.count = 0;
    *ARRAY_PUSH(&rows->messages) = (struct message_row){payment, .record = record};
    for (enum side side = 0; message->kind == MESSAGE_TRANSFER && (int)side < SIDES; side++) {
        struct party_account party_account;
        if (party_account_of(payment, side, &party_account))
            *ARRAY_PUSH(&rows->party_accounts) = party_account;
    }
    return STORE(feed->store, admit, rows, error) == ADMIT_DONE;
}

bool stored_feed_add(struct stored_feed *feed, const struct payment *stored, bool is_judged,
                     struct error *error)
{
    arena_reset(&feed->arena);
    struct payment payment = *stored;
    payment.plan_id = 0;
    payment.unjudged = UNJUDGED_NONE;
    if (is_judged && !pin(feed, &payment, error))
        return false;
    /* All that is earlier has been added, so there is nothing to wait for. */
    struct rule_request request = {
        .payment = arena_copy(&feed->arena, wire_write_payment(feed->wire, &payment)),
        .readiness = {TIMESTAMP_MIN_MS, TIMESTAMP_MIN_MS},
    };
    if (!store_payment(feed, &payment, request.payment, error))
        return false;
    for (request.side = 0; (int)request.side < SIDES; request.side++) {
        struct text value = wire_write_rule_request(feed->wire, &request);
        memory_broker_append(feed->broker, &(struct outgoing){TOPIC_RULE_REQUESTS, .value = value});
    }
    return true;
}
