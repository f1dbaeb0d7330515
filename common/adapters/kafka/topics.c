#include "common/adapters/kafka/client.h"

#include "common/base/buffer.h"
#include "common/base/clock.h"

#include <ctype.h>
#include <stdio.h>

enum {
    TOPIC_NAME_BYTES_MAX = 249,
    /* What the largest plan allows an evaluation to be, with room to spare. */
    VERDICT_RECORD_BYTES_MAX = 8 * 1024 * 1024
};

const char *kafka_tenant_topic(const char *topic, struct text tenant, struct arena *arena)
{
    struct buffer name = {0};
    buffer_format(&name, "%s-", topic);
    for (size_t i = 0; i < tenant.size; i++) {
        unsigned char c = (unsigned char)tenant.data[i];
        if (isalnum(c) || c == '-')
            buffer_add_char(&name, (char)c);
        else
            buffer_format(&name, "_%02x", c);
    }
    /* Too long for Kafka: a hash of the tenant stands in for it. */
    char hash[ID_STRING_SIZE];
    const char *result =
        name.size <= TOPIC_NAME_BYTES_MAX
            ? arena_copy(arena, buffer_text(&name)).data
            : arena_format(arena, "%s-%s", topic, id_format(ID_OF(tenant), hash).data).data;
    buffer_fini(&name);
    return result;
}

static void configure(rd_kafka_NewTopic_t *request, enum topic topic)
{
    char bytes_max[16];
    snprintf(bytes_max, sizeof bytes_max, "%d",
             topic == TOPIC_INGRESS        ? INGRESS_RECORD_BYTES_MAX
             : topic == TOPIC_DEAD_LETTERS ? RECORD_BYTES_MAX
                                           : VERDICT_RECORD_BYTES_MAX);
    rd_kafka_NewTopic_set_config(request, "max.message.bytes", bytes_max);
    rd_kafka_NewTopic_set_config(request, "message.timestamp.type", "LogAppendTime");
    rd_kafka_NewTopic_set_config(request, "cleanup.policy", "delete");
}

static bool check_created(rd_kafka_event_t *event, const char *name, struct error *error)
{
    if (rd_kafka_event_error(event))
        return FAIL(error, "cannot create topic %s: %s", name, rd_kafka_event_error_string(event));
    size_t count;
    const rd_kafka_topic_result_t **results =
        rd_kafka_CreateTopics_result_topics(rd_kafka_event_CreateTopics_result(event), &count);
    rd_kafka_resp_err_t code =
        count == 1 ? rd_kafka_topic_result_error(results[0]) : RD_KAFKA_RESP_ERR_NO_ERROR;
    return !code || code == RD_KAFKA_RESP_ERR_TOPIC_ALREADY_EXISTS ||
           FAIL(error, "cannot create topic %s: %s", name,
                rd_kafka_topic_result_error_string(results[0]));
}

/* Brokers learn of a topic a moment after the controller has made it. */
static bool await_topic(struct client *client, const char *name, struct error *error)
{
    for (int64_t started_ms = clock_steady_ms(&system_clock);;) {
        int32_t count;
        if (!client_count_partitions(client, name, &count, error))
            return false;
        if (count > 0)
            return true;
        if (!client_keeps_waiting(client, started_ms, "see a new topic", error))
            return false;
    }
}

bool client_create_topic(struct client *client, enum topic topic, const char *name,
                         struct topic_shape shape, struct error *error)
{
    int32_t count;
    if (!client_count_partitions(client, name, &count, error))
        return false;
    if (count > 0)
        return true;

    char reason[sizeof error->message];
    rd_kafka_NewTopic_t *request =
        rd_kafka_NewTopic_new(name, shape.partitions, shape.replicas, reason, sizeof reason);
    if (!request)
        return FAIL(error, "cannot create topic %s: %s", name, reason);
    configure(request, topic);
    rd_kafka_queue_t *queue = rd_kafka_queue_new(client->handle);
    rd_kafka_CreateTopics(client->handle, &request, 1, NULL, queue);
    rd_kafka_event_t *event = rd_kafka_queue_poll(queue, -1); /* the request has its own timeout */
    bool ok = check_created(event, name, error) && await_topic(client, name, error);
    rd_kafka_event_destroy(event);
    rd_kafka_queue_destroy(queue);
    rd_kafka_NewTopic_destroy(request);
    if (ok)
        logger_write(client->options->logger, LOGGER_INFO, "topic_created",
                     "created topic %s with %d partitions", name, shape.partitions);
    return ok;
}

bool kafka_create_topics(const struct kafka_options *options, struct topic_shape shape,
                         struct error *error)
{
    struct client client = {.options = options};
    if (!client_open(&client, RD_KAFKA_PRODUCER, rd_kafka_conf_new(), "init",
                     &(struct kafka_property){0}, error))
        return false;
    bool ok = true;
    for (enum topic topic = 0; ok && (int)topic < TOPICS; topic++)
        ok = client_create_topic(&client, topic, options->topics[topic], shape, error);
    rd_kafka_destroy(client.handle);
    return ok;
}
