#include "common/adapters/kafka/producer.h"

#include "common/base/clock.h"
#include "common/base/map.h"

enum {
    UNFLUSHED_BYTES_MAX = 4 * 1024 * 1024,
    UNFLUSHED_RECORDS_MAX = 20000,
    CLOCK_SAMPLE_LIFE_MS = 5000,
};

struct producer {
    struct client client;
    bool is_transactional;
    bool in_transaction;
    rd_kafka_topic_t *topics[TOPICS];
    struct map tenant_topics;
    size_t unflushed_bytes;
    size_t unflushed_records;
    struct error failure; /* the first delivery that failed */
    bool has_delivered;
    int64_t clock_offset_ms; /* the brokers' time less our steady clock, at least */
    int64_t clock_sampled_ms;
};

/* An acknowledgement is always a little late, so the highest recent sample is the best. */
static void sample_clock(struct producer *producer, const rd_kafka_message_t *message)
{
    rd_kafka_timestamp_type_t type;
    int64_t appended_ms = rd_kafka_message_timestamp(message, &type);
    if (type != RD_KAFKA_TIMESTAMP_LOG_APPEND_TIME)
        return;
    int64_t now_ms = clock_steady_ms(&system_clock);
    int64_t offset_ms = appended_ms - now_ms - 1;
    if (producer->clock_sampled_ms == 0 || offset_ms >= producer->clock_offset_ms ||
        now_ms - producer->clock_sampled_ms > CLOCK_SAMPLE_LIFE_MS) {
        producer->clock_offset_ms = offset_ms;
        producer->clock_sampled_ms = now_ms;
    }
}

static void on_delivery(rd_kafka_t *handle, const rd_kafka_message_t *message, void *opaque)
{
    (void)handle;
    struct producer *producer = opaque;
    if (!message->err) {
        producer->has_delivered = true;
        sample_clock(producer, message);
    } else if (!producer->failure.message[0]) {
        error_set(&producer->failure, "cannot write to topic %s: %s",
                  rd_kafka_topic_name(message->rkt), rd_kafka_err2str(message->err));
    }
}

int64_t producer_now_ms(const struct producer *producer)
{
    return producer->clock_sampled_ms == 0
               ? clock_now_ms(&system_clock)
               : clock_steady_ms(&system_clock) + producer->clock_offset_ms;
}

bool producer_knows_time(const struct producer *producer)
{
    return producer->has_delivered;
}

enum attempt {
    ATTEMPT_DONE,
    ATTEMPT_AGAIN,
    ATTEMPT_FAILED,
};

/* Takes the result of a transactional call. */
static enum attempt assess(struct producer *producer, rd_kafka_error_t *result, int64_t started_ms,
                           const char *operation, struct error *error)
{
    if (!result)
        return ATTEMPT_DONE;
    bool is_retriable = rd_kafka_error_is_retriable(result);
    error_set(error, "Kafka: cannot %s: %s", operation, rd_kafka_error_string(result));
    rd_kafka_error_destroy(result);
    return is_retriable && client_keeps_waiting(&producer->client, started_ms, operation, error)
               ? ATTEMPT_AGAIN
               : ATTEMPT_FAILED;
}

static bool init_transactions(struct producer *producer, struct error *error)
{
    int64_t started_ms = clock_steady_ms(&system_clock);
    enum attempt attempt;
    do {
        attempt =
            assess(producer, rd_kafka_init_transactions(producer->client.handle, KAFKA_ATTEMPT_MS),
                   started_ms, "prepare transactions", error);
    } while (attempt == ATTEMPT_AGAIN);
    return attempt == ATTEMPT_DONE;
}

