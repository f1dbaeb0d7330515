#include "common/runtime/worker.h"

#include "common/runtime/plan_cache.h"

enum {
    COMMIT_INTERVAL_MS = 500,
    COMMIT_REPEAT_MS = 5000,
    LAG_INTERVAL_MS = 2000,
    CREDIT_MS = 30,
    STEPS_AVERAGED = 16,
    NS_PER_US = 1000,
    NS_PER_MS = 1000000,
    BACKOFF_FIRST_MS = 50,
    BACKOFF_MAX_MS = 2000,
};

struct worker {
    const struct stage_type *type;
    struct stage_context context;
    void *state; /* NULL while it has no partitions */
    bool has_joined;
    ARRAY(struct checkpoint) read; /* for each partition, the offset after the last record read */
    ARRAY(struct checkpoint) committed;
    int64_t commit_due_ms;
    int64_t repeat_due_ms;
    int64_t usual_step_ns;
    int64_t booked_ns;
};

struct worker *worker_new(const struct stage_type *type, const struct stage_context *context)
{
    struct worker *worker = NEW(struct worker);
    worker->type = type;
    worker->context = *context;
    worker->context.role = type->role;
    worker->context.input = type->input;
    worker->context.plans = plan_cache_new(context->store);
    return worker;
}

static void set_gauge(const struct worker *worker, enum metric metric, int64_t value)
{
    metrics_set(worker->context.metrics, SERIES(metric, text_of(worker->type->role)), value);
}

static void drop_state(struct worker *worker)
{
    if (worker->state)
        worker->type->stop(worker->state);
    worker->state = NULL;
    worker->read.count = worker->committed.count = 0;
    worker->context.letters = (struct letter_tally){0};
    set_gauge(worker, METRIC_PARTITIONS, 0);
    set_gauge(worker, METRIC_LAG, 0);
}

void worker_free(struct worker *worker)
{
    if (!worker)
        return;
    drop_state(worker);
    plan_cache_free(worker->context.plans);
    arena_fini(&worker->context.arena);
    ARRAY_FINI(&worker->read);
    ARRAY_FINI(&worker->committed);
    free(worker);
}

static bool start(struct worker *worker, struct checkpoints assigned, struct error *error)
{
    drop_state(worker);
    for (size_t i = 0; i < assigned.count; i++)
        *ARRAY_PUSH(&worker->read) = *ARRAY_PUSH(&worker->committed) = assigned.items[i];
    if (assigned.count > 0) {
        worker->state = worker->type->start(&worker->context, assigned, error);
        if (!worker->state)
            return false;
    }
    worker->has_joined = true;
    set_gauge(worker, METRIC_PARTITIONS, (int64_t)assigned.count);
    logger_write(worker->context.logger, LOGGER_INFO, "assigned", "%zu partitions of %s",
                 assigned.count, topic_name(worker->type->input));
    return true;
}

static void note_read(struct worker *worker, const struct batch *batch)
{
    struct checkpoint *current = worker->read.items;
    for (size_t i = 0; i < batch->count; i++) {
        struct origin origin = batch->records[i].origin;
        if (current->partition != origin.partition) {
            current = worker->read.items;
            while (current->partition != origin.partition)
                ASSERT(++current < worker->read.items + worker->read.count);
        }
        current->offset = origin.offset + 1;
    }
    metrics_add(worker->context.metrics, SERIES(METRIC_RECORDS, text_of(worker->type->role)),
                (int64_t)batch->count);
}

static bool commit(struct worker *worker, bool is_final, struct error *error)
{
    /* A commit that was not waited for may have been lost, so now and then all are repeated. */
    int64_t now_ms = clock_steady_ms(worker->context.clock);
    bool repeats = !worker->type->is_transactional && (is_final || now_ms >= worker->repeat_due_ms);
    if (repeats)
        worker->repeat_due_ms = now_ms + COMMIT_REPEAT_MS;
    worker->commit_due_ms = now_ms + COMMIT_INTERVAL_MS;

    struct checkpoints due = {
        ARENA_ARRAY(&worker->context.arena, struct checkpoint, worker->read.count), 0};
    for (size_t i = 0; i < worker->read.count; i++) {
        struct checkpoint checkpoint = worker->read.items[i];
        if (worker->type->hold_back)
            worker->type->hold_back(worker->state, &checkpoint);
        if (checkpoint.offset != OFFSET_UNKNOWN &&
            (repeats || checkpoint.offset != worker->committed.items[i].offset))
            due.items[due.count++] = worker->committed.items[i] = checkpoint;
    }
    return due.count == 0 || LOG(worker->context.log, commit, due, is_final, error);
}

/*
 * Most of a small step's cost is its round trips, which a larger batch would share. So each step
 * books a multiple of the usual step's time, and a worker that is booked ahead rests, unless it is
 * behind. Idle time leaves a little credit, so a lone payment meets no rest at all.
 */
