#include "workers/ingest/reporter.h"

#include "common/formats/wire/wire.h"
#include "common/runtime/watermarks.h"
#include "workers/ingest/waiting.h"

enum {
    RETRY_MS = 3,  /* when a report fell short of what requests wait for */
    WATCH_MS = 10, /* between looks at other workers' partitions */
    AHEAD_MS = 2,  /* of the next batch: time enough for a survey */
    LATE_MS = 5,   /* after which it is no longer expected */
    HEARTBEAT_MS = 1000,
    BUSY_HEARTBEAT_MS = 100, /* for as long as a request can be patient */
    BUSY_FOR_MS = 1200,
    SWEEP_REST_FACTOR = 4, /* sweeping takes at most a fifth of the time */
};

struct reporter {
    struct stage_context *context;
    struct sources *sources;
    struct admission *admission;
    int32_t request_partition_count;
    struct watermarks *stored; /* how far every source is in the store */
    bool any_wait;
    struct lowest_watermark swept;

    /* In the brokers' time: the first and last that requests wait for. 0 if none does. */
    int64_t due_ms;
    int64_t last_due_ms;

    /* On the steady clock. */
    int64_t reported_ms;
    int64_t surveyed_ms;
    int64_t busy_until_ms;
    int64_t next_sweep_ms;
    int64_t expected_ms; /* while payments flow, when the next batch is due; else 0 */
    bool has_looked_ahead;
};

struct reporter *reporter_new(struct stage_context *context, struct sources *sources,
                              struct admission *admission, int32_t request_partition_count)
{
    struct reporter *reporter = NEW(struct reporter);
    int64_t now_ms = clock_steady_ms(context->clock);
    *reporter = (struct reporter){
        .context = context,
        .sources = sources,
        .admission = admission,
        .request_partition_count = request_partition_count,
        .stored = watermarks_new(context->settings->silence_ms),
        .any_wait = true,
        .due_ms = 1, /* the last owner may have left requests waiting */
        .last_due_ms = log_now_ms(context->log) - 1,
        .reported_ms = now_ms - HEARTBEAT_MS,
        .busy_until_ms = now_ms + BUSY_FOR_MS,
    };
    return reporter;
}

void reporter_free(struct reporter *reporter)
{
    watermarks_free(reporter->stored);
    free(reporter);
}

static bool works_alone(const struct reporter *reporter)
{
    struct progress_report own = sources_report(reporter->sources);
    return own.watermark_count == own.source_count;
}

static void owe_report(struct reporter *reporter, int64_t ready_ms)
{
    if (ready_ms == 0)
        return;
    reporter->due_ms = reporter->due_ms ? MIN(reporter->due_ms, ready_ms) : ready_ms;
    reporter->last_due_ms = MAX(reporter->last_due_ms, ready_ms);
    if (!works_alone(reporter) || sources_patient_ms(reporter->sources) > ready_ms)
        reporter->busy_until_ms = clock_steady_ms(reporter->context->clock) + BUSY_FOR_MS;
}

static int64_t until_report_ms(const struct reporter *reporter)
{
    int64_t now_ms = clock_steady_ms(reporter->context->clock);
    int64_t heartbeat_ms = now_ms < reporter->busy_until_ms ? BUSY_HEARTBEAT_MS : HEARTBEAT_MS;
    int64_t wait_ms = reporter->reported_ms + heartbeat_ms - now_ms;
    if (reporter->due_ms == 0)
        return wait_ms;
    int64_t until_due_ms = reporter->due_ms + 1 - log_now_ms(reporter->context->log);
    return MIN(wait_ms, MAX(until_due_ms, reporter->reported_ms + RETRY_MS - now_ms));
}

static int64_t until_survey_ms(const struct reporter *reporter)
{
    if (works_alone(reporter))
        return until_report_ms(reporter);
    int64_t now_ms = clock_steady_ms(reporter->context->clock);
    return MIN(until_report_ms(reporter), reporter->surveyed_ms + WATCH_MS - now_ms);
}

static void survey_sources(struct reporter *reporter)
{
    struct stage_context *context = reporter->context;
    struct survey survey;
    if (LOG(context->log, survey, &survey, &context->arena) &&
        sources_take_survey(reporter->sources, &survey))
        owe_report(reporter, log_now_ms(context->log) + context->settings->grace_ms);
    reporter->surveyed_ms = clock_steady_ms(context->clock);
}

