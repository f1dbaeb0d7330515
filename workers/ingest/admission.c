#include "workers/ingest/admission.h"

#include "common/model/payment/arrival.h"
#include "workers/ingest/routing.h"
#include "workers/ingest/row_builder.h"
#include "workers/ingest/stored_lookup.h"

enum {
    /* Group statuses multiply. A batch that would hold more payments than this is halved. */
    PAYMENTS_MAX = 2 * MESSAGE_TRANSACTIONS_MAX,
    ATTEMPTS_MAX = 10,
    /* Copies come in runs, and a wrong presumption wastes a whole insert. */
    WARY_MS = 10000,
    FIRST_WARY_MS = 500,
};

struct admission {
    struct stage_context *context;
    int32_t request_partition_count; /* of rule-requests */
    size_t source_count;
    int64_t *last_arrivals;
    int64_t wary_until_ms; /* then it presumes that messages are new, and skips looking for them */
    struct routing routing;
    struct stored_lookup lookup;
    struct classifier classifier;
    struct row_builder row_builder;
    struct arena arena; /* one attempt's */
};

enum attempt {
    ATTEMPT_DONE,
    ATTEMPT_OVERTAKEN,
    ATTEMPT_TOO_LARGE,
    ATTEMPT_FAILED,
};

struct admission *admission_new(struct stage_context *context, struct checkpoints assigned,
                                int32_t source_count, int32_t request_partition_count)
{
    struct admission *admission = NEW(struct admission);
    admission->context = context;
    admission->lookup = (struct stored_lookup){context, &admission->routing, &admission->classifier,
                                               .arena = &admission->arena};
    admission->request_partition_count = request_partition_count;
    /* A new owner begins with redeliveries, if there are any. */
    admission->wary_until_ms = clock_steady_ms(context->clock) + FIRST_WARY_MS;
    admission->source_count = (size_t)source_count;
    admission->last_arrivals = NEW_ARRAY(int64_t, admission->source_count);
    for (size_t i = 0; i < assigned.count; i++)
        admission->last_arrivals[assigned.items[i].partition] = assigned.items[i].note;
    return admission;
}

void admission_free(struct admission *admission)
{
    stored_lookup_fini(&admission->lookup);
    routing_fini(&admission->routing);
    classifier_fini(&admission->classifier);
    row_builder_fini(&admission->row_builder);
    arena_fini(&admission->arena);
    free(admission->last_arrivals);
    free(admission);
}

int64_t admission_last_arrival(const struct admission *admission, int32_t partition)
{
    return admission->last_arrivals[partition];
}

static bool route(struct admission *admission, int64_t started_ns, struct error *error)
{
    struct stage_context *context = admission->context;
    int64_t share_ns = (clock_steady_ns(context->clock) - started_ns) /
                       (int64_t)admission->classifier.classified.count;
    ARRAY_EACH (classified, &admission->classifier.classified) {
        if (classified->disposition != DISPOSITION_NEW)
            continue;
        classified->payment->routing_ns = share_ns;
        if (!routing_pin(&admission->routing, context, classified->payment, error))
            return false;
    }
    return true;
}

static bool all_are_new(const struct classifier *classifier)
{
    ARRAY_EACH (classified, &classifier->classified) {
        if (classified->disposition != DISPOSITION_NEW)
            return false;
    }
    return true;
}

/* Looks up and classifies, and does so again for as long as a wider lookup could change a join. */
static enum attempt classify(struct admission *admission, struct candidates candidates,
                             struct lookup_scope scope, int64_t **arrivals, struct error *error)
{
    struct arena *arena = &admission->arena;
    struct classifier *classifier = &admission->classifier;
    do {
        arena_reset(arena);
        classifier_clear(classifier);
        enum lookup_result found = stored_lookup_run(&admission->lookup, candidates, scope, error);
        if (found != LOOKUP_IS_DONE)
            return found == LOOKUP_IS_TOO_LARGE ? ATTEMPT_TOO_LARGE : ATTEMPT_FAILED;
        *arrivals = ARENA_ARRAY(arena, int64_t, admission->source_count);
        memcpy(*arrivals, admission->last_arrivals, admission->source_count * sizeof **arrivals);
        if (!classifier_run(classifier, candidates, *arrivals, scope.limit, arena))
            return ATTEMPT_TOO_LARGE;
    } while (lookup_scope_widen(&scope, classifier));
    return ATTEMPT_DONE;
}

static enum attempt store_once(struct admission *admission, struct candidates candidates,
                               size_t limit, struct error *error)
{
    struct stage_context *context = admission->context;
    struct arena *arena = &admission->arena;
    int64_t started_ns = clock_steady_ns(context->clock);
    bool presumes_new = clock_steady_ms(context->clock) >= admission->wary_until_ms;
    int64_t *arrivals;
    enum attempt found =
        classify(admission, candidates, lookup_scope_first(limit, presumes_new), &arrivals, error);
    if (found != ATTEMPT_DONE)
        return found;
    if (presumes_new && !all_are_new(&admission->classifier))
        return ATTEMPT_OVERTAKEN;
    if (!route(admission, started_ns, error))
        return ATTEMPT_FAILED;

    row_builder_prepare(&admission->row_builder, &admission->classifier, context->wire, arena);
    const struct admission_rows *rows = &admission->row_builder.rows;
    if (rows->messages.count > 0 || rows->waiting.count > 0) {
        enum admit_result result = STORE(context->store, admit, rows, error);
        if (result != ADMIT_DONE)
            return result == ADMIT_OVERTAKEN ? ATTEMPT_OVERTAKEN : ATTEMPT_FAILED;
    }
    row_builder_confirm(&admission->row_builder);
    memcpy(admission->last_arrivals, arrivals, admission->source_count * sizeof *arrivals);
    return ATTEMPT_DONE;
}

