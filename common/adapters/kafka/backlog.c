#include "common/adapters/kafka/backlog.h"

#include "common/adapters/kafka/client.h"
#include "common/base/clock.h"

struct measuring {
    struct client client;
    struct span *spans;
    size_t count;
    size_t open_count;
};

static const char *topic_of(const struct measuring *measuring, const struct span *span)
{
    return measuring->client.options->topics[span->backlog->topic];
}

static struct span *span_of(const struct measuring *measuring, const rd_kafka_message_t *message)
{
    for (size_t i = 0; message->rkt && i < measuring->count; i++) {
        struct span *span = &measuring->spans[i];
        if (!span->is_done && span->partition == message->partition &&
            strcmp(topic_of(measuring, span), rd_kafka_topic_name(message->rkt)) == 0)
            return span;
    }
    return NULL;
}

static void finish(struct measuring *measuring, struct span *span, bool is_counted)
{
    span->is_done = true;
    span->backlog->records += span->records + (is_counted ? 0 : span->end - span->start);
    span->backlog->is_estimate |= !is_counted;
    measuring->open_count--;

    rd_kafka_topic_partition_list_t *list = rd_kafka_topic_partition_list_new(1);
    rd_kafka_topic_partition_list_add(list, topic_of(measuring, span), span->partition);
    rd_kafka_pause_partitions(measuring->client.handle, list);
    rd_kafka_topic_partition_list_destroy(list);
}

static void take(struct measuring *measuring, const rd_kafka_message_t *message)
{
    struct span *span = span_of(measuring, message);
    if (!span)
        return;
    if (message->err || message->offset >= span->end) {
        finish(measuring, span, !message->err || message->err == RD_KAFKA_RESP_ERR__PARTITION_EOF);
        return;
    }
    struct backlog *backlog = span->backlog;
    backlog->oldest_ms = MIN(backlog->oldest_ms, rd_kafka_message_timestamp(message, NULL));
    span->records++;
    span->start = message->offset + 1;
    if (span->start == span->end || span->end - span->start >= BACKLOG_COUNTED_MAX)
        finish(measuring, span, span->start == span->end);
}

static bool assign(struct measuring *measuring, struct error *error)
{
    rd_kafka_topic_partition_list_t *list = rd_kafka_topic_partition_list_new(1);
    for (size_t i = 0; i < measuring->count; i++) {
        const struct span *span = &measuring->spans[i];
        rd_kafka_topic_partition_list_add(list, topic_of(measuring, span), span->partition)
            ->offset = span->start;
    }
    rd_kafka_resp_err_t code = rd_kafka_assign(measuring->client.handle, list);
    rd_kafka_topic_partition_list_destroy(list);
    return !code || FAIL(error, "Kafka: cannot read the topics: %s", rd_kafka_err2str(code));
}

bool backlogs_measure(const struct kafka_options *options, struct span *spans, size_t count,
                      int64_t timeout_ms, struct error *error)
{
    static const struct kafka_property defaults[] = {
        {"enable.auto.commit", "false"},
        {"auto.offset.reset", "earliest"},
        {"isolation.level", "read_committed"},
        {"enable.partition.eof", "true"},
        {"max.partition.fetch.bytes", "262144"},
        {"fetch.wait.max.ms", "10"},
        {0},
    };
    if (count == 0)
        return true;
    struct measuring measuring = {{.options = options}, spans, count, count};
    if (!client_open(&measuring.client, RD_KAFKA_CONSUMER, rd_kafka_conf_new(), "status", defaults,
                     error))
        return false;
    rd_kafka_t *handle = measuring.client.handle;
    bool ok = assign(&measuring, error);
    int64_t deadline_ms = clock_steady_ms(&system_clock) + timeout_ms;
    while (ok && measuring.open_count > 0) {
        int64_t left_ms = deadline_ms - clock_steady_ms(&system_clock);
        rd_kafka_message_t *message =
            left_ms > 0 ? rd_kafka_consumer_poll(handle, (int)left_ms) : NULL;
        if (!message)
            break;
        take(&measuring, message);
        rd_kafka_message_destroy(message);
    }
    for (size_t i = 0; i < count; i++) {
        if (!spans[i].is_done)
            finish(&measuring, &spans[i], false);
    }
    rd_kafka_consumer_close(handle);
    rd_kafka_destroy(handle);
    return ok;
}
