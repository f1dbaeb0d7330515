#include "workers/rules/rules.h"

#include "common/base/timestamp.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/deferral.h"
#include "common/runtime/store.h"
#include "common/runtime/watermarks.h"
#include "workers/rules/judge.h"
#include "workers/rules/old_requests.h"

/* A damaged record or a broker's wrong clock can name any time. None counts as further ahead. */
#define LEAD_MAX_MS (2 * MINUTE_MS)

enum {
    LINGER_MAX_MS = 10, /* for a report that some partitions have had to reach the others */
    PREFETCHED_RECORDS = 16,
};

/* One partition of rule-requests. Watermarks come in band, so each has its own view of ingress. */
struct partition_state {
    int32_t number;
    struct watermarks *watermarks;
    ARRAY(struct request *) pending; /* in order of offset */
    size_t pending_bytes;
    struct deferral deferral;
    int64_t next_unseen; /* watermarks before this offset are being read a second time */
};

struct rules {
    struct stage_context *context;
    ARRAY(struct partition_state) partitions;
    struct partition_state **by_number;
    bool *owned;
    int32_t partition_count;
    struct judge *judge;
    bool have_accounts_moved; /* see settle_identities in store.h */
    ARRAY(struct request *) ready;
    bool is_lingering;
    int64_t linger_until_ms;
};

static void *start(struct stage_context *context, struct checkpoints assigned, struct error *error)
{
    int32_t partition_count;
    if (!LOG(context->log, count_partitions, TOPIC_RULE_REQUESTS, &partition_count, error))
        return NULL;
    struct rules *rules = NEW(struct rules);
    rules->context = context;
    rules->by_number = NEW_ARRAY(struct partition_state *, (size_t)partition_count);
    rules->owned = NEW_ARRAY(bool, (size_t)partition_count);
    ARRAY_RESERVE(&rules->partitions, assigned.count);
    for (size_t i = 0; i < assigned.count; i++) {
        int32_t number = assigned.items[i].partition;
        struct partition_state *partition = rules->by_number[number] =
            ARRAY_PUSH(&rules->partitions);
        *partition = (struct partition_state){
            number, .watermarks = watermarks_new(context->settings->silence_ms)};
        rules->owned[number] = true;
    }
    rules->partition_count = partition_count;
    rules->judge = judge_new(context, rules->owned, partition_count);
    return rules;
}

static void stop(void *state)
{
    struct rules *rules = state;
    ARRAY_EACH (partition, &rules->partitions) {
        ARRAY_EACH (request, &partition->pending) {
            free(*request);
        }
        ARRAY_FINI(&partition->pending);
        watermarks_free(partition->watermarks);
    }
    metrics_set(rules->context->metrics, SERIES(METRIC_PENDING_REQUESTS, {0}), 0);
    judge_free(rules->judge);
    ARRAY_FINI(&rules->partitions);
    ARRAY_FINI(&rules->ready);
    free(rules->by_number);
    free(rules->owned);
    free(rules);
}

static size_t partition_bytes_max(const struct rules *rules)
{
    return rules->context->settings->waiting_bytes / rules->partitions.count;
}

static int64_t time_of(const struct record *record)
{
    return MIN(MAX(record->time_ms, 0), TIMESTAMP_MAX_MS);
}

static int64_t limit_lead(int64_t time_ms, const struct record *record)
{
    return MIN(time_ms, time_of(record) + LEAD_MAX_MS);
}

static enum record_result receive_progress(struct partition_state *partition,
                                           const struct record *record,
                                           const struct progress_report *report)
{
    for (size_t i = 0; i < report->watermark_count; i++)
        report->watermarks[i].through_ms = limit_lead(report->watermarks[i].through_ms, record);
    if (record->origin.offset >= partition->next_unseen)
        watermarks_update(partition->watermarks, report, time_of(record));
    return RECORD_DONE;
}

