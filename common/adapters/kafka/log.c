#include "common/adapters/kafka/consumer.h"
#include "common/adapters/kafka/producer.h"
#include "common/base/buffer.h"
#include "common/base/clock.h"
#include "common/base/random.h"

struct kafka_log {
    struct log log;
    struct kafka_options options;
    struct kafka_role role;
    struct buffer transactional_id;
    struct producer *producer; /* both NULL after a reset, until they are next needed */
    struct consumer *consumer;
    int32_t partition_counts[TOPICS]; /* 0 until asked */
};

static struct kafka_log *kafka_of(struct log *log)
{
    return (struct kafka_log *)log;
}

static bool have_producer(struct kafka_log *kafka, struct error *error)
{
    if (!kafka->producer) {
        const char *id =
            kafka->role.is_transactional ? buffer_string(&kafka->transactional_id) : NULL;
        kafka->producer = producer_new(&kafka->options, kafka->role.name, id, error);
    }
    return kafka->producer != NULL;
}

static bool count_partitions(struct log *log, enum topic topic, int32_t *count, struct error *error)
{
    struct kafka_log *kafka = kafka_of(log);
    int32_t *known = &kafka->partition_counts[topic];
    bool ok = *known > 0 || (have_producer(kafka, error) &&
                             client_require_topic(producer_client(kafka->producer),
                                                  kafka->options.topics[topic], known, error));
    *count = *known;
    return ok;
}

static bool have_clients(struct kafka_log *kafka, struct error *error)
{
    if (!have_producer(kafka, error))
        return false;
    if (kafka->consumer || kafka->role.reading == KAFKA_READ_NOTHING)
        return true;
    int32_t count;
    if (count_partitions(&kafka->log, kafka->role.input, &count, error))
        kafka->consumer = consumer_new(&kafka->options, &kafka->role, count, error);
    return kafka->consumer != NULL;
}

static bool poll_log(struct log *log, int64_t wait_ms, struct batch *batch, struct error *error)
{
    struct kafka_log *kafka = kafka_of(log);
    if (!have_clients(kafka, error) || !consumer_poll(kafka->consumer, wait_ms, batch, error))
        return false;
    rd_kafka_poll(producer_client(kafka->producer)->handle, 0);
    if (batch->membership != MEMBERSHIP_ASSIGNED)
        return true;
    memset(kafka->partition_counts, 0, sizeof kafka->partition_counts);
    int32_t count;
    if (!count_partitions(log, kafka->role.input, &count, error))
        return false;
    for (size_t i = 0; i < batch->assigned.count; i++) {
        if (batch->assigned.items[i].partition >= count)
            return FAIL(error, "the brokers do not yet agree on the number of partitions");
    }
    return true;
}

static bool send_record(struct log *log, const struct outgoing *outgoing, struct error *error)
{
    struct kafka_log *kafka = kafka_of(log);
    return have_producer(kafka, error) && producer_send(kafka->producer, outgoing, error);
}

static bool flush(struct log *log, struct error *error)
{
    struct kafka_log *kafka = kafka_of(log);
    return !kafka->producer || producer_flush(kafka->producer, error);
}

static bool commit(struct log *log, struct checkpoints checkpoints, bool is_final,
                   struct error *error)
{
    struct kafka_log *kafka = kafka_of(log);
    rd_kafka_topic_partition_list_t *offsets = consumer_offsets(kafka->consumer, checkpoints);
    bool ok = true;
    if (kafka->role.is_transactional) {
        const rd_kafka_consumer_group_metadata_t *generation = consumer_generation(kafka->consumer);
        ok = generation ? producer_commit(kafka->producer, offsets, generation, error)
                        : FAIL(error, "the partitions were lost during a transaction");
    } else {
        consumer_commit(kafka->consumer, offsets, is_final);
    }
    rd_kafka_topic_partition_list_destroy(offsets);
    return ok;
}

static bool rewind_partition(struct log *log, struct origin origin, struct error *error)
{
    return consumer_rewind(kafka_of(log)->consumer, origin, error);
}

static int64_t now_ms(struct log *log)
{
    struct kafka_log *kafka = kafka_of(log);
    return kafka->producer ? producer_now_ms(kafka->producer) : clock_now_ms(&system_clock);
}

static bool take_survey(struct log *log, struct survey *survey, struct arena *arena)
{
    struct kafka_log *kafka = kafka_of(log);
    int32_t count = kafka->partition_counts[kafka->role.input];
    if (!kafka->producer || !kafka->consumer || count == 0)
        return false;
    /* Our own clock may be ahead of the brokers', and then the survey would claim too much. */
    *survey =
        (struct survey){producer_knows_time(kafka->producer) ? now_ms(log) : 0,
                        ARENA_ARRAY(arena, struct survey_partition, (size_t)count), (size_t)count};

    rd_kafka_topic_partition_list_t *ends = rd_kafka_topic_partition_list_new(count);
    for (int32_t i = 0; i < count; i++)
        rd_kafka_topic_partition_list_add(ends, kafka->options.topics[kafka->role.input], i)
            ->offset = RD_KAFKA_OFFSET_END;
    struct client *client = producer_client(kafka->producer);
    bool ok = !rd_kafka_offsets_for_times(client->handle, ends, KAFKA_ATTEMPT_MS);
    client_note_answer(client, ok);
    for (int i = 0; ok && i < ends->cnt; i++) {
        const rd_kafka_topic_partition_t *end = &ends->elems[i];
        ok = !end->err && end->offset >= 0;
        survey->partitions[end->partition] = (struct survey_partition){end->offset, OFFSET_UNKNOWN};
    }
    rd_kafka_topic_partition_list_destroy(ends);
    consumer_add_positions(kafka->consumer, survey);
    return ok;
}

static struct text name_topic(struct log *log, enum topic topic)
{
    return text_of(kafka_of(log)->options.topics[topic]);
}

static void reset(struct log *log)
{
    struct kafka_log *kafka = kafka_of(log);
    producer_free(kafka->producer);
    kafka->producer = NULL;
    if (kafka->consumer && !consumer_reset(kafka->consumer)) {
        consumer_free(kafka->consumer);
        kafka->consumer = NULL;
    }
}

static void free_log(struct log *log)
{
    struct kafka_log *kafka = kafka_of(log);
    consumer_free(kafka->consumer);
    producer_free(kafka->producer);
    buffer_fini(&kafka->transactional_id);
    free(kafka);
}

struct log *kafka_log_new(const struct kafka_options *options, const struct kafka_role *role,
                          struct error *error)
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
    struct kafka_log *kafka = NEW(struct kafka_log);
    *kafka = (struct kafka_log){{&methods}, *options, .role = *role};

    /* Workers have no identity. The group's generation fences them, not this ID (KIP-447). */
    char unique[ID_STRING_SIZE];
    buffer_format(&kafka->transactional_id, "%s.%s.%s", options->name_space, role->name,
                  id_format(random_id(), unique).data);
    if (have_clients(kafka, error))
        return &kafka->log;
    free_log(&kafka->log);
    return NULL;
}
