#include "common/adapters/kafka/consumer.h"

#include "common/base/clock.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    NUMBER_SIZE = 24,
    SETTLE_US = 150, /* for the rest of a fetch, which is handed over a partition at a time */
    WAKE_AFTER_BYTES = 1024 * 1024,
    QUEUE_BACKOFF_VERSION = 0x020200FF,
};

/* librdkafka waits for our answer to a rebalance, so that the worker can commit first. */
enum membership_state {
    STATE_UNASSIGNED,
    STATE_GRANTED, /* `share` is ours, once its committed offsets are known */
    STATE_ASSIGNED,
    STATE_REVOKING,
    STATE_CLOSING,
};

struct consumer {
    struct client client;
    const char *topic;
    enum kafka_reading reading;
    enum membership_state state;
    bool was_lost;
    rd_kafka_topic_partition_list_t *share; /* each offset is as far as it is known to be read */
    rd_kafka_consumer_group_metadata_t *generation;
    ARRAY(bool) has_polled; /* for each of the share */
    ARRAY(struct checkpoint) assigned;
    ARRAY(rd_kafka_message_t *) messages;
    ARRAY(struct record) records;
    size_t bytes_since_wake;
};

static void forget_share(struct consumer *consumer)
{
    if (consumer->share)
        rd_kafka_topic_partition_list_destroy(consumer->share);
    if (consumer->generation)
        rd_kafka_consumer_group_metadata_destroy(consumer->generation);
    consumer->share = NULL;
    consumer->generation = NULL;
}

static void on_rebalance(rd_kafka_t *handle, rd_kafka_resp_err_t event,
                         rd_kafka_topic_partition_list_t *partitions, void *opaque)
{
    struct consumer *consumer = opaque;
    if (consumer->state == STATE_CLOSING) {
        rd_kafka_assign(handle, NULL);
        return;
    }
    if (event == RD_KAFKA_RESP_ERR__ASSIGN_PARTITIONS) {
        forget_share(consumer);
        consumer->share = rd_kafka_topic_partition_list_copy(partitions);
        consumer->generation = rd_kafka_consumer_group_metadata(handle);
        consumer->state = STATE_GRANTED;
    } else {
        consumer->was_lost = rd_kafka_assignment_lost(handle);
        consumer->state = STATE_REVOKING;
    }
    rd_kafka_yield(handle);
}

static bool join(struct consumer *consumer, int32_t partition_count, struct error *error)
{
    rd_kafka_topic_partition_list_t *list = rd_kafka_topic_partition_list_new(1);
    if (consumer->reading != KAFKA_READ_IN_GROUP) {
        rd_kafka_topic_partition_list_add_range(list, consumer->topic, 0, partition_count - 1);
        consumer->share = list;
        consumer->state = STATE_GRANTED;
        return true;
    }
    rd_kafka_topic_partition_list_add(list, consumer->topic, RD_KAFKA_PARTITION_UA);
    rd_kafka_resp_err_t code = rd_kafka_subscribe(consumer->client.handle, list);
    rd_kafka_topic_partition_list_destroy(list);
    return !code ||
           FAIL(error, "cannot subscribe to %s: %s", consumer->topic, rd_kafka_err2str(code));
}

/*
 * Once its queue has been full, the fetcher sleeps for up to a second (librdkafka #2879). Since
 * 2.2.0 that time is a setting. Before, any request to its broker wakes it.
 */
static bool has_queue_backoff(void)
{
    return rd_kafka_version() >= QUEUE_BACKOFF_VERSION;
}

/* Either of these without the other would hold records back for far longer than was meant. */
static bool user_times_fetches(const struct kafka_options *options)
{
    for (size_t i = 0; i < options->property_count; i++) {
        const char *name = options->properties[i].name;
        if (strcmp(name, "fetch.wait.max.ms") == 0 || strcmp(name, "fetch.min.bytes") == 0)
            return true;
    }
    return false;
}

