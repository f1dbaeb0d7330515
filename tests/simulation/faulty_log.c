#include "tests/simulation/faulty.h"

enum {
    LANES_MAX = 64
};

struct faulty_log {
    struct log log;
    struct log *inner;
    bool is_transactional;
    struct fault_hook hook;
    ARRAY(struct outgoing) in_flight;
    struct arena arena;
};

static struct faulty_log *faulty_of(struct log *log)
{
    return (struct faulty_log *)log;
}

static bool spared(struct faulty_log *faulty, struct error *error)
{
    return faulty->hook.spares(faulty->hook.context) || STRUCK(error);
}

/* Each partition gets what was sent to it in order, but one can be ahead of another. */
static void deliver(struct faulty_log *faulty, bool all)
{
    bool is_held[TOPICS][LANES_MAX] = {0};
    size_t kept = 0;
    ARRAY_EACH (outgoing, &faulty->in_flight) {
        bool *held = &is_held[outgoing->topic][outgoing->partition];
        *held |= !all && random_one_in(faulty->hook.random, 4);
        struct error error;
        if (*held)
            faulty->in_flight.items[kept++] = *outgoing;
        else
            ASSERT(LOG(faulty->inner, send, outgoing, &error));
    }
    faulty->in_flight.count = kept;
    if (kept == 0)
        arena_reset(&faulty->arena);
}

static bool poll_log(struct log *log, int64_t wait_ms, struct batch *batch, struct error *error)
{
    return LOG(faulty_of(log)->inner, poll, wait_ms, batch, error) &&
           (batch->count == 0 || spared(faulty_of(log), error));
}

static bool send_record(struct log *log, const struct outgoing *outgoing, struct error *error)
{
    struct faulty_log *faulty = faulty_of(log);
    struct outgoing copy = *outgoing;
    copy.key = arena_copy(&faulty->arena, outgoing->key);
    copy.value = arena_copy(&faulty->arena, outgoing->value);
    copy.tenant = copy.traceparent = (struct text){0};
    int32_t count;
    ASSERT(LOG(faulty->inner, count_partitions, outgoing->topic, &count, error) &&
           count <= LANES_MAX);
    if (copy.partition == PARTITION_BY_KEY)
        copy.partition = topic_partition_of(copy.key, count);
    *ARRAY_PUSH(&faulty->in_flight) = copy;
    return true;
}

static bool flush(struct log *log, struct error *error)
{
    struct faulty_log *faulty = faulty_of(log);
    if (faulty->in_flight.count == 0)
        return true;
    if (!spared(faulty, error))
        return false;
    deliver(faulty, false);
    if (!spared(faulty, error))
        return false;
    if (faulty->hook.sabotage != SABOTAGE_COMMIT_ORDER || faulty->is_transactional)
        deliver(faulty, true);
    return spared(faulty, error);
}

static bool commit(struct log *log, struct checkpoints checkpoints, bool is_final,
                   struct error *error)
{
    struct faulty_log *faulty = faulty_of(log);
    if (!faulty->is_transactional && !is_final && random_one_in(faulty->hook.random, 10))
        return true;
    return spared(faulty, error) && LOG(faulty->inner, commit, checkpoints, is_final, error) &&
           spared(faulty, error);
}

static bool rewind_partition(struct log *log, struct origin origin, struct error *error)
{
    return LOG(faulty_of(log)->inner, rewind, origin, error);
}

static bool count_partitions(struct log *log, enum topic topic, int32_t *count, struct error *error)
{
    return LOG(faulty_of(log)->inner, count_partitions, topic, count, error);
}

static bool take_survey(struct log *log, struct survey *survey, struct arena *arena)
{
    struct faulty_log *faulty = faulty_of(log);
    if (random_one_in(faulty->hook.random, 20) || !LOG(faulty->inner, survey, survey, arena))
        return false;
    for (size_t i = 0; faulty->hook.sabotage == SABOTAGE_WATERMARKS && i < survey->count; i++)
        survey->partitions[i].position = survey->partitions[i].end;
    return true;
}

static int64_t now_ms(struct log *log)
{
    return log_now_ms(faulty_of(log)->inner);
}

static struct text name_topic(struct log *log, enum topic topic)
{
    return LOG(faulty_of(log)->inner, topic_name, topic);
}

static void reset(struct log *log)
{
    struct faulty_log *faulty = faulty_of(log);
    deliver(faulty, false);
    faulty->in_flight.count = 0;
    log_reset(faulty->inner);
}

static void free_log(struct log *log)
{
    struct faulty_log *faulty = faulty_of(log);
    log_free(faulty->inner);
    ARRAY_FINI(&faulty->in_flight);
    arena_fini(&faulty->arena);
    free(faulty);
}

struct log *faulty_log_new(struct log *inner, bool is_transactional, const struct fault_hook *hook)
{
    static const struct log_methods methods = {
        .poll = poll_log,
        .send = send_record,
        .flush = flush,
        .commit = commit,
        .rewind = rewind_partition,
        .count_partitions = count_partitions,
        .survey = take_survey,
        .now_ms = now_ms,
        .topic_name = name_topic,
        .reset = reset,
        .free = free_log,
    };
    struct faulty_log *faulty = NEW(struct faulty_log);
    *faulty = (struct faulty_log){{&methods}, inner, is_transactional, .hook = *hook};
    return &faulty->log;
}
