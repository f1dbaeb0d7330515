#include "common/adapters/kafka/inspection.h"

#include "common/adapters/kafka/backlog.h"
#include "common/adapters/kafka/client.h"

struct inspector {
    struct client client;
    int timeout_ms;
    rd_kafka_queue_t *answers;
    rd_kafka_AdminOptions_t *admin;
    ARRAY(struct span) spans;
    struct arena arena;
};

static bool connect_brokers(struct inspector *inspector, struct error *error)
{
    struct client *client = &inspector->client;
    const rd_kafka_metadata_t *metadata;
    if (!rd_kafka_metadata(client->handle, 0, NULL, &metadata, inspector->timeout_ms)) {
        rd_kafka_metadata_destroy(metadata);
        return true;
    }
    rd_kafka_poll(client->handle, 0);
    const char *cause = client->last_trouble.message;
    return FAIL(error, "Kafka at %s: %s", client->options->brokers, cause[0] ? cause : "no answer");
}

/* The answer to the request just made, which has its own timeout. NULL if it failed. */
static rd_kafka_event_t *await_answer(struct inspector *inspector, const char *subject,
                                      struct error *error)
{
    rd_kafka_event_t *event = rd_kafka_queue_poll(inspector->answers, -1);
    if (!rd_kafka_event_error(event))
        return event;
    error_set(error, "Kafka: cannot look up %s: %s", subject, rd_kafka_event_error_string(event));
    rd_kafka_event_destroy(event);
    return NULL;
}

static bool has_producer_times(struct inspector *inspector, const char *topic)
{
    rd_kafka_ConfigResource_t *request =
        rd_kafka_ConfigResource_new(RD_KAFKA_RESOURCE_TOPIC, topic);
    rd_kafka_DescribeConfigs(inspector->client.handle, &request, 1, inspector->admin,
                             inspector->answers);
    rd_kafka_ConfigResource_destroy(request);
    rd_kafka_event_t *event = await_answer(inspector, topic, &(struct error){0});
    if (!event)
        return false;
    size_t count, entry_count = 0;
    const rd_kafka_ConfigResource_t **resources = rd_kafka_DescribeConfigs_result_resources(
        rd_kafka_event_DescribeConfigs_result(event), &count);
    const rd_kafka_ConfigEntry_t **entries =
        count == 1 ? rd_kafka_ConfigResource_configs(resources[0], &entry_count) : NULL;
    bool found = false;
    for (size_t i = 0; i < entry_count; i++) {
        found |= strcmp(rd_kafka_ConfigEntry_name(entries[i]), "message.timestamp.type") == 0 &&
                 text_is(text_of(rd_kafka_ConfigEntry_value(entries[i])), "CreateTime");
    }
    rd_kafka_event_destroy(event);
    return found;
}

static bool check_group(const rd_kafka_error_t *failure, const char *group, struct error *error)
{
    return !failure || rd_kafka_error_code(failure) == RD_KAFKA_RESP_ERR_GROUP_ID_NOT_FOUND ||
           FAIL(error, "Kafka: group %s: %s", group, rd_kafka_error_string(failure));
}

static bool describe_group(struct inspector *inspector, const char *group, struct backlog *backlog,
                           struct error *error)
{
    rd_kafka_DescribeConsumerGroups(inspector->client.handle, &group, 1, inspector->admin,
                                    inspector->answers);
    rd_kafka_event_t *event = await_answer(inspector, group, error);
    if (!event)
        return false;
    size_t count;
    const rd_kafka_ConsumerGroupDescription_t **groups =
        rd_kafka_DescribeConsumerGroups_result_groups(
            rd_kafka_event_DescribeConsumerGroups_result(event), &count);
    ASSERT(count == 1);
    rd_kafka_consumer_group_state_t state = rd_kafka_ConsumerGroupDescription_state(groups[0]);
    backlog->members = (int64_t)rd_kafka_ConsumerGroupDescription_member_count(groups[0]);
    backlog->is_rebalancing = state == RD_KAFKA_CONSUMER_GROUP_STATE_PREPARING_REBALANCE ||
                              state == RD_KAFKA_CONSUMER_GROUP_STATE_COMPLETING_REBALANCE;
    bool ok = check_group(rd_kafka_ConsumerGroupDescription_error(groups[0]), group, error);
    rd_kafka_event_destroy(event);
    return ok;
}

/* Raises each offset in `starts` to the group's committed one. */
static bool skip_committed(struct inspector *inspector, const char *group,
                           rd_kafka_topic_partition_list_t *starts, struct error *error)
{
    rd_kafka_ListConsumerGroupOffsets_t *request =
        rd_kafka_ListConsumerGroupOffsets_new(group, starts);
    rd_kafka_ListConsumerGroupOffsets(inspector->client.handle, &request, 1, inspector->admin,
                                      inspector->answers);
    rd_kafka_ListConsumerGroupOffsets_destroy(request);
    rd_kafka_event_t *event = await_answer(inspector, group, error);
    if (!event)
        return false;
    size_t count;
    const rd_kafka_group_result_t **groups = rd_kafka_ListConsumerGroupOffsets_result_groups(
        rd_kafka_event_ListConsumerGroupOffsets_result(event), &count);
    ASSERT(count == 1);
    const rd_kafka_topic_partition_list_t *committed = rd_kafka_group_result_partitions(groups[0]);
    for (int i = 0; committed && i < committed->cnt; i++) {
        const rd_kafka_topic_partition_t *found = &committed->elems[i];
        rd_kafka_topic_partition_t *start =
            rd_kafka_topic_partition_list_find(starts, found->topic, found->partition);
        if (start)
            start->offset = MAX(start->offset, found->offset);
    }
    bool ok = check_group(rd_kafka_group_result_error(groups[0]), group, error);
    rd_kafka_event_destroy(event);
    return ok;
}

