#include "common/runtime/watermarks.h"

#include "common/base/timestamp.h"

enum {
    /* Sources report every second, so a longer gap is an outage and counts as no more than this. */
    HEARING_GAP_MAX_MS = 2000
};

struct source {
    int64_t through_ms;
    int64_t dated_ms;
    int64_t heard_at_ms; /* on the listening clock */
};

struct watermarks {
    int64_t silence_ms;
    int64_t listened_ms; /* runs only while reports come */
    int64_t last_report_ms;
    ARRAY(struct source) sources;
    struct low_water low_water;
};

struct watermarks *watermarks_new(int64_t silence_ms)
{
    struct watermarks *watermarks = NEW(struct watermarks);
    watermarks->silence_ms = silence_ms;
    watermarks->low_water =
        (struct low_water){TIMESTAMP_MIN_MS, TIMESTAMP_MIN_MS, TIMESTAMP_MIN_MS};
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
    return watermarks->listened_ms - source->heard_at_ms > watermarks->silence_ms;
}

static void find_low_water(struct watermarks *watermarks)
{
    struct low_water low = {INT64_MAX, INT64_MAX, INT64_MAX};
    ARRAY_EACH (source, &watermarks->sources) {
        low.all_through_ms = MIN(low.all_through_ms, source->through_ms);
        if (!is_silent(watermarks, source)) {
            low.through_ms = MIN(low.through_ms, source->through_ms);
            low.dated_ms = MIN(low.dated_ms, source->dated_ms);
        }
    }
    if (low.through_ms != INT64_MAX)
        watermarks->low_water = low;
}

void watermarks_hear(struct watermarks *watermarks, const struct progress_report *report,
                     int64_t now_ms)
{
    if (watermarks->sources.count > 0 && now_ms > watermarks->last_report_ms)
        watermarks->listened_ms += MIN(now_ms - watermarks->last_report_ms, HEARING_GAP_MAX_MS);
    watermarks->last_report_ms = now_ms;

    while (watermarks->sources.count < report->source_count) {
        *ARRAY_PUSH(&watermarks->sources) =
            (struct source){TIMESTAMP_MIN_MS, TIMESTAMP_MIN_MS, watermarks->listened_ms};
    }
    watermarks->sources.count = report->source_count;
    for (const struct mark *mark = report->marks; mark && mark < report->marks + report->mark_count;
         mark++) {
        if (mark->source >= report->source_count)
            continue;
        struct source *source = &watermarks->sources.items[mark->source];
        source->heard_at_ms = watermarks->listened_ms;
        if (mark->through_ms >= source->through_ms) {
            source->through_ms = mark->through_ms;
            source->dated_ms = mark->dated_ms;
        }
    }
    find_low_water(watermarks);
}

bool watermarks_is_news(const struct watermarks *watermarks, const struct mark *mark)
{
    return mark->source >= watermarks->sources.count ||
           mark->through_ms > watermarks->sources.items[mark->source].through_ms;
}

struct low_water watermarks_low_water(const struct watermarks *watermarks)
{
    return watermarks->low_water;
}

enum ripeness watermarks_ripeness(const struct watermarks *watermarks, struct readiness readiness,
                                  int64_t dated_ms)
{
    const struct low_water *low = &watermarks->low_water;
    if (low->through_ms < readiness.ready_ms)
        return RIPENESS_WAIT;
    if (low->through_ms < readiness.patient_ms) {
        ARRAY_EACH (source, &watermarks->sources) {
            if (source->through_ms < readiness.patient_ms && source->dated_ms < dated_ms &&
                !is_silent(watermarks, source))
                return RIPENESS_WAIT;
        }
    }
    return low->all_through_ms < readiness.ready_ms ? RIPENESS_READY_WITHOUT_SOME : RIPENESS_READY;
}
