#include "common/runtime/outbox.h"

#include "common/formats/tazama/evaluation_json.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/documents.h"

struct outbox_item {
    enum topic topic;
    struct interdiction content; /* an evaluation or an alert is its `grounds` alone */
    struct document_place document;
};

void outbox_add_evaluation(struct outbox *outbox, const struct stage_context *context,
                           const struct evaluation *evaluation, struct document_place document)
{
    struct outbox_item item = {TOPIC_EVALUATIONS, {.grounds = *evaluation}, document};
    *ARRAY_PUSH(&outbox->items) = item;
    item.topic = TOPIC_ALERTS;
    if (evaluation->decision != DECISION_PASS && !context->settings->evaluations_only)
        *ARRAY_PUSH(&outbox->items) = item;
}

void outbox_add_interdictions(struct outbox *outbox, struct stage_context *context,
                              const struct judgement *judgement)
{
    if (context->settings->evaluations_only)
        return;
    const struct results *results = judgement->results;
    struct outbox_item item = {TOPIC_INTERDICTIONS, .document = judgement->payment->document};
    if (results->blocked) {
        size_t rule = results_find_block(judgement->route, results->rules);
        item.content = interdiction_by_block(judgement, rule, &context->arena);
        *ARRAY_PUSH(&outbox->items) = item;
    }
    for (size_t i = 0; i < results->typology_count; i++) {
        if (results->typologies[i].interdicts) {
            item.content = interdiction_by_typology(judgement, i, &context->arena);
            *ARRAY_PUSH(&outbox->items) = item;
        }
    }
}

static bool fetch_documents(struct outbox *outbox, struct stage_context *context,
                            struct error *error)
{
    struct document_request *requests =
        ARENA_ARRAY(&context->arena, struct document_request, outbox->items.count);
    size_t count = 0;
    ARRAY_EACH (item, &outbox->items) {
        bool is_wanted = item->topic == TOPIC_ALERTS || context->settings->json_outputs;
        if (is_wanted && item->document.size <= DOCUMENT_CARRIED_BYTES_MAX)
            requests[count++] =
                (struct document_request){item->document, &item->content.grounds.document};
    }
    return documents_fetch(context->store, requests, count, &context->arena, error);
}

static struct text encode(struct outbox *outbox, struct stage_context *context,
                          const struct outbox_item *item)
{
    bool is_interdiction = item->topic == TOPIC_INTERDICTIONS;
    bool as_json = context->settings->json_outputs;
    /* An alert follows its evaluation. In JSON they are the same; in Avro it adds the document. */
    if (item->topic == TOPIC_ALERTS)
        return as_json ? buffer_text(&outbox->json)
                       : wire_add_document(context->wire, item->content.grounds.document);
    if (!as_json) {
        return is_interdiction ? wire_write_interdiction(context->wire, &item->content)
                               : wire_write_evaluation(context->wire, &item->content.grounds);
    }
    outbox->json.size = 0;
    struct json_writer json = {.out = &outbox->json};
    if (is_interdiction)
        interdiction_json_write(&json, NULL, &item->content);
    else
        evaluation_json_write(&json, NULL, &item->content.grounds, EVALUATION_WITH_REASONS);
    return buffer_text(&outbox->json);
}

static void count_sent(const struct stage_context *context, const struct outbox_item *item,
                       int64_t now_ms)
{
    int64_t latency_ms = now_ms - item->content.grounds.received_ms;
    if (item->topic == TOPIC_INTERDICTIONS) {
        metrics_add(context->metrics, SERIES(METRIC_INTERDICTIONS, item->content.source), 1);
        metrics_observe(context->metrics, SERIES(METRIC_LATENCY, TEXT("interdiction")), latency_ms);
    } else if (item->topic == TOPIC_EVALUATIONS) {
        metrics_observe(context->metrics, SERIES(METRIC_LATENCY, TEXT("evaluation")), latency_ms);
    }
}

bool outbox_send(struct outbox *outbox, struct stage_context *context, struct error *error)
{
    if (outbox->items.count == 0)
        return true;
    bool ok = fetch_documents(outbox, context, error);
    int64_t now_ms = log_now_ms(context->log);
    for (size_t i = 0; ok && i < outbox->items.count; i++) {
        const struct outbox_item *item = &outbox->items.items[i];
        const struct evaluation *evaluation = &item->content.grounds;
        struct outgoing outgoing = {
            .topic = item->topic,
            .partition = PARTITION_BY_KEY,
            .key = evaluation->message.message_id,
            .value = encode(outbox, context, item),
            .tenant = evaluation->message.tenant,
            .traceparent = evaluation->traceparent,
        };
        ok = LOG(context->log, send, &outgoing, error);
        count_sent(context, item, now_ms);
    }
    outbox->items.count = 0;
    return ok;
}

void outbox_fini(struct outbox *outbox)
{
    ARRAY_FINI(&outbox->items);
    buffer_fini(&outbox->json);
}