static enum record_result receive_request(struct rules *rules, struct partition_state *partition,
                                          const struct record *record,
                                          const struct rule_request *received, struct error *error)
{
    struct stage_context *context = rules->context;
    struct payment payment;
    if (!wire_read_payment(context->wire, received->payment, &payment, &context->arena, error))
        return RECORD_CORRUPT;
    struct readiness readiness = {limit_lead(received->readiness.ready_ms, record),
                                  limit_lead(received->readiness.patient_ms, record)};
    /* It may name an account that it has left. Whatever is loaded after the move includes it. */
    bool is_old = payment.version == 0;
    if (!is_old || !rules->have_accounts_moved)
        judge_record(rules->judge, &payment, received->side);
    if (payment.plan_id == 0)
        return RECORD_DONE;

    struct history_needs needs;
    enum record_result result =
        judge_find_needs(rules->judge, &payment, received->side, &needs, error);
    if (result != RECORD_DONE ||
        !deferral_admits(&partition->deferral, record->origin,
                         partition->pending_bytes <= partition_bytes_max(rules)))
        return result;

    struct request *request = memory_resize(NULL, 1, sizeof *request + received->payment.size);
    *request = (struct request){record->origin.offset, readiness,   payment_moment(&payment),
                                received->side,        needs.peers, .size = received->payment.size};
    if (is_old) {
        request->old_id = payment.id;
        request->reads_peers = true; /* its account may belong on another partition by then */
    }
    memcpy(request->payment, received->payment.data, request->size);
    *ARRAY_PUSH(&partition->pending) = request;
    partition->pending_bytes += sizeof *request + request->size;
    return RECORD_DONE;
}

static enum record_result receive(struct rules *rules, const struct record *record,
                                  struct error *error)
{
    struct stage_context *context = rules->context;
    struct partition_state *partition = rules->by_number[record->origin.partition];
    deferral_see(&partition->deferral);
    struct rule_request request;
    enum record_result result = RECORD_CORRUPT;
    if (wire_read_rule_request(context->wire, record->value, &request, &context->arena, error)) {
        result = request.is_progress ? receive_progress(partition, record, &request.progress)
                                     : receive_request(rules, partition, record, &request, error);
    }
    partition->next_unseen = MAX(partition->next_unseen, record->origin.offset + 1);
    return result;
}

/* A request's key is its account. */
static void prefetch_accounts(const struct rules *rules, const struct record *records, size_t count)
{
    struct id accounts[PREFETCHED_RECORDS];
    size_t found = 0;
    for (size_t i = 0; i < MIN(count, COUNT_OF(accounts)); i++) {
        if (records[i].key.size == ID_BYTES)
            accounts[found++] = id_from_bytes(records[i].key.data);
    }
    judge_prefetch(rules->judge, accounts, found);
}

/* A peer's cached history is only as complete as its own partition, so then all must be ready. */
static bool is_ready(const struct rules *rules, const struct partition_state *own,
                     struct request *request)
{
    const struct partition_state *first = request->reads_peers ? rules->partitions.items : own;
    size_t count = request->reads_peers ? rules->partitions.count : 1;
    request->partial_history = false;
    for (const struct partition_state *partition = first; partition < first + count; partition++) {
        enum completeness completeness = watermarks_completeness(
            partition->watermarks, request->readiness, request->moment.time_ms);
        if (completeness == COMPLETENESS_PENDING)
            return false;
        request->partial_history |= completeness == COMPLETENESS_PARTIAL;
    }
    return true;
}

static void take_ready(struct rules *rules, struct partition_state *partition)
{
    size_t kept = 0;
    ARRAY_EACH (request, &partition->pending) {
        if (is_ready(rules, partition, *request)) {
            partition->pending_bytes -= sizeof **request + (*request)->size;
            *ARRAY_PUSH(&rules->ready) = *request;
        } else {
            partition->pending.items[kept++] = *request;
        }
    }
    partition->pending.count = kept;
}

