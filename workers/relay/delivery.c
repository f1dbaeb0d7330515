#include "workers/relay/delivery.h"

#include "common/formats/tazama/evaluation_json.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/dead_letters.h"

/*
 * It is searched rather than parsed: it quotes the payment, and nothing that a payer puts there may
 * stop the alert. The ID comes before that, and inside a string its quotes would be escaped.
 */
static bool read_json(enum topic topic, struct text value, struct id *key, struct buffer *body,
                      struct error *error)
{
    struct text name =
        topic == TOPIC_INTERDICTIONS ? TEXT("\"interdictionID\":\"") : TEXT("\"evaluationID\":\"");
    const char *found = memmem(value.data, value.size, name.data, name.size);
    struct text rest =
        text_from(value, found ? (size_t)(found - value.data) + name.size : value.size);
    buffer_add(body, value);
    return id_parse(text_split(&rest, '"'), key) || FAIL(error, "the JSON record has no ID");
}

static bool read_avro(struct stage_context *context, struct text value, struct id *key,
                      struct buffer *body, struct error *error)
{
    struct json_writer json = {.out = body};
    if (context->input == TOPIC_INTERDICTIONS) {
        struct interdiction interdiction;
        if (!wire_read_interdiction(context->wire, value, &interdiction, &context->arena, error))
            return false;
        *key = interdiction.id;
        interdiction_json_write(&json, NULL, &interdiction);
        return true;
    }
    struct evaluation alert;
    if (!wire_read_evaluation(context->wire, value, &alert, &context->arena, error))
        return false;
    *key = alert.id;
    evaluation_json_write(&json, NULL, &alert, EVALUATION_WITH_REASONS);
    return true;
}

static struct delivery *copy_of(struct record record, struct webhook_call call)
{
    struct text *texts[] = {&record.key,         &record.value, &record.tenant,
                            &record.traceparent, &call.body,    &call.traceparent};
    size_t size = sizeof(struct delivery);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        size += texts[i]->size;
    struct delivery *delivery = memory_zeroed(1, size);
    char *next = delivery->bytes;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        texts[i]->data = texts[i]->size ? memcpy(next, texts[i]->data, texts[i]->size) : NULL;
        next += texts[i]->size;
    }
    delivery->call = call;
    delivery->record = record;
    delivery->size = size;
    return delivery;
}

struct delivery *delivery_new(struct stage_context *context, const struct record *record,
                              struct error *error)
{
    struct buffer body = {0};
    struct id key;
    bool ok = text_starts_with(record->value, TEXT("{"))
                  ? read_json(context->input, record->value, &key, &body, error)
                  : read_avro(context, record->value, &key, &body, error);
    struct delivery *delivery =
        ok ? copy_of(*record,
                     (struct webhook_call){key, buffer_text(&body), record_traceparent(record)})
           : NULL;
    buffer_fini(&body);
    return delivery;
}