struct consumer *consumer_new(const struct kafka_options *options, const struct kafka_role *role,
                              int32_t partition_count, struct error *error)
{
    bool is_timed = role->fetch_interval_ms > 0 && !user_times_fetches(options);
    char interval_ms[NUMBER_SIZE];
    snprintf(interval_ms, sizeof interval_ms, "%" PRId64, role->fetch_interval_ms);
    const struct kafka_property defaults[] = {
        {"enable.auto.commit", "false"},
        {"enable.auto.offset.store", "false"},
        {"auto.offset.reset", "earliest"},
        {"isolation.level", "read_committed"},
        {"enable.partition.eof", "true"},
        /* Eager: cooperative rebalancing has several faults before librdkafka 2.10. */
        {"partition.assignment.strategy", "range"},
        {"session.timeout.ms", "6000"},
        {"heartbeat.interval.ms", "500"},
        {"fetch.wait.max.ms", is_timed ? interval_ms : "250"},
        {"fetch.min.bytes", is_timed ? "524288" : NULL},
        {"fetch.error.backoff.ms", "50"},
        {"fetch.max.bytes", "16777216"},
        /* A partition whose next batch is larger is served only when those before it are empty. */
        {"max.partition.fetch.bytes", "1048576"},
        {"queued.max.messages.kbytes", "6144"},
        {"queued.min.messages", "20000"},
        {"fetch.queue.backoff.ms", has_queue_backoff() ? "5" : NULL},
        {"topic.metadata.refresh.interval.ms", "30000"},
        {0},
    };
    struct consumer *consumer = NEW(struct consumer);
    consumer->client.options = options;
    consumer->topic = options->topics[role->input];
    consumer->reading = role->reading;
    rd_kafka_conf_t *conf = rd_kafka_conf_new();
    rd_kafka_conf_set_rebalance_cb(conf, on_rebalance);
    if (client_open(&consumer->client, RD_KAFKA_CONSUMER, conf, role->name, defaults, error)) {
        rd_kafka_poll_set_consumer(consumer->client.handle);
        if (join(consumer, partition_count, error))
            return consumer;
    }
    consumer_free(consumer);
    return NULL;
}

static void release_batch(struct consumer *consumer)
{
    ARRAY_EACH (message, &consumer->messages) {
        rd_kafka_message_destroy(*message);
    }
    consumer->messages.count = consumer->records.count = 0;
}

void consumer_free(struct consumer *consumer)
{
    if (!consumer)
        return;
    release_batch(consumer);
    forget_share(consumer);
    rd_kafka_t *handle = consumer->client.handle;
    if (handle) {
        if (consumer->state == STATE_GRANTED || consumer->state == STATE_REVOKING)
            rd_kafka_assign(handle, NULL);
        consumer->state = STATE_CLOSING;
        rd_kafka_consumer_close(handle);
        rd_kafka_destroy(handle);
    }
    ARRAY_FINI(&consumer->has_polled);
    ARRAY_FINI(&consumer->assigned);
    ARRAY_FINI(&consumer->messages);
    ARRAY_FINI(&consumer->records);
    free(consumer);
}

/* Fails while a dead worker's transaction is open, or the coordinator is away. */
static bool find_start(struct consumer *consumer)
{
    rd_kafka_topic_partition_list_t *share = consumer->share;
    for (int i = 0; i < share->cnt; i++) {
        share->elems[i].offset = consumer->reading == KAFKA_READ_FROM_END ? RD_KAFKA_OFFSET_END
                                                                          : RD_KAFKA_OFFSET_INVALID;
        share->elems[i].err = RD_KAFKA_RESP_ERR_NO_ERROR;
    }
    if (share->cnt == 0 || consumer->reading == KAFKA_READ_FROM_START)
        return true;
    rd_kafka_t *handle = consumer->client.handle;
    if (consumer->reading == KAFKA_READ_FROM_END
            ? rd_kafka_offsets_for_times(handle, share, KAFKA_ATTEMPT_MS)
            : rd_kafka_committed(handle, share, KAFKA_ATTEMPT_MS))
        return false;
    for (int i = 0; i < share->cnt; i++) {
        if (share->elems[i].err)
            return false;
    }
    return true;
}

static bool take_share(struct consumer *consumer, struct batch *batch, struct error *error)
{
    if (!find_start(consumer)) {
        clock_sleep_ms(KAFKA_ATTEMPT_MS / 10);
        return true;
    }
    consumer->assigned.count = consumer->has_polled.count = 0;
    for (int i = 0; i < consumer->share->cnt; i++) {
        rd_kafka_topic_partition_t *partition = &consumer->share->elems[i];
        struct checkpoint checkpoint = {partition->partition,
                                        MAX(partition->offset, OFFSET_UNKNOWN), 0};
        if (!text_to_integer((struct text){partition->metadata, partition->metadata_size},
                             &checkpoint.note))
            checkpoint.note = 0;
        *ARRAY_PUSH(&consumer->assigned) = checkpoint;
        *ARRAY_PUSH(&consumer->has_polled) = false;
        if (partition->offset < 0)
            partition->offset = RD_KAFKA_OFFSET_BEGINNING;
    }
    rd_kafka_resp_err_t code = rd_kafka_assign(consumer->client.handle, consumer->share);
    if (code)
        return FAIL(error, "cannot read topic %s: %s", consumer->topic, rd_kafka_err2str(code));
    consumer->state = STATE_ASSIGNED;
    batch->membership = MEMBERSHIP_ASSIGNED;
    batch->assigned = (struct checkpoints){consumer->assigned.items, consumer->assigned.count};
    return true;
}

