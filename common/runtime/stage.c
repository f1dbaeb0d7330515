#include "common/runtime/stage.h"

#include "common/formats/wire/wire.h"
#include "common/model/payment/arrival.h"
#include "common/runtime/dead_letters.h"
#include "common/runtime/plan_cache.h"

#include <inttypes.h>

enum {
    SLICE_MS = 32
};

bool stage_skip_if_corrupt(struct stage_context *context, const struct record *record,
                           enum record_result result, struct error *error)
{
    if (result != RECORD_CORRUPT)
        return result == RECORD_DONE;
    if (wire_is_cut_off(context->wire))
        return false;
    struct error cause = *error;
    logger_write(context->logger, LOGGER_ERROR, "corrupt_record",
                 "partition %d, offset %" PRId64 ": %s", record->origin.partition,
                 record->origin.offset, cause.message);
    struct refused refused = {
        .refusal = REFUSAL_CORRUPT, .reason = text_of(cause.message), .position = -1};
    return dead_letter_send(context, record, &refused, error);
}

enum record_result stage_find_route(struct stage_context *context, struct judgement *judgement,
                                    struct error *error)
{
    const struct payment *payment = judgement->payment;
    if (!plan_cache_get(context->plans, payment->plan_id, &judgement->plan, error))
        return RECORD_FAILED;
    judgement->route = judgement->plan ? plan_route(judgement->plan, payment->message.type) : NULL;
    if (!judgement->route)
        return CORRUPT(error, "plan %" PRId64 " is not stored or has no such route",
                       payment->plan_id);
    return RECORD_DONE;
}

bool stage_forward(struct stage_context *context, enum topic topic, const struct payment *payment,
                   struct text value, struct error *error)
{
    int32_t count;
    if (!LOG(context->log, count_partitions, topic, &count, error))
        return false;
    uint64_t slice = (uint64_t)arrival_time_ms(payment->arrival) / SLICE_MS;
    int32_t partition = topic_partition_of(
        (struct text){(const char *)&(uint64_t){htole64(slice)}, sizeof slice}, count);
    struct outgoing outgoing = {topic, partition, payment->message.message_id, value,
                                .traceparent = payment->traceparent};
    return LOG(context->log, send, &outgoing, error);
}
