#include "workers/ingest/sources.h"

#include "common/base/timestamp.h"
#include "common/model/payment/arrival.h"

enum {
    PATIENCE_MAX_MS = 1000
};

struct source {
    struct watermark *watermark; /* NULL if it is another worker's */
    int64_t end; /* as surveyed. Ours is kept until it is reached, which a backlog delays */
    int64_t end_time_ms;
};

struct sources {
    struct source *all;
    struct progress_report own;
    int64_t patient_ms;
};

struct sources *sources_new(struct checkpoints assigned, int32_t source_count)
{
    struct sources *sources = NEW(struct sources);
    sources->all = NEW_ARRAY(struct source, (size_t)source_count);
    sources->own = (struct progress_report){
        (uint32_t)source_count, NEW_ARRAY(struct watermark, assigned.count), assigned.count};
    for (size_t i = 0; i < assigned.count; i++) {
        const struct checkpoint *checkpoint = &assigned.items[i];
        sources->own.watermarks[i] =
            (struct watermark){(uint32_t)checkpoint->partition, ARRIVAL_EPOCH_MS, TIMESTAMP_MIN_MS};
        sources->all[checkpoint->partition].watermark = &sources->own.watermarks[i];
    }
    return sources;
}

void sources_free(struct sources *sources)
{
    free(sources->own.watermarks);
    free(sources->all);
    free(sources);
}

static bool advance_to(struct source *source, int64_t position)
{
    if (position >= source->end)
        source->watermark->through_ms = MAX(source->watermark->through_ms, source->end_time_ms - 1);
    return position >= source->end;
}

int64_t sources_note_record(struct sources *sources, const struct record *record, int64_t now_ms)
{
    struct source *source = &sources->all[record->origin.partition];
    struct watermark *watermark = source->watermark;
    int64_t time_ms = MIN(record->time_ms, record->time_is_brokers ? TIMESTAMP_MAX_MS : now_ms);
    /* One less, since more records may follow within the same millisecond. */
    int64_t ingress_ms = MAX(time_ms, watermark->through_ms + 1);
    watermark->through_ms = ingress_ms - 1;
    advance_to(source, record->origin.offset + 1);
    return ingress_ms;
}

static bool in_same_batch(const struct candidate *a, const struct candidate *b)
{
    return a->record->time_ms == b->record->time_ms &&
           a->record->origin.partition == b->record->origin.partition;
}

/*
 * Records that were appended together were one batch of their producer's. The spread of their
 * dates shows how long it holds messages back, and so how late its other batches may be. Kinds are
 * measured apart, as a transfer and its status are often sent at once.
 */
static size_t study_batch(struct sources *sources, struct candidates candidates, size_t first)
{
    const struct candidate *head = &candidates.items[first];
    const struct message *earliest[MESSAGE_KINDS] = {0};
    size_t next = first;
    for (; next < candidates.count && in_same_batch(head, &candidates.items[next]); next++) {
        const struct message *message = &candidates.items[next].payment.message;
        if (!earliest[message->kind] || message->time_ms < earliest[message->kind]->time_ms)
            earliest[message->kind] = message;
        int64_t spread_ms = message->time_ms - earliest[message->kind]->time_ms;
        sources->patient_ms =
            MAX(sources->patient_ms, head->ingress_ms + MIN(spread_ms, PATIENCE_MAX_MS));
        sources->all[head->record->origin.partition].watermark->dated_ms = message->time_ms;
    }
    return next;
}

void sources_note_dates(struct sources *sources, struct candidates candidates)
{
    for (size_t next = 0; next < candidates.count;)
        next = study_batch(sources, candidates, next);
    for (size_t i = 0; i < candidates.count; i++) {
        struct candidate *candidate = &candidates.items[i];
        candidate->patient_ms = MIN(sources->patient_ms, candidate->ingress_ms + PATIENCE_MAX_MS);
    }
}

int64_t sources_patient_ms(const struct sources *sources)
{
    return sources->patient_ms;
}

static void advance(struct source *source, const struct survey_partition *surveyed, int64_t time_ms)
{
    if (advance_to(source, surveyed->position)) {
        source->end = surveyed->end;
        source->end_time_ms = time_ms;
    }
    if (surveyed->position >= surveyed->end)
        source->watermark->through_ms = MAX(source->watermark->through_ms, time_ms - 1);
}

bool sources_take_survey(struct sources *sources, const struct survey *survey)
{
    bool others_grew = false;
    for (size_t i = 0; i < MIN(survey->count, sources->own.source_count); i++) {
        struct source *source = &sources->all[i];
        if (source->watermark) {
            advance(source, &survey->partitions[i], survey->time_ms);
        } else {
            others_grew |= survey->partitions[i].end != source->end;
            source->end = survey->partitions[i].end;
        }
    }
    return others_grew;
}

struct progress_report sources_report(struct sources *sources)
{
    return sources->own;
}
