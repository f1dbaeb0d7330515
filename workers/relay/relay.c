#include "workers/relay/relay.h"

#include "common/runtime/dead_letters.h"
#include "common/runtime/deferral.h"
#include "workers/relay/delivery.h"

enum {
    QUEUE_RECORDS_MAX = 2000,
    QUEUE_BYTES_MAX = 8 * 1024 * 1024,
    ANSWER_BYTES_MAX = 200, /* of a refusal, quoted in its dead letter */

    BACKOFF_FIRST_MS = 100,
    RECEIVER_BACKOFF_MAX_MS = 2000,
    /* Longer, so that one record that keeps failing leaves the receiver to the others. */
    RECORD_BACKOFF_MAX_MS = 10000,
    FAILURES_COUNTED_MAX = 16,
    COMPLAINT_INTERVAL_MS = 10000,

    /* How long a step delivers before it polls again; longer while records are passed over. */
    STEP_MS = 20,
    BACKLOG_STEP_MS = 1000,
};

struct relay {
    struct stage_context *context;
    const struct webhook *webhook;
    struct http_client *client;
    ARRAY(struct deferral) deferrals; /* by partition */
    ARRAY(struct delivery *) queue;   /* oldest first */
    size_t queue_bytes;
    size_t under_way;
    int failures; /* in a row */
    int64_t resume_ms;
    int64_t complaint_due_ms;
};

static void *start(struct stage_context *context, struct checkpoints assigned, struct error *error)
{
    (void)error;
    struct relay *relay = NEW(struct relay);
    relay->context = context;
    relay->webhook = &((const struct relay_options *)context->settings)->webhook;
    struct http_client_options http = relay->webhook->http;
    http.answer_bytes_max = ANSWER_BYTES_MAX;
    relay->client = http_client_new(&http);
    for (size_t i = 0; i < assigned.count; i++) {
        while (relay->deferrals.count <= (size_t)assigned.items[i].partition)
            *ARRAY_PUSH(&relay->deferrals) = (struct deferral){0};
    }
    return relay;
}

static void stop(void *state)
{
    struct relay *relay = state;
    http_client_free(relay->client);
    ARRAY_EACH (delivery, &relay->queue) {
        free(*delivery);
    }
    ARRAY_FINI(&relay->queue);
    ARRAY_FINI(&relay->deferrals);
    free(relay);
}

/* Whether the queue is below that part of its limits: 1 for all, 2 for half. */
static bool is_below(const struct relay *relay, size_t part)
{
    return relay->queue.count < QUEUE_RECORDS_MAX / part &&
           relay->queue_bytes < QUEUE_BYTES_MAX / part;
}

static bool has_backlog(const struct relay *relay)
{
    ARRAY_EACH (deferral, &relay->deferrals) {
        if (deferral->state == DEFERRAL_READING_ON)
            return true;
    }
    return false;
}

static enum record_result receive(struct relay *relay, const struct record *record,
                                  struct error *error)
{
    struct deferral *deferral = &relay->deferrals.items[record->origin.partition];
    deferral_see(deferral);
    if (!deferral_admits(deferral, record->origin, is_below(relay, 1)))
        return RECORD_DONE;
    struct delivery *delivery = delivery_new(relay->context, record, error);
    if (!delivery)
        return RECORD_CORRUPT;
    *ARRAY_PUSH(&relay->queue) = delivery;
    relay->queue_bytes += delivery->size;
    return RECORD_DONE;
}

/* A receiver that is failing gets one request at a time. */
static void start_due(struct relay *relay, int64_t now_ms)
{
    size_t limit = relay->failures > 0 ? 1 : relay->webhook->concurrency;
    ARRAY_EACH (item, &relay->queue) {
        struct delivery *delivery = *item;
        if (relay->under_way >= limit || now_ms < relay->resume_ms)
            return;
        if (delivery->is_under_way || now_ms < delivery->due_ms)
            continue;
        delivery->is_under_way = true;
        relay->under_way++;
        webhook_start(relay->webhook, relay->client, &delivery->call,
                      clock_now_ms(relay->context->clock));
    }
}

static void forget(struct relay *relay, struct delivery *delivery)
{
    size_t kept = 0;
    ARRAY_EACH (item, &relay->queue) {
        if (*item != delivery)
            relay->queue.items[kept++] = *item;
    }
    relay->queue.count = kept;
    relay->queue_bytes -= delivery->size;
    free(delivery);
}

static int64_t back_off(int *failures, int64_t limit_ms)
{
    int64_t pause_ms = (int64_t)BACKOFF_FIRST_MS << *failures;
    *failures = MIN(*failures + 1, FAILURES_COUNTED_MAX);
    return MIN(pause_ms, limit_ms);
}