static bool learn_stored_progress(struct reporter *reporter, struct error *error)
{
    struct stage_context *context = reporter->context;
    struct progress_report own = sources_report(reporter->sources);
    int64_t now_ms = clock_steady_ms(context->clock);
    watermarks_update(reporter->stored, &own, now_ms);
    if (works_alone(reporter))
        return true;

    struct progress_report others;
    if (!STORE(context->store, exchange_progress, &own, &others, &context->arena, error))
        return false;
    /* A row stays when its worker falls silent, so only a row that has moved counts as a report. */
    size_t moved = 0;
    for (size_t i = 0; i < others.watermark_count; i++) {
        if (watermarks_would_advance(reporter->stored, &others.watermarks[i]))
            others.watermarks[moved++] = others.watermarks[i];
    }
    others.watermark_count = moved;
    watermarks_update(reporter->stored, &others, now_ms);
    return true;
}

static bool sweep(struct reporter *reporter, struct error *error)
{
    struct stage_context *context = reporter->context;
    int64_t started_ms = clock_steady_ms(context->clock);
    if (!reporter->any_wait || started_ms < reporter->next_sweep_ms)
        return true;
    struct progress_report own = sources_report(reporter->sources);
    struct admitted admitted = {0};
    reporter->swept = watermarks_lowest(reporter->stored);
    int64_t expired_ms = reporter->swept.all_through_ms - context->settings->status_wait_ms;
    if (!waiting_sweep(reporter->admission, context, &own, expired_ms, &admitted, error))
        return false;
    reporter->any_wait = admitted.any_wait;
    owe_report(reporter, admitted.ready_ms);
    int64_t elapsed_ms = clock_steady_ms(context->clock) - started_ms;
    reporter->next_sweep_ms =
        started_ms + MIN(elapsed_ms * (1 + SWEEP_REST_FACTOR), elapsed_ms + HEARTBEAT_MS);
    return true;
}

static bool send_report(struct reporter *reporter, struct error *error)
{
    struct stage_context *context = reporter->context;
    struct progress_report own = sources_report(reporter->sources);
    struct rule_request report = {.is_progress = true, .progress = own};
    report.progress.watermarks =
        ARENA_ARRAY(&context->arena, struct watermark, own.watermark_count);
    int64_t through_ms = INT64_MAX;
    for (size_t i = 0; i < own.watermark_count; i++) {
        struct watermark watermark = own.watermarks[i];
        if (reporter->any_wait) {
            watermark.through_ms = MIN(watermark.through_ms, reporter->swept.through_ms);
            watermark.dated_ms = MIN(watermark.dated_ms, reporter->swept.dated_ms);
        }
        report.progress.watermarks[i] = watermark;
        through_ms = MIN(through_ms, watermark.through_ms);
    }

    struct outgoing outgoing = {.topic = TOPIC_RULE_REQUESTS,
                                .value = wire_write_rule_request(context->wire, &report)};
    for (; outgoing.partition < reporter->request_partition_count; outgoing.partition++) {
        if (!LOG(context->log, send, &outgoing, error))
            return false;
    }
    reporter->reported_ms = clock_steady_ms(context->clock);
    if (through_ms >= reporter->due_ms)
        reporter->due_ms = through_ms < reporter->last_due_ms ? reporter->last_due_ms : 0;
    return true;
}

static bool expects_batch(const struct reporter *reporter)
{
    return clock_steady_ms(reporter->context->clock) < reporter->expected_ms + LATE_MS;
}

int64_t reporter_idle_ms(const struct reporter *reporter)
{
    if (!expects_batch(reporter))
        return until_survey_ms(reporter);
    int64_t wake_ms = reporter->expected_ms + (reporter->has_looked_ahead ? LATE_MS : -AHEAD_MS);
    return wake_ms - clock_steady_ms(reporter->context->clock);
}

/* The coming batch will hold all that a survey finds now. A later survey would find more. */
static void look_ahead(struct reporter *reporter)
{
    if (reporter_idle_ms(reporter) > 0)
        return;
    survey_sources(reporter);
    reporter->has_looked_ahead = true;
}

bool reporter_step(struct reporter *reporter, struct ingest_step step, struct error *error)
{
    if (!step.has_records && expects_batch(reporter)) {
        look_ahead(reporter);
        return true;
    }
    bool goes_with_batch = step.has_records && reporter->due_ms != 0;
    bool has_survey = goes_with_batch && reporter->has_looked_ahead;
    reporter->expected_ms = goes_with_batch ? step.started_ms + FETCH_INTERVAL_MS : 0;
    reporter->has_looked_ahead = false;

    owe_report(reporter, step.admitted.ready_ms);
    if (step.admitted.any_wait || (reporter->any_wait && step.admitted.any_transfer)) {
        reporter->any_wait = true;
        owe_report(reporter, log_now_ms(reporter->context->log) - 1);
    }
    bool is_due = goes_with_batch || until_report_ms(reporter) <= 0;
    if (!has_survey && (is_due || until_survey_ms(reporter) <= 0))
        survey_sources(reporter);
    return !is_due || (learn_stored_progress(reporter, error) && sweep(reporter, error) &&
                       send_report(reporter, error));
}