static bool partitions_agree(const struct rules *rules)
{
    int64_t through_ms = watermarks_lowest(rules->partitions.items[0].watermarks).through_ms;
    ARRAY_EACH (partition, &rules->partitions) {
        if (watermarks_lowest(partition->watermarks).through_ms != through_ms)
            return false;
    }
    return true;
}

/*
 * A report reaches the partitions one after another. Judging each as it comes would gain little, as
 * a payment's sides are on two partitions, and would multiply the requests of every later stage.
 */
static bool should_linger(struct rules *rules, const struct batch *batch)
{
    if (batch->is_full || partitions_agree(rules))
        return false;
    int64_t now_ms = clock_steady_ms(rules->context->clock);
    if (!rules->is_lingering)
        rules->linger_until_ms = now_ms + LINGER_MAX_MS;
    return now_ms < rules->linger_until_ms;
}

/* The batch's watermarks cover only rows that are stored, so none of those is left unmoved. */
static bool follow_moves(struct rules *rules, struct error *error)
{
    bool had_moved = rules->have_accounts_moved;
    if (!STORE(rules->context->store, settle_identities, &rules->have_accounts_moved, error))
        return false;
    if (rules->have_accounts_moved != had_moved) {
        judge_free(rules->judge);
        rules->judge = judge_new(rules->context, rules->owned, rules->partition_count);
    }
    return true;
}

static bool step(void *state, const struct batch *batch, struct error *error)
{
    struct rules *rules = state;
    struct stage_context *context = rules->context;
    if (batch->count == 0 && !rules->is_lingering)
        return true;
    if (!follow_moves(rules, error))
        return false;
    for (size_t i = 0; i < batch->count; i++) {
        const struct record *record = &batch->records[i];
        if (i % PREFETCHED_RECORDS == 0)
            prefetch_accounts(rules, record, batch->count - i);
        if (!stage_skip_if_corrupt(context, record, receive(rules, record, error), error))
            return false;
    }

    rules->is_lingering = should_linger(rules, batch);
    if (rules->is_lingering)
        return true;

    bool ok = true;
    size_t pending = 0;
    ARRAY_EACH (partition, &rules->partitions) {
        take_ready(rules, partition);
        pending += partition->pending.count;
        if (partition->pending_bytes <= partition_bytes_max(rules) / 2)
            ok = ok && deferral_go_back(&partition->deferral, context->log, error);
    }
    metrics_set(context->metrics, SERIES(METRIC_PENDING_REQUESTS, {0}), (int64_t)pending);
    if (rules->have_accounts_moved)
        ok = ok && old_requests_renew(context, rules->ready.items, rules->ready.count, error);
    ok = ok && judge_run(rules->judge, rules->ready.items, rules->ready.count, error);
    while (rules->ready.count > 0)
        free(rules->ready.items[--rules->ready.count]);
    return ok;
}

static void hold_back(const void *state, struct checkpoint *checkpoint)
{
    const struct partition_state *partition =
        ((const struct rules *)state)->by_number[checkpoint->partition];
    if (partition->pending.count > 0)
        checkpoint->offset = MIN(checkpoint->offset, partition->pending.items[0]->offset);
    deferral_hold_back(&partition->deferral, checkpoint);
}

static int64_t idle_ms(const void *state)
{
    const struct rules *rules = state;
    return rules->is_lingering ? rules->linger_until_ms - clock_steady_ms(rules->context->clock)
                               : STEP_INTERVAL_MAX_MS;
}

static void forget_plans(void *state)
{
    judge_forget_plans(((struct rules *)state)->judge);
}

const struct stage_type rules_stage = {
    .role = "rules",
    .input = TOPIC_RULE_REQUESTS,
    .pace = {150, 40},
    .start = start,
    .step = step,
    .stop = stop,
    .hold_back = hold_back,
    .idle_ms = idle_ms,
    .forget_plans = forget_plans,
};