static struct text header_of(const rd_kafka_headers_t *headers, const char *name)
{
    const void *value;
    size_t size;
    if (rd_kafka_header_get_last(headers, name, &value, &size) || !value)
        return (struct text){0};
    return (struct text){value, size};
}

static struct record record_of(const rd_kafka_message_t *message)
{
    rd_kafka_timestamp_type_t type;
    struct record record = {
        .origin = {message->partition, message->offset},
        .time_ms = rd_kafka_message_timestamp(message, &type),
        .key = {message->key, message->key_len},
        .value = {message->payload, message->len},
    };
    record.time_is_brokers = type == RD_KAFKA_TIMESTAMP_LOG_APPEND_TIME;
    rd_kafka_headers_t *headers;
    if (!rd_kafka_message_headers(message, &headers)) {
        record.tenant = header_of(headers, "tenant");
        record.traceparent = header_of(headers, "traceparent");
        record.time_zone = header_of(headers, "time-zone");
    }
    return record;
}

enum move {
    MOVE_BY_RECORD,
    MOVE_BY_END,
    MOVE_BY_SEEK,
};

static void set_position(struct consumer *consumer, struct origin position, enum move move)
{
    for (int i = 0; consumer->state == STATE_ASSIGNED && i < consumer->share->cnt; i++) {
        if (consumer->share->elems[i].partition != position.partition)
            continue;
        consumer->share->elems[i].offset = position.offset;
        if (move != MOVE_BY_END)
            consumer->has_polled.items[i] = move == MOVE_BY_RECORD;
    }
}

/* What is not a record. librdkafka retries by itself whatever is not fatal. */
static bool take_notice(struct consumer *consumer, rd_kafka_message_t *message, struct error *error)
{
    bool ok = true;
    if (message->err == RD_KAFKA_RESP_ERR__PARTITION_EOF)
        set_position(consumer, (struct origin){message->partition, message->offset}, MOVE_BY_END);
    else if (message->err == RD_KAFKA_RESP_ERR__FATAL)
        ok = FAIL(error, "Kafka: %s", rd_kafka_message_errstr(message));
    else if (message->err)
        logger_write(consumer->client.options->logger, LOGGER_WARNING, "kafka", "%s",
                     rd_kafka_message_errstr(message));
    rd_kafka_message_destroy(message);
    return ok;
}

static void wake_fetcher(struct consumer *consumer)
{
    consumer->bytes_since_wake = 0;
    rd_kafka_topic_partition_list_t *list = rd_kafka_topic_partition_list_copy(consumer->share);
    for (int i = 0; i < list->cnt; i++)
        list->elems[i].offset = RD_KAFKA_OFFSET_END;
    rd_kafka_offsets_for_times(consumer->client.handle, list, 2);
    rd_kafka_topic_partition_list_destroy(list);
}

static bool take_records(struct consumer *consumer, int64_t wait_ms, struct batch *batch,
                         struct error *error)
{
    enum membership_state state = consumer->state;
    int64_t deadline_ms = clock_steady_ms(&system_clock) + wait_ms;
    size_t bytes = 0;
    bool has_settled = false;
    while (consumer->state == state && !batch->is_full) {
        wait_ms =
            consumer->records.count > 0 ? 0 : MAX(deadline_ms - clock_steady_ms(&system_clock), 0);
        rd_kafka_message_t *message = rd_kafka_consumer_poll(consumer->client.handle, (int)wait_ms);
        if (!message && (has_settled || consumer->records.count == 0))
            break;
        if (!message) {
            clock_sleep_us(SETTLE_US);
            has_settled = true;
            continue;
        }
        if (message->err || state != STATE_ASSIGNED) {
            if (!take_notice(consumer, message, error))
                return false;
            continue;
        }
        *ARRAY_PUSH(&consumer->messages) = message;
        *ARRAY_PUSH(&consumer->records) = record_of(message);
        set_position(consumer, (struct origin){message->partition, message->offset + 1},
                     MOVE_BY_RECORD);
        bytes += message->len;
        batch->is_full = consumer->records.count == BATCH_RECORDS_MAX || bytes >= BATCH_BYTES_MAX;
    }
    batch->records = consumer->records.items;
    batch->count = consumer->records.count;
    consumer->bytes_since_wake = batch->is_full ? consumer->bytes_since_wake + bytes : 0;
    if (consumer->bytes_since_wake >= WAKE_AFTER_BYTES && !has_queue_backoff())
        wake_fetcher(consumer);
    return true;
}

