#include "common/adapters/registry/framed_log.h"

struct framed_log {
    struct log log;
    struct log *inner;
    enum topic input;
    struct wire *wire;
    const struct schema_directory *directory;
    struct arena batch;
    struct buffer reframed;
};

static struct framed_log *framed_of(struct log *log)
{
    return (struct framed_log *)log;
}

static struct log *inner_of(struct log *log)
{
    return framed_of(log)->inner;
}

static struct text reframe(struct framed_log *framed, struct schema_key key, struct text body)
{
    framed->reframed.size = 0;
    buffer_add(&framed->reframed, frame_header(key, (char[FRAME_HEADER_BYTES_MAX]){0}));
    buffer_add(&framed->reframed, body);
    return buffer_text(&framed->reframed);
}

static bool poll_log(struct log *log, int64_t wait_ms, struct batch *batch, struct error *error)
{
    struct framed_log *framed = framed_of(log);
    if (!LOG(framed->inner, poll, wait_ms, batch, error))
        return false;
    arena_reset(&framed->batch);
    struct record *copies = NULL;
    for (size_t i = 0; framed->input != TOPIC_INGRESS && i < batch->count; i++) {
        struct frame frame;
        if (!frame_read(batch->records[i].value, &frame) || !frame.key.is_registry_id)
            continue;
        const struct schema *schema;
        enum lookup lookup = wire_find_schema(framed->wire, frame.key, &schema, error);
        if (lookup == LOOKUP_FAILED)
            return false;
        if (lookup == LOOKUP_UNKNOWN)
            continue; /* its stage will make a dead letter of it */
        if (!copies) {
            copies = ARENA_ARRAY(&framed->batch, struct record, batch->count);
            batch->records = memcpy(copies, batch->records, batch->count * sizeof *copies);
        }
        struct schema_key key = {.value = schema_fingerprint(schema)};
        copies[i].value = arena_copy(&framed->batch, reframe(framed, key, frame.body));
    }
    return true;
}

static bool send_record(struct log *log, const struct outgoing *outgoing, struct error *error)
{
    struct framed_log *framed = framed_of(log);
    struct schema_key key = schema_directory_key(framed->directory, outgoing->topic);
    struct outgoing copy = *outgoing;
    struct frame frame;
    if (key.is_registry_id && frame_read(copy.value, &frame))
        copy.value = reframe(framed, key, frame.body);
    return LOG(framed->inner, send, &copy, error);
}

static bool flush(struct log *log, struct error *error)
{
    return LOG(inner_of(log), flush, error);
}

static bool commit(struct log *log, struct checkpoints checkpoints, bool is_final,
                   struct error *error)
{
    return LOG(inner_of(log), commit, checkpoints, is_final, error);
}

static bool rewind_partition(struct log *log, struct origin origin, struct error *error)
{
    return LOG(inner_of(log), rewind, origin, error);
}

static bool count_partitions(struct log *log, enum topic topic, int32_t *count, struct error *error)
{
    return LOG(inner_of(log), count_partitions, topic, count, error);
}

static bool take_survey(struct log *log, struct survey *survey, struct arena *arena)
{
    return LOG(inner_of(log), survey, survey, arena);
}

static int64_t now_ms(struct log *log)
{
    return log_now_ms(inner_of(log));
}

static struct text name_topic(struct log *log, enum topic topic)
{
    return LOG(inner_of(log), topic_name, topic);
}

static void reset(struct log *log)
{
    log_reset(inner_of(log));
}

static void free_log(struct log *log)
{
    struct framed_log *framed = framed_of(log);
    log_free(framed->inner);
    arena_fini(&framed->batch);
    buffer_fini(&framed->reframed);
    free(framed);
}

struct log *framed_log_new(struct log *inner, enum topic input, struct wire *wire,
                           const struct schema_directory *directory)
{
    /* By position, so that the compiler objects if the log gains a method. */
    static const struct log_methods methods = {
        poll_log,    send_record, flush,      commit, rewind_partition, count_partitions,
        take_survey, now_ms,      name_topic, reset,  free_log};
    struct framed_log *framed = NEW(struct framed_log);
    *framed = (struct framed_log){{&methods}, inner, input, wire, .directory = directory};
    return &framed->log;
}
