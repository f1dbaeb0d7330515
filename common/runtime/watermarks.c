#include "common/runtime/watermarks.h"

#include "common/base/timestamp.h"

enum {
    /* Sources report every second, so a longer gap is an outage and counts as no more than this. */
    REPORT_GAP_MAX_MS = 2000
};

struct source {
    int64_t through_ms;
    int64_t dated_ms;
    int64_t reported_at_ms; /* by `reporting_ms` */
};

struct watermarks {
    int64_t silence_ms;
    int64_t reporting_ms; /* runs only while reports come */
    int64_t last_report_ms;
    ARRAY(struct source) sources;
    struct lowest_watermark lowest;
};

struct watermarks *watermarks_new(int64_t silence_ms)
{
    struct watermarks *watermarks = NEW(struct watermarks);
    watermarks->silence_ms = silence_ms;
    watermarks->lowest =
        (struct lowest_watermark){TIMESTAMP_MIN_MS, TIMESTAMP_MIN_MS, TIMESTAMP_MIN_MS};
    return watermarks;
}

void watermarks_free(struct watermarks *watermarks)
{
    if (!watermarks)
        return;
    ARRAY_FINI(&watermarks->sources);
    free(watermarks);
}

static bool is_silent(const struct watermarks *watermarks, const struct source *source)
{
    return watermarks->reporting_ms - source->reported_at_ms > watermarks->silence_ms;
}

static void find_lowest(struct watermarks *watermarks)
{
    struct lowest_watermark low = {INT64_MAX, INT64_MAX, INT64_MAX};
    ARRAY_EACH (source, &watermarks->sources) {
        low.all_through_ms = MIN(low.all_through_ms, source->through_ms);
        if (!is_silent(watermarks, source)) {
            low.through_ms = MIN(low.through_ms, source->through_ms);
            low.dated_ms = MIN(low.dated_ms, source->dated_ms);
        }
    }
    if (low.through_ms != INT64_MAX)
        watermarks->lowest = low;
}

void watermarks_update(struct watermarks *watermarks, const struct progress_report *report,
                       int64_t now_ms)
{
    if (watermarks->sources.count > 0 && now_ms > watermarks->last_report_ms)
        watermarks->reporting_ms += MIN(now_ms - watermarks->last_report_ms, REPORT_GAP_MAX_MS);
    watermarks->last_report_ms = now_ms;

    while (watermarks->sources.count < report->source_count) {
        *ARRAY_PUSH(&watermarks->sources) =
            (struct source){TIMESTAMP_MIN_MS, TIMESTAMP_MIN_MS, watermarks->reporting_ms};
    }
    watermarks->sources.count = report->source_count;
    for (const struct watermark *watermark = report->watermarks;
         watermark && watermark < report->watermarks + report->watermark_count; watermark++) {
        if (watermark->source >= report->source_count)
            continue;
        struct source *source = &watermarks->sources.items[watermark->source];
        source->reported_at_ms = watermarks->reporting_ms;
        if (watermark->through_ms >= source->through_ms) {
            source->through_ms = watermark->through_ms;
            source->dated_ms = watermark->dated_ms;
        }
    }
    find_lowest(watermarks);
}

bool watermarks_would_advance(const struct watermarks *watermarks,
                              const struct watermark *watermark)
{
    return watermark->source >= watermarks->sources.count ||
           watermark->through_ms > watermarks->sources.items[watermark->source].through_ms;
}

struct lowest_watermark watermarks_lowest(const struct watermarks *watermarks)
{
    return watermarks->lowest;
}

enum completeness watermarks_completeness(const struct watermarks *watermarks,
                                          struct readiness readiness, int64_t dated_ms)
{
    const struct lowest_watermark *low = &watermarks->lowest;
    if (low->through_ms < readiness.ready_ms)
        return COMPLETENESS_PENDING;
    if (low->through_ms < readiness.patient_ms) {
        ARRAY_EACH (source, &watermarks->sources) {
            if (source->through_ms < readiness.patient_ms && source->dated_ms < dated_ms &&
                !is_silent(watermarks, source))
                return COMPLETENESS_PENDING;
        }
    }
    return low->all_through_ms < readiness.ready_ms ? COMPLETENESS_PARTIAL : COMPLETENESS_FULL;
}
