#include "common/adapters/memory/memory_log.h"

struct partition {
    ARRAY(struct record) records;
    int64_t first_offset;
    struct checkpoint committed;
    const struct memory_log *owner;
};

struct memory_broker {
    const struct clock *clock;
    int32_t partition_count;
    struct partition *partitions[TOPICS];
    struct arena bytes;
};

struct memory_log {
    struct log log;
    struct memory_broker *broker;
    enum topic input;
    bool is_transactional;
    struct random *whim;
    enum membership news;
    ARRAY(int32_t) granted;
    ARRAY(struct checkpoint) positions; /* of the partitions that it believes it owns */
    ARRAY(struct record) polled;
    ARRAY(struct outgoing) uncommitted;
    struct arena uncommitted_bytes;
};

struct memory_broker *memory_broker_new(const struct clock *clock, int32_t partition_count)
{
    struct memory_broker *broker = NEW(struct memory_broker);
    broker->clock = clock;
    broker->partition_count = partition_count;
    for (size_t topic = 0; topic < TOPICS; topic++) {
        broker->partitions[topic] = NEW_ARRAY(struct partition, (size_t)partition_count);
        for (int32_t i = 0; i < partition_count; i++)
            broker->partitions[topic][i].committed.partition = i;
    }
    return broker;
}

void memory_broker_free(struct memory_broker *broker)
{
    for (size_t topic = 0; topic < TOPICS; topic++) {
        for (int32_t i = 0; i < broker->partition_count; i++)
            ARRAY_FINI(&broker->partitions[topic][i].records);
        free(broker->partitions[topic]);
    }
    arena_fini(&broker->bytes);
    free(broker);
}

static int64_t end_of(const struct partition *partition)
{
    return partition->first_offset + (int64_t)partition->records.count;
}

static struct text copy_text(struct text text, struct arena *arena)
{
    return text.size > 0 ? arena_copy(arena, text) : text;
}

static struct outgoing copy_of(const struct outgoing *outgoing, struct arena *arena)
{
    struct outgoing copy = *outgoing;
    struct text *texts[] = {&copy.key, &copy.value, &copy.tenant, &copy.traceparent,
                            &copy.time_zone};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = copy_text(*texts[i], arena);
    return copy;
}

void memory_broker_append(struct memory_broker *broker, const struct outgoing *outgoing)
{
    int32_t number = outgoing->partition == PARTITION_BY_KEY
                         ? topic_partition_of(outgoing->key, broker->partition_count)
                         : outgoing->partition;
    ASSERT(number >= 0 && number < broker->partition_count);
    struct partition *partition = &broker->partitions[outgoing->topic][number];
    struct origin origin = {number, end_of(partition)};
    *ARRAY_PUSH(&partition->records) = (struct record){
        .origin = origin,
        .time_ms = clock_now_ms(broker->clock),
        .time_is_brokers = true,
        .key = copy_text(outgoing->key, &broker->bytes),
        .value = copy_text(outgoing->value, &broker->bytes),
        .tenant = copy_text(outgoing->tenant, &broker->bytes),
        .traceparent = copy_text(outgoing->traceparent, &broker->bytes),
        .time_zone = copy_text(outgoing->time_zone, &broker->bytes),
    };
}

struct records memory_broker_records(const struct memory_broker *broker, enum topic topic,
                                     int32_t partition)
{
    const struct partition *held = &broker->partitions[topic][partition];
    return (struct records){held->records.items, held->records.count};
}

int64_t memory_broker_committed(const struct memory_broker *broker, enum topic topic,
                                int32_t partition)
{
    return broker->partitions[topic][partition].committed.offset;
}

void memory_broker_discard(struct memory_broker *broker)
{
    for (size_t topic = 0; topic < TOPICS; topic++) {
        for (int32_t i = 0; i < broker->partition_count; i++) {
            struct partition *partition = &broker->partitions[topic][i];
            partition->first_offset = end_of(partition);
            partition->records.count = 0;
        }
    }
    arena_reset(&broker->bytes);
}

static struct memory_log *memory_of(struct log *log)
{
    return (struct memory_log *)log;
}

static struct partition *input_partition(const struct memory_log *memory, int32_t partition)
{
    return &memory->broker->partitions[memory->input][partition];
}

static void take_assignment(struct memory_log *memory, struct batch *batch)
{
    ARRAY_EACH (partition, &memory->granted) {
        *ARRAY_PUSH(&memory->positions) = input_partition(memory, *partition)->committed;
    }
    batch->assigned = (struct checkpoints){memory->positions.items, memory->positions.count};
}

static void take_records(struct memory_log *memory, struct checkpoint *position)
{
    const struct partition *partition = input_partition(memory, position->partition);
    ASSERT(position->offset >= partition->first_offset);
    int64_t count = MIN(end_of(partition) - position->offset,
                        (int64_t)(BATCH_RECORDS_MAX - memory->polled.count));
    if (memory->whim && random_one_in(memory->whim, 2))
        count = random_between(memory->whim, 0, count);
    for (; count > 0; count--) {
        *ARRAY_PUSH(&memory->polled) =
            partition->records.items[position->offset++ - partition->first_offset];
    }
}