static void set_pace(struct worker *worker, const struct batch *batch, int64_t started_ns)
{
    if (batch->count == 0 || batch->is_full)
        return;
    int64_t elapsed_ns = clock_steady_ns(worker->context.clock) - started_ns;
    worker->usual_step_ns += (elapsed_ns - worker->usual_step_ns) / STEPS_AVERAGED;
    int64_t booked_ns = MAX(worker->booked_ns, started_ns - (int64_t)CREDIT_MS * NS_PER_MS);
    worker->booked_ns = MIN(booked_ns + worker->usual_step_ns * worker->type->pace.percent / 100,
                            started_ns + worker->type->pace.max_ms * NS_PER_MS);
}

static bool step(struct worker *worker, const struct batch *batch, struct error *error)
{
    struct stage_context *context = &worker->context;
    int64_t started_ns = clock_steady_ns(context->clock);
    if (plan_cache_trim(context->plans) && worker->type->forget_plans)
        worker->type->forget_plans(worker->state);

    if (!worker->type->step(worker->state, batch, error) || !LOG(context->log, flush, error))
        return false;
    note_read(worker, batch);
    bool is_due = worker->type->is_transactional || started_ns / NS_PER_MS >= worker->commit_due_ms;
    bool ok = !is_due || commit(worker, false, error);
    set_pace(worker, batch, started_ns);
    return ok;
}

static bool take_turn(struct worker *worker, int64_t wait_ms, struct error *error)
{
    struct batch batch;
    if (!LOG(worker->context.log, poll, wait_ms, &batch, error))
        return false;
    switch (batch.membership) {
    case MEMBERSHIP_SAME:
        return !worker->state || step(worker, &batch, error);
    case MEMBERSHIP_ASSIGNED:
        return start(worker, batch.assigned, error);
    case MEMBERSHIP_REVOKED:
        if (worker->state && !(step(worker, &batch, error) && commit(worker, true, error)))
            return false;
        logger_write(worker->context.logger, LOGGER_INFO, "revoked", "the group is rebalancing");
        break;
    case MEMBERSHIP_LOST:
        logger_write(worker->context.logger, LOGGER_WARNING, "lost",
                     "the group gave this worker's partitions to others");
        break;
    }
    drop_state(worker);
    return true;
}

bool worker_turn(struct worker *worker, int64_t wait_ms, struct error *error)
{
    struct stage_context *context = &worker->context;
    bool ok = take_turn(worker, wait_ms, error);
    if (!ok) {
        drop_state(worker);
        log_reset(context->log);
        metrics_add(context->metrics, SERIES(METRIC_RECOVERIES, text_of(context->role)), 1);
    }
    arena_reset(&context->arena);
    return ok;
}

bool worker_finish(struct worker *worker, struct error *error)
{
    bool ok = !worker->state || commit(worker, true, error);
    drop_state(worker);
    return ok;
}

static void measure_lag(struct worker *worker)
{
    struct survey survey;
    if (LOG(worker->context.log, survey, &survey, &worker->context.arena))
        set_gauge(worker, METRIC_LAG, survey_lag(&survey));
}

static int64_t idle_ms(const struct worker *worker)
{
    int64_t wanted_ms = worker->state && worker->type->idle_ms
                            ? worker->type->idle_ms(worker->state)
                            : STEP_INTERVAL_MAX_MS;
    return MIN(MAX(wanted_ms, 0), STEP_INTERVAL_MAX_MS);
}

void worker_run(struct worker *worker, const atomic_bool *stop, turn_observer *observe,
                void *observer_context)
{
    const struct stage_context *context = &worker->context;
    struct error error;
    int64_t backoff_ms = BACKOFF_FIRST_MS, failed_ms = 0, lag_due_ms = 0;
    while (!*stop) {
        clock_sleep_us((worker->booked_ns - clock_steady_ns(context->clock)) / NS_PER_US);
        bool ok = worker_turn(worker, idle_ms(worker), &error);
        int64_t now_ms = clock_steady_ms(context->clock);
        observe(observer_context, now_ms, worker->has_joined);
        if (!ok && !*stop) {
            logger_write(context->logger, LOGGER_ERROR, "recovering",
                         "starting over from the last commit: %s", error.message);
            bool is_repeat = now_ms - failed_ms < (int64_t)2 * BACKOFF_MAX_MS;
            backoff_ms = is_repeat ? MIN(backoff_ms * 2, BACKOFF_MAX_MS) : BACKOFF_FIRST_MS;
            failed_ms = now_ms;
            clock_sleep_ms(backoff_ms);
        } else if (context->metrics && now_ms >= lag_due_ms) {
            measure_lag(worker);
            lag_due_ms = now_ms + LAG_INTERVAL_MS;
        }
    }
    if (!worker_finish(worker, &error))
        logger_write(context->logger, LOGGER_WARNING, "uncommitted",
                     "the next owner will repeat some work: %s", error.message);
}
