#include "workers/ingest/ingest.h"

#include "common/formats/message/record_reader.h"
#include "common/model/payment/arrival.h"
#include "common/runtime/dead_letters.h"
#include "workers/ingest/join.h"
#include "workers/ingest/reporter.h"
#include "workers/ingest/zones.h"

struct ingest {
    struct stage_context *context;
    struct reader *reader;
    struct zones zones;
    struct record_reader *records;
    struct sources *sources;
    struct admission *admission;
    struct reporter *reporter;
    ARRAY(struct candidate) candidates;
};

static void *start(struct stage_context *context, struct checkpoints assigned, struct error *error)
{
    int32_t source_count, request_partition_count;
    if (!LOG(context->log, count_partitions, TOPIC_INGRESS, &source_count, error) ||
        !LOG(context->log, count_partitions, TOPIC_RULE_REQUESTS, &request_partition_count, error))
        return NULL;
    if (source_count > ARRIVAL_PARTITIONS_MAX) {
        error_set(error, "ingress has more than %d partitions", ARRIVAL_PARTITIONS_MAX);
        return NULL;
    }
    struct ingest *ingest = NEW(struct ingest);
    ingest->context = context;
    ingest->reader = reader_new();
    ingest->records = record_reader_new(ingest->reader, context->wire);
    ingest->sources = sources_new(assigned, source_count);
    ingest->admission = admission_new(context, assigned, source_count, request_partition_count);
    ingest->reporter =
        reporter_new(context, ingest->sources, ingest->admission, request_partition_count);
    return ingest;
}

static void stop(void *state)
{
    struct ingest *ingest = state;
    reporter_free(ingest->reporter);
    admission_free(ingest->admission);
    sources_free(ingest->sources);
    reader_free(ingest->reader);
    zones_fini(&ingest->zones);
    record_reader_free(ingest->records);
    ARRAY_FINI(&ingest->candidates);
    free(ingest);
}

/* False only if the record's schema cannot be looked up now. */
static bool read_value(struct ingest *ingest, const struct record *record,
                       struct readings *readings, struct error *error)
{
    struct arena *arena = &ingest->context->arena;
    const struct time_zone *zone;
    if (!zones_find(&ingest->zones, record, &ingest->context->settings->reading, &zone, error)) {
        *readings =
            reader_refuse(ingest->reader, REFUSAL_INVALID, error->message, record->tenant, arena);
        return true;
    }
    reader_set_zone(ingest->reader, zone);
    return record_reader_read(ingest->records, record->value, record->tenant, readings, arena,
                              error);
}

static struct caveats caveats_of(const struct reading *reading,
                                 const struct stage_settings *settings, int64_t ingress_ms)
{
    struct caveats caveats = {0};
    int64_t tolerance_ms = settings->date_tolerance_ms;
    caveats_add_if(&caveats, CAVEAT_FAR_DATE,
                   tolerance_ms > 0 && llabs(reading->message.time_ms - ingress_ms) > tolerance_ms);
    caveats_add_if(&caveats, CAVEAT_COVER_PAYMENT, reading->is_cover);
    return caveats;
}

static bool skip_or_refuse(struct stage_context *context, const struct record *record,
                           const struct reading *reading, struct error *error)
{
    const struct ignored_kinds *ignored = &context->settings->reading.ignored;
    size_t number;
    if (ignored_kinds_find(ignored, reading->other, &number)) {
        metrics_add(context->metrics, SERIES(METRIC_SKIPPED, ignored->names[number]), 1);
        if (context->skipped)
            context->skipped->counts[number]++;
        return true;
    }
    struct refused refused = {reading->refusal, reading->reason, reading->position,
                              reading->message.tenant, reading->message.message_id};
    return dead_letter_send(context, record, &refused, error);
}

static bool read_record(struct ingest *ingest, const struct record *record, int64_t now_ms,
                        struct error *error)
{
    struct stage_context *context = ingest->context;
    int64_t ingress_ms = sources_note_record(ingest->sources, record, now_ms);
    struct readings readings;
    if (!read_value(ingest, record, &readings, error))
        return false;
    for (const struct reading *reading = readings.items; reading < readings.items + readings.count;
         reading++) {
        if (reading->refusal != REFUSAL_NONE) {
            if (!skip_or_refuse(context, record, reading, error))
                return false;
            continue;
        }
        *ARRAY_PUSH(&ingest->candidates) = (struct candidate){
            .payment = {.id = message_identity(&reading->message),
                        .message = reading->message,
                        .origin = record->origin,
                        .traceparent = record_traceparent(record),
                        .caveats = caveats_of(reading, context->settings, ingress_ms)},
            .keys = join_keys_of(&reading->message),
            .record = record,
            .ingress_ms = ingress_ms,
        };
    }
    return true;
}

static bool read_batch(struct ingest *ingest, const struct batch *batch, struct error *error)
{
    struct stage_context *context = ingest->context;
    int64_t started_ns = clock_steady_ns(context->clock);
    int64_t now_ms = log_now_ms(context->log);
    ingest->candidates.count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        if (!read_record(ingest, &batch->records[i], now_ms, error))
            return false;
    }
    int64_t elapsed_ns = clock_steady_ns(context->clock) - started_ns;
    ARRAY_EACH (candidate, &ingest->candidates) {
        candidate->payment.reading_ns = elapsed_ns / (int64_t)ingest->candidates.count;
    }
    return true;
}

static bool step(void *state, const struct batch *batch, struct error *error)
{
    struct ingest *ingest = state;
    struct ingest_step done = {clock_steady_ms(ingest->context->clock),
                               .has_records = batch->count > 0};
    if (!read_batch(ingest, batch, error))
        return false;
    struct candidates candidates = {ingest->candidates.items, ingest->candidates.count};
    sources_note_dates(ingest->sources, candidates);

    return admission_admit(ingest->admission, candidates, &done.admitted, error) &&
           candidates_send_refused(candidates, ingest->context, error) &&
           reporter_step(ingest->reporter, done, error);
}

static void hold_back(const void *state, struct checkpoint *checkpoint)
{
    const struct ingest *ingest = state;
    checkpoint->note = admission_last_arrival(ingest->admission, checkpoint->partition);
}

static int64_t idle_ms(const void *state)
{
    const struct ingest *ingest = state;
    return reporter_idle_ms(ingest->reporter);
}

const struct stage_type ingest_stage = {
    .role = "ingest",
    .input = TOPIC_INGRESS,
    .pace = {150, 120},
    .fetch_interval_ms = FETCH_INTERVAL_MS,
    .start = start,
    .step = step,
    .stop = stop,
    .hold_back = hold_back,
    .idle_ms = idle_ms,
};