static bool poll_log(struct log *log, int64_t wait_ms, struct batch *batch, struct error *error)
{
    (void)wait_ms, (void)error;
    struct memory_log *memory = memory_of(log);
    *batch = (struct batch){.membership = memory->news};
    memory->news = MEMBERSHIP_SAME;
    if (batch->membership != MEMBERSHIP_SAME)
        memory->positions.count = 0;
    if (batch->membership == MEMBERSHIP_ASSIGNED) {
        take_assignment(memory, batch);
        return true;
    }
    memory->polled.count = 0;
    ARRAY_EACH (position, &memory->positions) {
        take_records(memory, position);
    }
    batch->records = memory->polled.items;
    batch->count = memory->polled.count;
    batch->is_full = batch->count == BATCH_RECORDS_MAX;
    return true;
}

static bool send_record(struct log *log, const struct outgoing *outgoing, struct error *error)
{
    (void)error;
    struct memory_log *memory = memory_of(log);
    if (memory->is_transactional)
        *ARRAY_PUSH(&memory->uncommitted) = copy_of(outgoing, &memory->uncommitted_bytes);
    else
        memory_broker_append(memory->broker, outgoing);
    return true;
}

static bool flush(struct log *log, struct error *error)
{
    (void)log, (void)error;
    return true;
}

static void forget_uncommitted(struct memory_log *memory)
{
    memory->uncommitted.count = 0;
    arena_reset(&memory->uncommitted_bytes);
}

static bool commit(struct log *log, struct checkpoints checkpoints, bool is_final,
                   struct error *error)
{
    (void)is_final;
    struct memory_log *memory = memory_of(log);
    /* News of a rebalance means that the group has moved on to another generation. */
    bool is_fenced = memory->news == MEMBERSHIP_LOST || memory->news == MEMBERSHIP_ASSIGNED;
    for (size_t i = 0; i < checkpoints.count; i++)
        is_fenced |= input_partition(memory, checkpoints.items[i].partition)->owner != memory;
    if (is_fenced)
        return !memory->is_transactional || FAIL(error, "fenced by the partitions' new owner");

    for (size_t i = 0; i < checkpoints.count; i++)
        input_partition(memory, checkpoints.items[i].partition)->committed = checkpoints.items[i];
    ARRAY_EACH (outgoing, &memory->uncommitted) {
        memory_broker_append(memory->broker, outgoing);
    }
    forget_uncommitted(memory);
    return true;
}

static bool rewind_partition(struct log *log, struct origin origin, struct error *error)
{
    (void)error;
    ARRAY_EACH (position, &memory_of(log)->positions) {
        if (position->partition == origin.partition)
            position->offset = origin.offset;
    }
    return true;
}

static bool count_partitions(struct log *log, enum topic topic, int32_t *count, struct error *error)
{
    (void)topic, (void)error;
    *count = memory_of(log)->broker->partition_count;
    return true;
}

static int64_t now_ms(struct log *log)
{
    return clock_now_ms(memory_of(log)->broker->clock);
}

static bool take_survey(struct log *log, struct survey *survey, struct arena *arena)
{
    struct memory_log *memory = memory_of(log);
    size_t count = (size_t)memory->broker->partition_count;
    *survey =
        (struct survey){now_ms(log), ARENA_ARRAY(arena, struct survey_partition, count), count};
    for (int32_t i = 0; i < memory->broker->partition_count; i++)
        survey->partitions[i] =
            (struct survey_partition){end_of(input_partition(memory, i)), OFFSET_UNKNOWN};
    ARRAY_EACH (position, &memory->positions) {
        survey->partitions[position->partition].position = position->offset;
    }
    return true;
}

static struct text name_topic(struct log *log, enum topic topic)
{
    (void)log;
    return text_of(topic_name(topic));
}

static void reset(struct log *log)
{
    struct memory_log *memory = memory_of(log);
    forget_uncommitted(memory);
    if (memory->news == MEMBERSHIP_SAME && memory->granted.count > 0)
        memory->news = MEMBERSHIP_ASSIGNED;
}

static void free_log(struct log *log)
{
    struct memory_log *memory = memory_of(log);
    ARRAY_FINI(&memory->granted);
    ARRAY_FINI(&memory->positions);
    ARRAY_FINI(&memory->polled);
    ARRAY_FINI(&memory->uncommitted);
    arena_fini(&memory->uncommitted_bytes);
    free(memory);
}

struct log *memory_log_new(struct memory_broker *broker, enum topic input, bool is_transactional,
                           struct random *whim)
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
    struct memory_log *memory = NEW(struct memory_log);
    *memory = (struct memory_log){{&methods}, broker, input, is_transactional, .whim = whim};
    return &memory->log;
}

void memory_log_assign(struct log *log, const int32_t *partitions, size_t count)
{
    struct memory_log *memory = memory_of(log);
    memory->news = MEMBERSHIP_ASSIGNED;
    memory->granted.count = 0;
    for (size_t i = 0; i < count; i++) {
        *ARRAY_PUSH(&memory->granted) = partitions[i];
        input_partition(memory, partitions[i])->owner = memory;
    }
}

void memory_log_revoke(struct log *log, enum membership how)
{
    memory_of(log)->news = how;
    memory_of(log)->granted.count = 0;
}
