/* An account's recent payments. */
#include "common/adapters/postgres/message_lookup.h"
#include "common/formats/tazama/explanation_json.h"
#include "workers/gateway/routes/handlers.h"
#include "workers/gateway/routes/subject.h"

enum {
    PAYMENTS_DEFAULT = 50,
    PAYMENTS_MAX = 200,
    MESSAGES_PER_PAYMENT = 3, /* fetched: a transfer, and a status or two */
};

static bool is_same_payment(const struct history_entry *a, const struct history_entry *b)
{
    return a->side == b->side && a->payment.transfer_arrival == b->payment.transfer_arrival;
}

static bool is_superseded(const struct history_entries *entries, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (is_same_payment(&entries->items[i], &entries->items[index]))
            return true;
    }
    return false;
}

/* A payment is shown as its latest message, with the gravest verdict on any of its messages. */
static void put_payment(struct json_writer *json, const struct history_entries *entries,
                        size_t index)
{
    const struct history_entry *latest = &entries->items[index], *gravest = NULL;
    for (const struct history_entry *each = latest; each < entries->items + entries->count;
         each++) {
        if (is_same_payment(each, latest) && each->is_evaluated &&
            (!gravest || each->decision > gravest->decision))
            gravest = each;
    }
    char id[ID_STRING_SIZE];
    json_open_object(json, NULL);
    json_put_string(json, "side", latest->side == SIDE_DEBTOR ? "debtor" : "creditor");
    json_put_text(json, "transactionID", latest->payment.message.message_id);
    if (gravest) {
        json_put_string(json, "decision", decision_name(gravest->decision));
        json_put_text(json, "evaluationID", id_format(gravest->payment.id, id));
    }
    explanation_json_put_payment(json, &latest->payment.message, PAYMENT_IN_BRIEF);
    json_close_object(json);
}

/* The parameters are the members of a party in an explanation, which leaves out empty ones. */
static struct subject account_in_query(struct query *query, struct text tenant)
{
    struct condition_subject named = {.is_account = true};
    named.id = query_required(query, "id");
    named.scheme = query_text(query, "schmenm");
    named.member_id = query_text(query, "mmbid");
    named.bic = query_text(query, "agt");
    named.branch = query_text(query, "issr");
    return subject_of(tenant, named);
}

void accounts_list_payments(struct call *call)
{
    struct query *query = &call->query;
    struct subject account = account_in_query(query, call->tenant);
    int64_t to_ms = query_time_ms(query, "to", TIMESTAMP_MAX_MS);
    size_t limit =
        (size_t)query_integer(query, "limit", (struct range){1, PAYMENTS_MAX}, PAYMENTS_DEFAULT);
    if (!call_check_query(call))
        return;

    struct history_search search = {account.ids, account.id_count, to_ms,
                                    limit * MESSAGES_PER_PAYMENT};
    struct history_entries entries;
    struct error error;
    if (!message_lookup_history(call->postgres, &search, &entries, call->arena, &error)) {
        call_fail_database(call, &error);
        return;
    }
    json_open_object(&call->json, NULL);
    json_open_array(&call->json, "data");
    for (size_t i = 0, shown = 0; i < entries.count && shown < limit; i++) {
        if (is_superseded(&entries, i))
            continue;
        put_payment(&call->json, &entries, i);
        shown++;
    }
    json_close_array(&call->json);
    json_close_object(&call->json);
    call_reply(call, HTTP_OK);
}
