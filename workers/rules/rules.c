#include "workers/rules/rules.h"

#include "common/base/timestamp.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/deferral.h"
#include "common/runtime/watermarks.h"
#include "workers/rules/judge.h"

/* A damaged record or a broker's wrong clock can name any time. None counts as further ahead. */
#define LEAD_MAX_MS (2 * MINUTE_MS)

enum {
    LINGER_MAX_MS = 10, /* for a report that some lanes have had to reach the others */
    PREFETCHED_RECORDS = 16,
};

/* One partition of rule-requests. Marks come in band, so each lane has its own view of ingress. */
struct lane {
    int32_t partition;
    struct watermarks *watermarks;
    ARRAY(struct request *) pending; /* in order of offset */
    size_t pending_bytes;
    struct deferral deferral;
    int64_t next_unseen; /* marks before this offset are being read a second time */
};

struct rules {
    struct stage_context *context;
    ARRAY(struct lane) lanes;
    struct lane **by_partition;
    bool *owned;
    struct judge *judge;
    ARRAY(struct request *) ready;
    bool is_lingering;
    int64_t linger_until_ms;
};

static void *start(struct stage_context *context, struct checkpoints assigned, struct error *error)
{
    int32_t lane_count;
    if (!LOG(context->log, count_partitions, TOPIC_RULE_REQUESTS, &lane_count, error))
        return NULL;
    struct rules *rules = NEW(struct rules);
    rules->context = context;
    rules->by_partition = NEW_ARRAY(struct lane *, (size_t)lane_count);
    rules->owned = NEW_ARRAY(bool, (size_t)lane_count);
    ARRAY_RESERVE(&rules->lanes, assigned.count);
    for (size_t i = 0; i < assigned.count; i++) {
        int32_t partition = assigned.items[i].partition;
        struct lane *lane = rules->by_partition[partition] = ARRAY_PUSH(&rules->lanes);
        *lane =
            (struct lane){partition, .watermarks = watermarks_new(context->settings->silence_ms)};
        rules->owned[partition] = true;
    }
    rules->judge = judge_new(context, rules->owned, lane_count);
    return rules;
}

static void stop(void *state)
{
    struct rules *rules = state;
    ARRAY_EACH (lane, &rules->lanes) {
        ARRAY_EACH (request, &lane->pending) {
            free(*request);
        }
        ARRAY_FINI(&lane->pending);
        watermarks_free(lane->watermarks);
    }
    metrics_set(rules->context->metrics, SERIES(METRIC_PENDING_REQUESTS, {0}), 0);
    judge_free(rules->judge);
    ARRAY_FINI(&rules->lanes);
    ARRAY_FINI(&rules->ready);
    free(rules->by_partition);
    free(rules->owned);
    free(rules);
}

static size_t lane_bytes_max(const struct rules *rules)
{
    return rules->context->settings->waiting_bytes / rules->lanes.count;
}

static int64_t time_of(const struct record *record)
{
    return MIN(MAX(record->time_ms, 0), TIMESTAMP_MAX_MS);
}

static int64_t within_reach(int64_t time_ms, const struct record *record)
{
    return MIN(time_ms, time_of(record) + LEAD_MAX_MS);
}

static enum reception receive_progress(struct lane *lane, const struct record *record,
                                       const struct progress_report *report)
{
    for (size_t i = 0; i < report->mark_count; i++)
        report->marks[i].through_ms = within_reach(report->marks[i].through_ms, record);
    if (record->origin.offset >= lane->next_unseen)
        watermarks_hear(lane->watermarks, report, time_of(record));
    return RECEPTION_DONE;
}

static enum reception receive_request(struct rules *rules, struct lane *lane,
                                      const struct record *record,
                                      const struct rule_request *received, struct error *error)
{
    struct stage_context *context = rules->context;
    struct payment payment;
    if (!wire_read_payment(context->wire, received->payment, &payment, &context->arena, error))
        return RECEPTION_CORRUPT;
    struct readiness readiness = {within_reach(received->readiness.ready_ms, record),
                                  within_reach(received->readiness.patient_ms, record)};
    judge_record(rules->judge, &payment, received->side);
    if (payment.plan_id == 0)
        return RECEPTION_DONE;

    struct history_needs needs;
    enum reception reception = judge_foresee(rules->judge, &payment, received->side, &needs, error);
    if (reception != RECEPTION_DONE ||
        !deferral_admits(&lane->deferral, record->origin,
                         lane->pending_bytes <= lane_bytes_max(rules)))
        return reception;

    struct request *request = memory_resize(NULL, 1, sizeof *request + received->payment.size);
    *request = (struct request){record->origin.offset, readiness,   payment_moment(&payment),
                                received->side,        needs.peers, .size = received->payment.size};
    memcpy(request->payment, received->payment.data, request->size);
    *ARRAY_PUSH(&lane->pending) = request;
    lane->pending_bytes += sizeof *request + request->size;
    return RECEPTION_DONE;
}