struct producer *producer_new(const struct kafka_options *options, const char *role,
                              const char *transactional_id, struct error *error)
{
    const struct kafka_property defaults[] = {
        {"enable.idempotence", "true"},
        {"partitioner", "murmur2_random"},
        /* Evaluations repeat their reasons. On the small inner records it would not pay. */
        {"compression.type", transactional_id ? "lz4" : NULL},
        {"linger.ms", "100"}, /* every step ends with a flush, which does not linger */
        {"message.max.bytes", "40000000"},
        {"queue.buffering.max.kbytes", "65536"},
        {"retry.backoff.ms", "5"}, /* back-to-back transactions meet it (KAFKA-5477) */
        {"transactional.id", transactional_id},
        /* A killed worker's open transaction holds up every reader for this long. */
        {"transaction.timeout.ms", transactional_id ? "4000" : NULL},
        {"message.timeout.ms", transactional_id ? NULL : "0"},
        {0},
    };
    struct producer *producer = NEW(struct producer);
    producer->client.options = options;
    producer->is_transactional = transactional_id != NULL;
    rd_kafka_conf_t *conf = rd_kafka_conf_new();
    rd_kafka_conf_set_dr_msg_cb(conf, on_delivery);
    if (client_open(&producer->client, RD_KAFKA_PRODUCER, conf, role, defaults, error) &&
        (!transactional_id || init_transactions(producer, error)))
        return producer;
    producer_free(producer);
    return NULL;
}

void producer_free(struct producer *producer)
{
    if (!producer)
        return;
    rd_kafka_t *handle = producer->client.handle;
    if (handle) {
        rd_kafka_purge(handle, RD_KAFKA_PURGE_F_QUEUE | RD_KAFKA_PURGE_F_INFLIGHT);
        rd_kafka_poll(handle, 0);
        for (size_t i = 0; i < TOPICS; i++) {
            if (producer->topics[i])
                rd_kafka_topic_destroy(producer->topics[i]);
        }
        size_t cursor = 0;
        for (rd_kafka_topic_t *topic; (topic = map_next(&producer->tenant_topics, &cursor));)
            rd_kafka_topic_destroy(topic);
        rd_kafka_destroy(handle);
    }
    map_fini(&producer->tenant_topics);
    free(producer);
}

struct client *producer_client(struct producer *producer)
{
    return &producer->client;
}

/* Asking for its metadata now saves the first record up to a second (librdkafka #5032). */
static rd_kafka_topic_t *open_topic(struct producer *producer, const char *name,
                                    struct error *error)
{
    rd_kafka_topic_t *topic = rd_kafka_topic_new(producer->client.handle, name, NULL);
    int32_t count;
    if (client_require_topic(&producer->client, name, &count, error))
        return topic;
    if (topic)
        rd_kafka_topic_destroy(topic);
    return NULL;
}

static rd_kafka_topic_t *tenant_topic(struct producer *producer, const struct outgoing *outgoing,
                                      struct error *error)
{
    struct id key = ID_OF(text_of(topic_name(outgoing->topic)), outgoing->tenant);
    rd_kafka_topic_t *topic = map_get(&producer->tenant_topics, key);
    if (topic)
        return topic;
    const char *shared = producer->client.options->topics[outgoing->topic];
    struct arena arena = {0};
    const char *name = kafka_tenant_topic(shared, outgoing->tenant, &arena);
    struct topic_shape shape = {.replicas = -1};
    if (client_require_topic(&producer->client, shared, &shape.partitions, error) &&
        client_create_topic(&producer->client, outgoing->topic, name, shape, error))
        topic = open_topic(producer, name, error);
    if (topic)
        map_put(&producer->tenant_topics, key, topic);
    arena_fini(&arena);
    return topic;
}

static rd_kafka_topic_t *topic_of(struct producer *producer, const struct outgoing *outgoing,
                                  struct error *error)
{
    const struct kafka_options *options = producer->client.options;
    if (options->tenant_topics && topic_is_per_tenant(outgoing->topic))
        return tenant_topic(producer, outgoing, error);
    rd_kafka_topic_t **topic = &producer->topics[outgoing->topic];
    if (!*topic)
        *topic = open_topic(producer, options->topics[outgoing->topic], error);
    return *topic;
}

static bool begin(struct producer *producer, struct error *error)
{
    if (!producer->is_transactional || producer->in_transaction)
        return true;
    producer->in_transaction = assess(producer, rd_kafka_begin_transaction(producer->client.handle),
                                      0, "begin a transaction", error) == ATTEMPT_DONE;
    return producer->in_transaction;
}

