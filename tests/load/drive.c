#include "common/formats/wire/wire.h"
#include "tests/load/follower.h"
#include "tests/load/sender.h"

enum {
    STALL_LIMIT_MS = 120000,
    LEAD_MS = 300, /* for the followers' first fetch to be under way */
};

/* When each payment's first record on a topic was read, or the last of those that it awaits. */
struct stopwatch {
    const struct load *load;
    enum topic topic;
    struct wire *wire;
    struct arena arena;
    int64_t *read_ns;
    unsigned *awaited; /* a bit for each of its documents */
    _Atomic int64_t seen;
    struct follower follower;
};

static bool note_batch(void *context, const struct batch *batch, struct error *error)
{
    struct stopwatch *watch = context;
    int64_t now_ns = clock_steady_ns(&system_clock);
    for (size_t i = 0; i < batch->count; i++) {
        struct interdiction read;
        struct text value = batch->records[i].value;
        arena_reset(&watch->arena);
        if (!(watch->topic == TOPIC_INTERDICTIONS
                  ? wire_read_interdiction(watch->wire, value, &read, &watch->arena, error)
                  : wire_read_evaluation(watch->wire, value, &read.grounds, &watch->arena, error)))
            return false;
        struct message_place message =
            message_place_of(&watch->load->plan, read.grounds.message.time_ms);
        int64_t place = message.index - watch->load->first;
        if (place < 0 || place >= watch->load->count)
            continue;
        watch->awaited[place] &= ~(1U << message.document);
        if (watch->awaited[place] == 0 && watch->read_ns[place] == 0) {
            watch->read_ns[place] = now_ns;
            watch->seen++;
        }
    }
    return true;
}

static void await_every_status(struct stopwatch *watch)
{
    struct made_payment payment = {0};
    for (int64_t place = 0; place < watch->load->count; place++) {
        payment_make(&payment, &watch->load->plan, watch->load->first + place);
        watch->awaited[place] = payment.status_reports;
    }
    payment_fini(&payment);
}

static bool start_watch(struct stopwatch *watch, const struct load *load, enum topic topic,
                        struct error *error)
{
    *watch = (struct stopwatch){load,
                                topic,
                                wire_new(),
                                .read_ns = NEW_ARRAY(int64_t, (size_t)load->count),
                                .awaited = NEW_ARRAY(unsigned, (size_t)load->count),
                                .follower = {note_batch, .context = watch}};
    if (load->plan.is_untidy && topic == TOPIC_EVALUATIONS)
        await_every_status(watch);
    return follower_start(&watch->follower, load, topic, KAFKA_READ_FROM_END, error);
}

static int ascending(const void *a, const void *b)
{
    return COMPARE(*(const double *)a, *(const double *)b);
}

static void report(const struct stopwatch *watch, int64_t started_ns)
{
    static const struct {
        const char *name;
        double share;
    } quantiles[] = {{"p50", 0.5}, {"p99", 0.99}, {"p999", 0.999}, {"max", 1}};

    const struct load *load = watch->load;
    struct json_writer *json = load->json;
    int64_t rate = arguments_number(load->arguments, "rate"), last_ns = started_ns;
    ARRAY(double) latencies_ms = {0};
    json_open_object(json, topic_name(watch->topic));
    json_open_array(json, "worstMsBySecond");
    double worst_ms = 0;
    for (int64_t place = 0; place < load->count; place++) {
        if (watch->read_ns[place] != 0) {
            int64_t due_ns = sender_due_ns(load, started_ns, load->first + place);
            double latency_ms = *ARRAY_PUSH(&latencies_ms) =
                (double)(watch->read_ns[place] - due_ns) / 1e6;
            worst_ms = MAX(worst_ms, latency_ms);
            last_ns = MAX(last_ns, watch->read_ns[place]);
        }
        if ((place + 1) % rate == 0 || place + 1 == load->count) {
            json_put_integer(json, NULL, (int64_t)worst_ms);
            worst_ms = 0;
        }
    }
    json_close_array(json);
    ARRAY_SORT(&latencies_ms, ascending);
    for (size_t i = 0; latencies_ms.count > 0 && i < COUNT_OF(quantiles); i++)
        json_put_number(
            json, quantiles[i].name,
            latencies_ms.items[(size_t)(quantiles[i].share * (double)(latencies_ms.count - 1))]);
    json_put_integer(json, "count", (int64_t)latencies_ms.count);
    json_put_number(json, "seconds", (double)(last_ns - started_ns) / 1e9);
    json_close_object(json);
    ARRAY_FINI(&latencies_ms);
}

static bool finish_watch(struct stopwatch *watch, int64_t started_ns, struct error *error)
{
    bool ok = follower_finish(&watch->follower, error);
    if (ok)
        report(watch, started_ns);
    wire_free(watch->wire);
    arena_fini(&watch->arena);
    free(watch->read_ns);
    free(watch->awaited);
    return ok;
}

bool load_drive(const struct load *load, struct error *error)
{
    struct stopwatch evaluations = {0}, interdictions = {0};
    struct log *log = kafka_log_new(&load->kafka, &(struct kafka_role){.name = "load"}, error);
    bool ok = log && start_watch(&evaluations, load, TOPIC_EVALUATIONS, error) &&
              start_watch(&interdictions, load, TOPIC_INTERDICTIONS, error);
    clock_sleep_ms(LEAD_MS);
    int64_t started_ns = clock_steady_ns(&system_clock);
    fputs("started\n", stderr);
    ok = ok && sender_run(load, log, started_ns, error);
    while (ok && evaluations.seen < load->count && !evaluations.follower.has_failed &&
           clock_steady_ms(&system_clock) - evaluations.follower.heard_ms < STALL_LIMIT_MS)
        clock_sleep_ms(10);
    ok &= finish_watch(&evaluations, started_ns, error);
    ok &= finish_watch(&interdictions, started_ns, error);
    log_free(log);
    return ok;
}