static enum reception receive(struct rules *rules, const struct record *record, struct error *error)
{
    struct stage_context *context = rules->context;
    struct lane *lane = rules->by_partition[record->origin.partition];
    deferral_see(&lane->deferral);
    struct rule_request request;
    enum reception reception = RECEPTION_CORRUPT;
    if (wire_read_rule_request(context->wire, record->value, &request, &context->arena, error)) {
        reception = request.is_progress ? receive_progress(lane, record, &request.progress)
                                        : receive_request(rules, lane, record, &request, error);
    }
    lane->next_unseen = MAX(lane->next_unseen, record->origin.offset + 1);
    return reception;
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

/* A peer's cached history is only as complete as its own lane, so then every lane must be ready. */
static bool is_ready(const struct rules *rules, const struct lane *own, struct request *request)
{
    const struct lane *first = request->reads_peers ? rules->lanes.items : own;
    size_t count = request->reads_peers ? rules->lanes.count : 1;
    request->partial_history = false;
    for (const struct lane *lane = first; lane < first + count; lane++) {
        enum ripeness ripeness =
            watermarks_ripeness(lane->watermarks, request->readiness, request->moment.time_ms);
        if (ripeness == RIPENESS_WAIT)
            return false;
        request->partial_history |= ripeness == RIPENESS_READY_WITHOUT_SOME;
    }
    return true;
}

static void take_ready(struct rules *rules, struct lane *lane)
{
    size_t kept = 0;
    ARRAY_EACH (request, &lane->pending) {
        if (is_ready(rules, lane, *request)) {
            lane->pending_bytes -= sizeof **request + (*request)->size;
            *ARRAY_PUSH(&rules->ready) = *request;
        } else {
            lane->pending.items[kept++] = *request;
        }
    }
    lane->pending.count = kept;
}

static bool lanes_agree(const struct rules *rules)
{
    int64_t through_ms = watermarks_low_water(rules->lanes.items[0].watermarks).through_ms;
    ARRAY_EACH (lane, &rules->lanes) {
        if (watermarks_low_water(lane->watermarks).through_ms != through_ms)
            return false;
    }
    return true;
}

/*
 * A report reaches the lanes one after another. Judging each as it comes would gain little, as a
 * payment's sides are on two lanes, and would multiply the requests of every later stage.
 */
static bool should_linger(struct rules *rules, const struct batch *batch)
{
    if (batch->is_full || lanes_agree(rules))
        return false;
    int64_t now_ms = clock_steady_ms(rules->context->clock);
    if (!rules->is_lingering)
        rules->linger_until_ms = now_ms + LINGER_MAX_MS;
    return now_ms < rules->linger_until_ms;
}

static bool step(void *state, const struct batch *batch, struct error *error)
{
    struct rules *rules = state;
    struct stage_context *context = rules->context;
    if (batch->count == 0 && !rules->is_lingering)
        return true;
    for (size_t i = 0; i < batch->count; i++) {
        const struct record *record = &batch->records[i];
        if (i % PREFETCHED_RECORDS == 0)
            prefetch_accounts(rules, record, batch->count - i);
        if (!stage_settle(context, record, receive(rules, record, error), error))
            return false;
    }

    rules->is_lingering = should_linger(rules, batch);
    if (rules->is_lingering)
        return true;

    bool ok = true;
    size_t pending = 0;
    ARRAY_EACH (lane, &rules->lanes) {
        take_ready(rules, lane);
        pending += lane->pending.count;
        if (lane->pending_bytes <= lane_bytes_max(rules) / 2)
            ok = ok && deferral_go_back(&lane->deferral, context->log, error);
    }
    metrics_set(context->metrics, SERIES(METRIC_PENDING_REQUESTS, {0}), (int64_t)pending);
    ok = ok && judge_run(rules->judge, rules->ready.items, rules->ready.count, error);
    while (rules->ready.count > 0)
        free(rules->ready.items[--rules->ready.count]);
    return ok;
}

static void hold_back(const void *state, struct checkpoint *checkpoint)
{
    const struct lane *lane = ((const struct rules *)state)->by_partition[checkpoint->partition];
    if (lane->pending.count > 0)
        checkpoint->offset = MIN(checkpoint->offset, lane->pending.items[0]->offset);
    deferral_hold_back(&lane->deferral, checkpoint);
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