static bool announce(struct admission *admission, const struct classified *classified,
                     struct admitted *admitted, struct error *error)
{
    struct stage_context *context = admission->context;
    const struct payment *payment = classified->payment;
    int64_t ingress_ms = arrival_time_ms(MAX(payment->arrival, payment->transfer_arrival));
    struct rule_request request = {
        .payment = classified->encoded,
        .readiness = {ingress_ms + context->settings->grace_ms, classified->candidate->patient_ms},
    };
    admitted->any_transfer |= payment->message.kind == MESSAGE_TRANSFER;
    if (payment->plan_id != 0)
        admitted->ready_ms = MAX(admitted->ready_ms, request.readiness.ready_ms);
    else if (map_get(&admission->classifier.concluded, payment->id))
        return true; /* its status, in this same batch, brings it along */

    for (request.side = 0; (int)request.side < SIDES; request.side++) {
        struct id account = payment->accounts[request.side];
        if (payment->plan_id == 0 && !id_is_set(payment_history_account(payment, request.side)))
            continue;
        char key[ID_BYTES];
        id_to_bytes(id_is_set(account) ? account : payment->id, key);
        struct outgoing outgoing = {
            .topic = TOPIC_RULE_REQUESTS,
            .partition = topic_partition_of((struct text){key, sizeof key},
                                            admission->request_partition_count),
            .key = {key, sizeof key},
            .value = wire_write_rule_request(context->wire, &request),
            .traceparent = payment->traceparent,
        };
        if (!LOG(context->log, send, &outgoing, error))
            return false;
    }
    return true;
}

/*
 * The stored copy may be the later one, from a worker that has yet to announce it. Payments that
 * follow this copy must count it all the same.
 */
static bool announce_as_history(struct admission *admission, const struct classified *classified,
                                struct admitted *admitted, struct error *error)
{
    struct payment unrouted = *classified->payment;
    unrouted.plan_id = 0;
    struct text encoded = wire_write_payment(admission->context->wire, &unrouted);
    struct classified history = {classified->disposition, &unrouted, classified->candidate,
                                 arena_copy(&admission->arena, encoded)};
    return announce(admission, &history, admitted, error);
}

static void count(const struct admission *admission, const struct payment *payment,
                  struct text result)
{
    metrics_add(admission->context->metrics,
                SERIES(METRIC_MESSAGES, family_name(message_family(&payment->message)), result), 1);
}

static bool act_on(struct admission *admission, const struct classified *classified,
                   struct admitted *admitted, struct error *error)
{
    struct candidate *candidate = classified->candidate;
    switch (classified->disposition) {
    case DISPOSITION_NEW:
        routing_report(&admission->routing, admission->context, classified->payment);
        count(admission, classified->payment,
              classified->payment->plan_id ? TEXT("routed") : TEXT("history"));
        return announce(admission, classified, admitted, error);
    case DISPOSITION_REDELIVERED:
        return announce(admission, classified, admitted, error);
    case DISPOSITION_RESENT:
        count(admission, classified->payment, TEXT("resend"));
        return announce_as_history(admission, classified, admitted, error);
    case DISPOSITION_REPEATED:
        count(admission, classified->payment, TEXT("resend"));
        return true;
    case DISPOSITION_CONFLICT:
        candidate->refusal = REFUSAL_CONFLICT;
        return true;
    case DISPOSITION_INVALID_RETURN:
        candidate->refusal = REFUSAL_INVALID;
        return true;
    case DISPOSITION_WAITING:
        if (candidate->record)
            count(admission, classified->payment, TEXT("waiting"));
        candidate->must_wait = admitted->any_wait = true;
        return true;
    }
    UNREACHABLE();
}

/* A place near the middle that is between two records, or 0 if all are from one. */
static size_t halfway(struct candidates candidates)
{
    size_t best = 0;
    for (size_t i = 1; i < candidates.count && (best == 0 || i <= candidates.count / 2); i++) {
        if (!origin_equal(candidates.items[i - 1].payment.origin,
                          candidates.items[i].payment.origin))
            best = i;
    }
    return best;
}

bool admission_admit(struct admission *admission, struct candidates candidates,
                     struct admitted *admitted, struct error *error)
{
    if (candidates.count == 0)
        return true;
    size_t half = halfway(candidates);
    enum attempt attempt = ATTEMPT_OVERTAKEN;
    for (int i = 0; attempt == ATTEMPT_OVERTAKEN && i < ATTEMPTS_MAX; i++) {
        attempt = store_once(admission, candidates, half > 0 ? PAYMENTS_MAX : SIZE_MAX, error);
        if (attempt == ATTEMPT_OVERTAKEN || !all_are_new(&admission->classifier))
            admission->wary_until_ms = clock_steady_ms(admission->context->clock) + WARY_MS;
    }
    if (attempt == ATTEMPT_TOO_LARGE) {
        struct candidates rest = {candidates.items + half, candidates.count - half};
        return admission_admit(admission, (struct candidates){candidates.items, half}, admitted,
                               error) &&
               admission_admit(admission, rest, admitted, error);
    }
    bool ok = attempt == ATTEMPT_DONE;
    ARRAY_EACH (classified, &admission->classifier.classified) {
        ok = ok && act_on(admission, classified, admitted, error);
    }
    return ok;
}
