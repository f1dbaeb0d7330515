/* Decisions and latency over a recent period. */
#include "common/adapters/postgres/evaluation_search.h"
#include "workers/gateway/routes/handlers.h"

#define PERIOD_DEFAULT_MS (5 * MINUTE_MS)

enum {
    BUCKETS_DEFAULT = 60,
    BUCKETS_MAX = 600,
};

static void put_bucket(struct json_writer *json, int64_t time_ms, const struct bucket *bucket)
{
    json_open_object(json, NULL);
    json_put_time(json, "time", time_ms);
    for (enum decision decision = 0; (int)decision < DECISIONS; decision++)
        json_put_integer(json, decision_name(decision), bucket->counts[decision]);
    if (bucket->latency_samples > 0) {
        json_open_object(json, "latencyMs");
        json_put_integer(json, "median", bucket->median_ms);
        json_put_integer(json, "p99", bucket->p99_ms);
        json_put_integer(json, "samples", bucket->latency_samples);
        json_close_object(json);
    }
    json_close_object(json);
}

static int64_t divide_up(int64_t amount, int64_t unit)
{
    return (amount + unit - 1) / unit;
}

/* Buckets start at multiples of their width, so those of two answers line up. */
static struct timeline read_timeline(struct query *query, int64_t now_ms)
{
    struct range lengths = {SECOND_MS, DAY_MS};
    int64_t period_ms = query_duration_ms(query, "period", lengths, PERIOD_DEFAULT_MS);
    int64_t width_ms = query_duration_ms(
        query, "bucket", lengths, divide_up(period_ms, BUCKETS_DEFAULT * SECOND_MS) * SECOND_MS);
    int64_t to_ms = query_time_ms(query, "to", now_ms);
    int64_t count = divide_up(period_ms, width_ms);
    if (count > BUCKETS_MAX)
        query_fail(query, "bucket", "must divide the period into at most %d", BUCKETS_MAX);
    int64_t end_ms = divide_up(MAX(MIN(to_ms, now_ms), 0), width_ms) * width_ms;
    return (struct timeline){end_ms - count * width_ms, width_ms, (size_t)count, NULL};
}

void statistics_decisions(struct call *call)
{
    int64_t now_ms = call->received_ms;
    struct timeline timeline = read_timeline(&call->query, now_ms);
    if (!call_check_query(call))
        return;
    size_t asked_count = timeline.count;
    struct error error;
    if (!evaluation_tally(call->postgres, call->tenant, &timeline, call->arena, &error)) {
        call_fail_database(call, &error);
        return;
    }
    struct json_writer *json = &call->json;
    json_open_object(json, NULL);
    json_put_time(json, "now", now_ms);
    json_put_integer(json, "bucketMs", timeline.width_ms);
    json_put_bool(json, "truncated", timeline.count < asked_count);
    json_open_array(json, "buckets");
    for (size_t i = 0; i < timeline.count; i++)
        put_bucket(json, timeline.from_ms + (int64_t)i * timeline.width_ms, &timeline.buckets[i]);
    json_close_array(json);
    json_close_object(json);
    call_reply(call, HTTP_OK);
}