bool consumer_poll(struct consumer *consumer, int64_t wait_ms, struct batch *batch,
                   struct error *error)
{
    release_batch(consumer);
    *batch = (struct batch){0};
    if (consumer->state == STATE_REVOKING) {
        forget_share(consumer);
        rd_kafka_assign(consumer->client.handle, NULL);
        consumer->state = STATE_UNASSIGNED;
    }
    if (!take_records(consumer, consumer->state == STATE_GRANTED ? 0 : wait_ms, batch, error))
        return false;
    if (consumer->state == STATE_REVOKING)
        batch->membership = consumer->was_lost ? MEMBERSHIP_LOST : MEMBERSHIP_REVOKED;
    return consumer->state != STATE_GRANTED || take_share(consumer, batch, error);
}

bool consumer_rewind(struct consumer *consumer, struct origin origin, struct error *error)
{
    if (consumer->state != STATE_ASSIGNED)
        return true;
    rd_kafka_topic_partition_list_t *list = rd_kafka_topic_partition_list_new(1);
    rd_kafka_topic_partition_list_add(list, consumer->topic, origin.partition)->offset =
        origin.offset;
    /* Any finite timeout is a thousand times too short (librdkafka #4230, fixed in 2.1.0). */
    rd_kafka_error_t *failure = rd_kafka_seek_partitions(consumer->client.handle, list, -1);
    rd_kafka_resp_err_t code = failure ? rd_kafka_error_code(failure) : list->elems[0].err;
    rd_kafka_error_destroy(failure);
    rd_kafka_topic_partition_list_destroy(list);
    set_position(consumer, origin, MOVE_BY_SEEK);
    return !code ||
           FAIL(error, "cannot go back in %s: %s", consumer->topic, rd_kafka_err2str(code));
}

bool consumer_reset(struct consumer *consumer)
{
    if (consumer->state == STATE_ASSIGNED)
        consumer->state = STATE_GRANTED;
    return rd_kafka_fatal_error(consumer->client.handle, NULL, 0) == RD_KAFKA_RESP_ERR_NO_ERROR;
}

/*
 * librdkafka's own position also covers the markers that end transactions. It is stale after a seek
 * or an assignment, until a record has been polled.
 */
void consumer_add_positions(struct consumer *consumer, struct survey *survey)
{
    if (consumer->state != STATE_ASSIGNED)
        return;
    rd_kafka_topic_partition_list_t *theirs = rd_kafka_topic_partition_list_copy(consumer->share);
    bool has_theirs = !rd_kafka_position(consumer->client.handle, theirs);
    for (int i = 0; i < consumer->share->cnt; i++) {
        const rd_kafka_topic_partition_t *partition = &consumer->share->elems[i];
        bool is_fresh = has_theirs && consumer->has_polled.items[i];
        int64_t position = MAX(partition->offset, is_fresh ? theirs->elems[i].offset : 0);
        if ((size_t)partition->partition < survey->count)
            survey->partitions[partition->partition].position = position;
    }
    rd_kafka_topic_partition_list_destroy(theirs);
}

rd_kafka_topic_partition_list_t *consumer_offsets(const struct consumer *consumer,
                                                  struct checkpoints checkpoints)
{
    rd_kafka_topic_partition_list_t *list =
        rd_kafka_topic_partition_list_new((int)checkpoints.count);
    for (size_t i = 0; i < checkpoints.count; i++) {
        const struct checkpoint *checkpoint = &checkpoints.items[i];
        rd_kafka_topic_partition_t *partition =
            rd_kafka_topic_partition_list_add(list, consumer->topic, checkpoint->partition);
        partition->offset = checkpoint->offset;
        if (checkpoint->note != 0) {
            /* As text: a NUL corrupts it (librdkafka #4876). The list frees it. */
            partition->metadata = NEW_ARRAY(char, NUMBER_SIZE);
            partition->metadata_size =
                (size_t)snprintf(partition->metadata, NUMBER_SIZE, "%" PRId64, checkpoint->note);
        }
    }
    return list;
}

void consumer_commit(struct consumer *consumer, const rd_kafka_topic_partition_list_t *offsets,
                     bool waits)
{
    rd_kafka_resp_err_t code = rd_kafka_commit(consumer->client.handle, offsets, !waits);
    if (code)
        logger_write(consumer->client.options->logger, LOGGER_WARNING, "uncommitted",
                     "the next owner will repeat some work: %s", rd_kafka_err2str(code));
}

const rd_kafka_consumer_group_metadata_t *consumer_generation(const struct consumer *consumer)
{
    return rd_kafka_assignment_lost(consumer->client.handle) ? NULL : consumer->generation;
}
