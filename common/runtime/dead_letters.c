#include "common/runtime/dead_letters.h"

#include "common/base/timestamp.h"
#include "common/formats/wire/wire.h"

enum {
    TRACEPARENT_BYTES_MAX = 256,
    KEY_BYTES_MAX = 65536,
};

static struct text if_utf8(struct text text)
{
    return text_is_utf8(text) ? text : (struct text){0};
}

static struct text at_most(struct text bytes, size_t size)
{
    return (struct text){bytes.data, MIN(bytes.size, size)};
}

struct text record_traceparent(const struct record *record)
{
    return record->traceparent.size <= TRACEPARENT_BYTES_MAX ? if_utf8(record->traceparent)
                                                             : (struct text){0};
}

static struct text bytes_to_attach(struct letter_tally *tally, const struct record *record)
{
    if (tally->bytes == 0 || !origin_equal(tally->origin, record->origin))
        *tally = (struct letter_tally){record->origin, 0};
    else if (tally->bytes + record->value.size > REPEATED_BYTES_MAX)
        return (struct text){0};
    tally->bytes += record->value.size;
    return at_most(record->value, INGRESS_RECORD_BYTES_MAX);
}

bool dead_letter_send(struct stage_context *context, const struct record *record,
                      const struct refused *refused, struct error *error)
{
    struct dead_letter letter = {
        .code = text_of(refusal_name(refused->refusal)),
        .reason = refused->reason,
        .topic = LOG(context->log, topic_name, context->input),
        .origin = record->origin,
        .position = refused->position,
        .received_ms = MIN(MAX(record->time_ms, 0), TIMESTAMP_MAX_MS),
        .tenant = if_utf8(refused->tenant),
        .message_id = if_utf8(refused->message_id),
        .key = at_most(record->key, KEY_BYTES_MAX),
        .tenant_header = at_most(record->tenant, KEY_BYTES_MAX),
        .traceparent = record_traceparent(record),
        .value = bytes_to_attach(&context->letters, record),
        .value_size = (int64_t)record->value.size,
        .time_zone_header = at_most(record->time_zone, KEY_BYTES_MAX),
    };
    metrics_add(context->metrics, SERIES(METRIC_DEAD_LETTERS, text_of(context->role), letter.code),
                1);
    struct outgoing outgoing = {
        .topic = TOPIC_DEAD_LETTERS,
        .partition = PARTITION_BY_KEY,
        .key = text_or(letter.message_id, letter.key),
        .value = wire_write_dead_letter(context->wire, &letter),
        .traceparent = letter.traceparent,
    };
    return LOG(context->log, send, &outgoing, error);
}