static rd_kafka_headers_t *headers_of(const struct outgoing *outgoing)
{
    const struct {
        const char *name;
        struct text value;
    } all[] = {
        {"tenant", outgoing->tenant},
        {"traceparent", outgoing->traceparent},
        {"time-zone", outgoing->time_zone},
    };
    rd_kafka_headers_t *headers = NULL;
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        if (all[i].value.size == 0)
            continue;
        if (!headers)
            headers = rd_kafka_headers_new(COUNT_OF(all));
        rd_kafka_header_add(headers, all[i].name, -1, all[i].value.data,
                            (ssize_t)all[i].value.size);
    }
    return headers;
}

bool producer_send(struct producer *producer, const struct outgoing *outgoing, struct error *error)
{
    bool is_full = producer->unflushed_bytes >= UNFLUSHED_BYTES_MAX ||
                   producer->unflushed_records >= UNFLUSHED_RECORDS_MAX;
    rd_kafka_topic_t *topic = topic_of(producer, outgoing, error);
    if (!topic || (is_full && !producer_flush(producer, error)) || !begin(producer, error))
        return false;

    const struct text *key = &outgoing->key, *value = &outgoing->value;
    rd_kafka_vu_t parts[] = {
        {RD_KAFKA_VTYPE_RKT, .u.rkt = topic},
        {RD_KAFKA_VTYPE_PARTITION, .u.i32 = outgoing->partition},
        {RD_KAFKA_VTYPE_MSGFLAGS, .u.i = RD_KAFKA_MSG_F_COPY},
        {RD_KAFKA_VTYPE_KEY, .u.mem = {key->size > 0 ? (void *)key->data : NULL, key->size}},
        {RD_KAFKA_VTYPE_VALUE, .u.mem = {(void *)value->data, value->size}},
        {RD_KAFKA_VTYPE_HEADERS, .u.headers = headers_of(outgoing)},
    };
    rd_kafka_error_t *refusal = rd_kafka_produceva(producer->client.handle, parts, COUNT_OF(parts));
    if (refusal) {
        error_set(error, "cannot write to topic %s: %s", rd_kafka_topic_name(topic),
                  rd_kafka_error_string(refusal));
        rd_kafka_error_destroy(refusal);
        if (parts[COUNT_OF(parts) - 1].u.headers)
            rd_kafka_headers_destroy(parts[COUNT_OF(parts) - 1].u.headers);
        return false;
    }
    producer->unflushed_bytes += value->size;
    producer->unflushed_records++;
    return true;
}

bool producer_flush(struct producer *producer, struct error *error)
{
    if (producer->unflushed_records == 0)
        return true;
    int64_t started_ms = clock_steady_ms(&system_clock);
    while (rd_kafka_flush(producer->client.handle, KAFKA_ATTEMPT_MS) &&
           !producer->failure.message[0]) {
        if (!client_keeps_waiting(&producer->client, started_ms, "deliver records", error))
            return false;
    }
    producer->unflushed_bytes = producer->unflushed_records = 0;
    if (producer->failure.message[0])
        return FAIL(error, "%s", producer->failure.message);
    client_note_answer(&producer->client, true);
    return true;
}

bool producer_commit(struct producer *producer, const rd_kafka_topic_partition_list_t *offsets,
                     const rd_kafka_consumer_group_metadata_t *group, struct error *error)
{
    if (!begin(producer, error))
        return false;
    rd_kafka_t *handle = producer->client.handle;
    int64_t started_ms = clock_steady_ms(&system_clock);
    enum attempt attempt;
    do {
        attempt = assess(producer, rd_kafka_send_offsets_to_transaction(handle, offsets, group, -1),
                         started_ms, "add offsets to a transaction", error);
    } while (attempt == ATTEMPT_AGAIN);
    if (attempt == ATTEMPT_FAILED)
        return false;
    do {
        attempt = assess(producer, rd_kafka_commit_transaction(handle, -1), started_ms,
                         "commit a transaction", error);
    } while (attempt == ATTEMPT_AGAIN);
    producer->in_transaction = false;
    return attempt == ATTEMPT_DONE;
}