static void postpone(struct relay *relay, struct delivery *delivery,
                     const struct http_answer *answer)
{
    int64_t now_ms = clock_steady_ms(relay->context->clock);
    int64_t pause_ms = back_off(&relay->failures, RECEIVER_BACKOFF_MAX_MS);
    relay->resume_ms = MAX(relay->resume_ms, now_ms + MAX(pause_ms, answer->retry_after_ms));
    /* After the pause, so that another record has the next turn. */
    delivery->due_ms = relay->resume_ms + back_off(&delivery->failures, RECORD_BACKOFF_MAX_MS);
    if (now_ms < relay->complaint_due_ms)
        return;
    relay->complaint_due_ms = now_ms + COMPLAINT_INTERVAL_MS;
    logger_write(relay->context->logger, LOGGER_WARNING, "webhook_failing",
                 "%s wait for their receiver: %s", topic_name(relay->context->input),
                 answer->summary.message);
}

static bool give_up(struct relay *relay, const struct delivery *delivery,
                    const struct http_answer *answer, struct error *error)
{
    struct buffer reason = {0};
    buffer_format(&reason, "the receiver answered %s: ", answer->summary.message);
    buffer_add_harmless(&reason, answer->body);
    struct refused refused = {
        .refusal = REFUSAL_UNDELIVERABLE,
        .reason = buffer_text(&reason),
        .position = -1,
        .tenant = delivery->record.tenant,
        .message_id = delivery->record.key,
    };
    logger_write(relay->context->logger, LOGGER_ERROR, "undeliverable",
                 "an %s is a dead letter: %s", relay->webhook->event, answer->summary.message);
    bool ok = dead_letter_send(relay->context, &delivery->record, &refused, error);
    buffer_fini(&reason);
    return ok;
}

static bool conclude(struct relay *relay, const struct http_answer *answer, struct error *error)
{
    static const char *const names[] = {[WEBHOOK_DELIVERED] = "delivered",
                                        [WEBHOOK_RETRIED] = "retried",
                                        [WEBHOOK_REFUSED] = "refused"};
    struct delivery *delivery = answer->tag;
    enum webhook_result result = webhook_result_of(answer->status);
    metrics_add(relay->context->metrics,
                SERIES(METRIC_DELIVERIES, text_of(topic_name(relay->context->input)),
                       text_of(names[result])),
                1);
    delivery->is_under_way = false;
    relay->under_way--;
    if (result == WEBHOOK_RETRIED) {
        postpone(relay, delivery, answer);
        return true;
    }
    if (result == WEBHOOK_REFUSED && !give_up(relay, delivery, answer, error))
        return false;
    relay->failures = 0;
    forget(relay, delivery);
    return true;
}

static bool deliver(struct relay *relay, int64_t duration_ms, struct error *error)
{
    const struct clock *clock = relay->context->clock;
    int64_t end_ms = clock_steady_ms(clock) + duration_ms;
    for (int64_t now_ms; relay->queue.count > 0 && (now_ms = clock_steady_ms(clock)) < end_ms;) {
        start_due(relay, now_ms);
        struct http_answer answer;
        if (http_client_wait(relay->client, STEP_MS, &answer) && !conclude(relay, &answer, error))
            return false;
    }
    return true;
}

static bool step(void *state, const struct batch *batch, struct error *error)
{
    struct relay *relay = state;
    for (size_t i = 0; i < batch->count; i++) {
        const struct record *record = &batch->records[i];
        if (!stage_skip_if_corrupt(relay->context, record, receive(relay, record, error), error))
            return false;
    }
    if (!deliver(relay, has_backlog(relay) ? BACKLOG_STEP_MS : STEP_MS, error))
        return false;
    ARRAY_EACH (deferral, &relay->deferrals) {
        if (is_below(relay, 2) && !deferral_go_back(deferral, relay->context->log, error))
            return false;
    }
    return true;
}

static void hold_back(const void *state, struct checkpoint *checkpoint)
{
    const struct relay *relay = state;
    deferral_hold_back(&relay->deferrals.items[checkpoint->partition], checkpoint);
    ARRAY_EACH (delivery, &relay->queue) {
        struct origin origin = (*delivery)->record.origin;
        if (origin.partition == checkpoint->partition)
            checkpoint->offset = MIN(checkpoint->offset, origin.offset);
    }
}

static int64_t idle_ms(const void *state)
{
    const struct relay *relay = state;
    return relay->queue.count > 0 ? 0 : STEP_INTERVAL_MAX_MS;
}

#define RELAY_STAGE(name, topic)                                                      \
    {                                                                                 \
        .role = (name), .input = (topic), .start = start, .step = step, .stop = stop, \
        .hold_back = hold_back, .idle_ms = idle_ms                                    \
    }

const struct stage_type alert_relay_stage = RELAY_STAGE("relay-alerts", TOPIC_ALERTS);
const struct stage_type interdiction_relay_stage =
    RELAY_STAGE("relay-interdictions", TOPIC_INTERDICTIONS);