/* Fills an empty list with where every partition begins, or ends. */
static bool find_edges(struct inspector *inspector, const char *topic, int32_t count, int64_t edge,
                       rd_kafka_topic_partition_list_t *list, struct error *error)
{
    for (int32_t i = 0; i < count; i++)
        rd_kafka_topic_partition_list_add(list, topic, i)->offset = edge;
    rd_kafka_resp_err_t code =
        rd_kafka_offsets_for_times(inspector->client.handle, list, inspector->timeout_ms);
    for (int32_t i = 0; !code && i < count; i++)
        code = list->elems[i].err;
    return !code || FAIL(error, "Kafka: topic %s: %s", topic, rd_kafka_err2str(code));
}

static bool find_spans(struct inspector *inspector, struct backlog *backlog, int32_t count,
                       struct error *error)
{
    const struct kafka_options *options = inspector->client.options;
    const char *topic = options->topics[backlog->topic];
    rd_kafka_topic_partition_list_t *starts = rd_kafka_topic_partition_list_new(count);
    rd_kafka_topic_partition_list_t *ends = rd_kafka_topic_partition_list_new(count);
    bool ok = find_edges(inspector, topic, count, RD_KAFKA_OFFSET_BEGINNING, starts, error);
    if (ok && backlog->role) {
        const char *group =
            arena_format(&inspector->arena, "%s.%s", options->name_space, backlog->role).data;
        ok = describe_group(inspector, group, backlog, error) &&
             skip_committed(inspector, group, starts, error);
    }
    ok = ok && find_edges(inspector, topic, count, RD_KAFKA_OFFSET_END, ends, error);
    for (int32_t i = 0; ok && i < count; i++) {
        struct span span = {backlog, i, starts->elems[i].offset, .end = ends->elems[i].offset};
        if (backlog->end_offsets) {
            if ((size_t)i == backlog->end_offsets->ends.count)
                *ARRAY_PUSH(&backlog->end_offsets->ends) = span.end;
            span.end = backlog->end_offsets->ends.items[i];
        }
        if (span.start < span.end)
            *ARRAY_PUSH(&inspector->spans) = span;
    }
    rd_kafka_topic_partition_list_destroy(starts);
    rd_kafka_topic_partition_list_destroy(ends);
    return ok;
}

static bool inspect(struct inspector *inspector, struct inspection *inspection, struct error *error)
{
    const struct kafka_options *options = inspector->client.options;
    int32_t *counts = inspection->partition_counts;
    bool ok = connect_brokers(inspector, error);
    for (size_t topic = 0; ok && topic < TOPICS; topic++)
        ok = client_count_partitions(&inspector->client, options->topics[topic], &counts[topic],
                                     error);
    inspection->ingress_has_producer_times =
        ok && counts[TOPIC_INGRESS] > 0 &&
        has_producer_times(inspector, options->topics[TOPIC_INGRESS]);
    for (size_t i = 0; ok && i < inspection->backlog_count; i++) {
        struct backlog *backlog = &inspection->backlogs[i];
        *backlog = (struct backlog){backlog->topic, backlog->role, backlog->end_offsets,
                                    .oldest_ms = INT64_MAX};
        if (counts[backlog->topic] > 0)
            ok = find_spans(inspector, backlog, counts[backlog->topic], error);
    }
    return ok && backlogs_measure(options, inspector->spans.items, inspector->spans.count,
                                  inspector->timeout_ms, error);
}

bool kafka_inspect(const struct kafka_options *options, int64_t timeout_ms,
                   struct inspection *inspection, struct error *error)
{
    struct inspector inspector = {{.options = options}, .timeout_ms = (int)timeout_ms};
    if (!client_open(&inspector.client, RD_KAFKA_PRODUCER, rd_kafka_conf_new(), "status",
                     &(struct kafka_property){0}, error))
        return false;
    rd_kafka_t *handle = inspector.client.handle;
    inspector.answers = rd_kafka_queue_new(handle);
    inspector.admin = rd_kafka_AdminOptions_new(handle, RD_KAFKA_ADMIN_OP_ANY);
    bool ok = !rd_kafka_AdminOptions_set_request_timeout(inspector.admin, inspector.timeout_ms,
                                                         error->message, sizeof error->message) &&
              inspect(&inspector, inspection, error);
    rd_kafka_AdminOptions_destroy(inspector.admin);
    rd_kafka_queue_destroy(inspector.answers);
    rd_kafka_destroy(handle);
    ARRAY_FINI(&inspector.spans);
    arena_fini(&inspector.arena);
    return ok;
}
