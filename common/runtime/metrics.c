#include "common/runtime/metrics.h"

#include "common/base/arena.h"
#include "common/base/map.h"
#include "common/base/memory.h"

#include <inttypes.h>
#include <pthread.h>

enum metric_type {
    COUNTER,
    GAUGE,
    HISTOGRAM,
};

static const struct definition {
    const char *name;
    enum metric_type type;
    const char *labels[2];
    const char *help;
} definitions[] = {
#define X(constant, name, type, first, second, help) {"doria_" name, type, {first, second}, help},
    METRICS(X)
#undef X
};

static const int64_t bucket_limits_ms[] = {5,   10,   20,   35,   50,    75,    100,   250,
                                           500, 1000, 2500, 5000, 15000, 60000, 300000};

struct sample {
    struct metric_series series;
    int64_t value;    /* a histogram's sum, in milliseconds */
    int64_t *buckets; /* one more than there are limits; not cumulative */
    struct sample *next;
};

struct metrics {
    pthread_mutex_t lock;
    struct map by_series;
    struct sample *samples[COUNT_OF(definitions)];
    struct arena arena;
};

struct metrics *metrics_new(void)
{
    struct metrics *metrics = NEW(struct metrics);
    pthread_mutex_init(&metrics->lock, NULL);
    return metrics;
}

void metrics_free(struct metrics *metrics)
{
    if (!metrics)
        return;
    pthread_mutex_destroy(&metrics->lock);
    map_fini(&metrics->by_series);
    arena_fini(&metrics->arena);
    free(metrics);
}

static struct sample *add_sample(struct metrics *metrics, struct id key,
                                 const struct metric_series *series)
{
    struct sample *sample = ARENA_NEW(&metrics->arena, struct sample);
    sample->series.metric = series->metric;
    for (size_t i = 0; i < COUNT_OF(series->labels); i++)
        sample->series.labels[i] = arena_copy(&metrics->arena, series->labels[i]);
    if (definitions[series->metric].type == HISTOGRAM)
        sample->buckets = ARENA_ARRAY(&metrics->arena, int64_t, COUNT_OF(bucket_limits_ms) + 1);
    sample->next = metrics->samples[series->metric];
    metrics->samples[series->metric] = sample;
    map_put(&metrics->by_series, key, sample);
    return sample;
}

static void update(struct metrics *metrics, const struct metric_series *series,
                   enum metric_type type, int64_t value)
{
    ASSERT(definitions[series->metric].type == type);
    if (!metrics)
        return;
    struct id key = {hash_text(series->labels[0], series->metric), hash_text(series->labels[1], 0)};
    pthread_mutex_lock(&metrics->lock);
    struct sample *sample = map_get(&metrics->by_series, key);
    if (!sample && metrics->by_series.count < METRIC_SERIES_MAX)
        sample = add_sample(metrics, key, series);
    if (sample)
        sample->value = type == GAUGE ? value : sample->value + value;
    if (sample && type == HISTOGRAM) {
        size_t bucket = 0;
        while (bucket < COUNT_OF(bucket_limits_ms) && value > bucket_limits_ms[bucket])
            bucket++;
        sample->buckets[bucket]++;
    }
    pthread_mutex_unlock(&metrics->lock);
}

void metrics_add(struct metrics *metrics, const struct metric_series *counter, int64_t amount)
{
    update(metrics, counter, COUNTER, amount);
}

void metrics_set(struct metrics *metrics, const struct metric_series *gauge, int64_t value)
{
    update(metrics, gauge, GAUGE, value);
}

void metrics_observe(struct metrics *metrics, const struct metric_series *histogram,
                     int64_t duration_ms)
{
    update(metrics, histogram, HISTOGRAM, MAX(duration_ms, 0));
}

static void add_label_value(struct buffer *out, struct text value)
{
    for (size_t i = 0; i < value.size; i++) {
        char c = value.data[i];
        if (c == '"' || c == '\\' || c == '\n')
            buffer_add_char(out, '\\');
        buffer_add_char(out, (char)(c == '\n' ? 'n' : c));
    }
}

/* Up to the closing brace, so that a bucket can add its limit. */
static void open_line(struct buffer *out, const struct metric_series *series, const char *suffix)
{
    const struct definition *definition = &definitions[series->metric];
    buffer_format(out, "%s%s{", definition->name, suffix);
    for (size_t i = 0; i < COUNT_OF(series->labels) && definition->labels[i]; i++) {
        buffer_format(out, "%s%s=\"", i > 0 ? "," : "", definition->labels[i]);
        add_label_value(out, series->labels[i]);
        buffer_add_char(out, '"');
    }
}

static void render_histogram(struct buffer *out, const struct sample *sample)
{
    int64_t count = 0;
    for (size_t i = 0; i <= COUNT_OF(bucket_limits_ms); i++) {
        count += sample->buckets[i];
        open_line(out, &sample->series, "_bucket");
        if (i < COUNT_OF(bucket_limits_ms))
            buffer_format(out, ",le=\"%g\"} %" PRId64 "\n", (double)bucket_limits_ms[i] / 1000,
                          count);
        else
            buffer_format(out, ",le=\"+Inf\"} %" PRId64 "\n", count);
    }
    open_line(out, &sample->series, "_sum");
    buffer_format(out, "} %.3f\n", (double)sample->value / 1000);
    open_line(out, &sample->series, "_count");
    buffer_format(out, "} %" PRId64 "\n", count);
}

void metrics_render(struct metrics *metrics, struct buffer *out)
{
    static const char *const types[] = {"counter", "gauge", "histogram"};
    pthread_mutex_lock(&metrics->lock);
    for (size_t i = 0; i < COUNT_OF(definitions); i++) {
        const struct definition *definition = &definitions[i];
        buffer_format(out, "# HELP %s %s\n# TYPE %s %s\n", definition->name, definition->help,
                      definition->name, types[definition->type]);
        for (const struct sample *sample = metrics->samples[i]; sample; sample = sample->next) {
            if (definition->type == HISTOGRAM) {
                render_histogram(out, sample);
            } else {
                open_line(out, &sample->series, "");
                buffer_format(out, "} %" PRId64 "\n", sample->value);
            }
        }
    }
    pthread_mutex_unlock(&metrics->lock);
}
