#include "offline/pipeline.h"

#include "common/adapters/memory/memory_log.h"
#include "common/adapters/memory/memory_store.h"
#include "common/base/timestamp.h"
#include "common/model/payment/arrival.h"
#include "common/runtime/worker.h"
#include "offline/stored_feed.h"
#include "workers/stages.h"

/* Longer than the manual clock runs in any replay. */
#define STATUS_WAIT_MS (365 * DAY_MS)

enum {
    /* Between messages: enough for the arrivals of the largest, and for ingest to report again. */
    TICK_MS = MESSAGE_TRANSACTIONS_MAX / ARRIVAL_COUNT_MAX + 2
};

struct pipeline {
    struct pipeline_listener listener;
    struct stage_settings settings;
    struct skipped_kinds skipped;
    struct skipped_kinds *skipped_in_all; /* the caller's, or NULL */
    struct manual_clock clock;
    struct memory_broker *broker;
    struct store *store;
    struct wire *wire;
    struct stored_feed *stored_feed;
    struct shortfalls *shortfalls;
    struct log *logs[STAGES];
    struct worker *workers[STAGES];
    struct arena arena;
};

/* What the stages warn of is among the shortfalls. */
static const struct logger errors = {.threshold = LOGGER_ERROR};

static bool load(struct store *store, const struct bundles *bundles,
                 const struct condition_documents *conditions, struct error *error)
{
    ARRAY_EACH (bundle, &bundles->list) {
        if (!memory_store_activate(store, *bundle, error))
            return false;
    }
    for (size_t i = 0; conditions && i < conditions->list.count; i++) {
        if (!memory_store_add_condition(store, conditions->list.items[i], error))
            return false;
    }
    return true;
}

static bool start_worker(struct pipeline *pipeline, size_t stage, struct error *error)
{
    /* Not transactional: nothing can crash here, and it would copy every output twice. */
    pipeline->logs[stage] = memory_log_new(pipeline->broker, stages[stage]->input, false, NULL);
    struct stage_context context = {
        .settings = &pipeline->settings,
        .log = pipeline->logs[stage],
        .store = pipeline->store,
        .wire = pipeline->wire,
        .clock = &pipeline->clock.clock,
        .logger = &errors,
        .skipped = &pipeline->skipped,
    };
    pipeline->workers[stage] = worker_new(stages[stage], &context);
    memory_log_assign(context.log, &(int32_t){0}, 1);
    return worker_turn(pipeline->workers[stage], 0, error);
}

struct pipeline *pipeline_new(const struct bundles *bundles,
                              const struct condition_documents *conditions,
                              const struct pipeline_listener *listener, struct error *error)
{
    struct pipeline *pipeline = NEW(struct pipeline);
    pipeline->listener = *listener;
    pipeline->settings = (struct stage_settings){
        .silence_ms = INT64_MAX,
        .status_wait_ms = STATUS_WAIT_MS,
        .deadline_ms = INT64_MAX,
        .cache_bytes = SIZE_MAX,
        .waiting_bytes = SIZE_MAX,
        .json_outputs = listener->evaluation_json != NULL,
        .evaluations_only = true,
    };
    manual_clock_init(&pipeline->clock, clock_now_ms(&system_clock));
    pipeline->broker = memory_broker_new(&pipeline->clock.clock, 1);
    pipeline->store = memory_store_new();
    pipeline->shortfalls = shortfalls_new();
    memory_store_observe(pipeline->store, shortfalls_observer(pipeline->shortfalls));
    pipeline->wire = wire_new();
    pipeline->stored_feed = stored_feed_new(pipeline->store, pipeline->broker, pipeline->wire);
    bool ok = load(pipeline->store, bundles, conditions, error);
    for (size_t stage = 0; ok && stage < STAGES; stage++)
        ok = start_worker(pipeline, stage, error);
    if (ok)
        return pipeline;
    pipeline_free(pipeline);
    return NULL;
}

void pipeline_free(struct pipeline *pipeline)
{
    if (!pipeline)
        return;
    for (size_t stage = 0; stage < STAGES; stage++) {
        worker_free(pipeline->workers[stage]);
        log_free(pipeline->logs[stage]);
    }
    stored_feed_free(pipeline->stored_feed);
    wire_free(pipeline->wire);
    store_free(pipeline->store);
    shortfalls_free(pipeline->shortfalls);
    memory_broker_free(pipeline->broker);
    arena_fini(&pipeline->arena);
    free(pipeline);
}

void pipeline_read_with(struct pipeline *pipeline, const struct reading_options *options,
                        struct skipped_kinds *skipped)
{
    pipeline->settings.reading = *options;
    pipeline->skipped_in_all = skipped;
}

static bool tell_listener(struct pipeline *pipeline, struct error *error)
{
    const struct pipeline_listener *listener = &pipeline->listener;
    struct records letters = memory_broker_records(pipeline->broker, TOPIC_DEAD_LETTERS, 0);
    for (size_t i = 0; i < letters.count; i++) {
        struct dead_letter letter;
        if (!wire_read_dead_letter(pipeline->wire, letters.items[i].value, &letter,
                                   &pipeline->arena, error))
            return false;
        listener->dead_letter(listener->context, &letter);
    }
    struct records evaluations = memory_broker_records(pipeline->broker, TOPIC_EVALUATIONS, 0);
    for (size_t i = 0; i < evaluations.count; i++) {
        struct text value = evaluations.items[i].value;
        struct evaluation evaluation;
        if (listener->evaluation_json)
            listener->evaluation_json(listener->context, value);
        else if (wire_read_evaluation(pipeline->wire, value, &evaluation, &pipeline->arena, error))
            listener->evaluation(listener->context, &evaluation);
        else
            return false;
        arena_reset(&pipeline->arena);
    }
    return true;
}

/* Lets time pass, and runs each stage until it has read all that the one before wrote. */
static bool drain(struct pipeline *pipeline, int64_t duration_ms, struct error *error)
{
    pipeline->clock.now_ms += duration_ms;
    for (size_t stage = 0; stage < STAGES; stage++) {
        size_t count = memory_broker_records(pipeline->broker, stages[stage]->input, 0).count;
        for (size_t read = 0; read < count || (stage == 0 && read == 0);
             read += BATCH_RECORDS_MAX) {
            if (!worker_turn(pipeline->workers[stage], 0, error))
                return false;
        }
    }
    bool ok = tell_listener(pipeline, error);
    memory_broker_discard(pipeline->broker);
    memory_store_forget_documents(pipeline->store);
    return ok;
}

bool pipeline_feed(struct pipeline *pipeline, struct text document, struct text tenant,
                   struct error *error)
{
    memory_broker_append(pipeline->broker,
                         &(struct outgoing){TOPIC_INGRESS, .value = document, .tenant = tenant});
    return drain(pipeline, TICK_MS, error);
}

bool pipeline_feed_payment(struct pipeline *pipeline, const struct payment *stored, bool is_judged,
                           struct error *error)
{
    return stored_feed_add(pipeline->stored_feed, stored, is_judged, error) &&
           drain(pipeline, TICK_MS, error);
}

bool pipeline_finish(struct pipeline *pipeline, struct error *error)
{
    if (pipeline->skipped_in_all)
        *pipeline->skipped_in_all = pipeline->skipped;
    return drain(pipeline, 2 * STATUS_WAIT_MS, error);
}

struct shortfall_list pipeline_shortfalls(const struct pipeline *pipeline, struct arena *arena)
{
    return shortfalls_list(pipeline->shortfalls, arena);
}
