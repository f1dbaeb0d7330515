#include "workers/ingest/candidate.h"

#include "common/model/payment/arrival.h"
#include "common/runtime/dead_letters.h"
#include "common/runtime/documents.h"
#include "workers/ingest/zones.h"

static struct text unmatched_reason(const struct transfer *sought, struct arena *arena)
{
    const struct {
        const char *field;
        struct text value;
    } references[] = {
        {"OrgnlUETR", sought->uetr},           {"OrgnlEndToEndId", sought->end_to_end_id},
        {"OrgnlTxId", sought->transaction_id}, {"OrgnlInstrId", sought->instruction_id},
        {"OrgnlMsgId", sought->message_id},
    };
    size_t i = 0;
    while (i + 1 < COUNT_OF(references) && references[i].value.size == 0)
        i++;
    return arena_format(arena, "%s: no transfer with \"%.*s\" has come", references[i].field,
                        TEXT_ARG(references[i].value));
}

static struct text reason_for(const struct candidate *candidate, struct arena *arena)
{
    const struct message *message = &candidate->payment.message;
    if (candidate->refusal == REFUSAL_UNMATCHED)
        return unmatched_reason(&message->transfer, arena);
    if (candidate->refusal == REFUSAL_INVALID)
        return TEXT("RtrdIntrBkSttlmAmt: the return must name one transfer, and be in one of its "
                    "currencies");
    return arena_format(arena, "GrpHdr.MsgId: \"%.*s\" is taken by a message with other content",
                        TEXT_ARG(message->message_id));
}

/* A status that has waited has left its record behind, so that is rebuilt from the store. */
static bool rebuild_records(struct candidates candidates, struct stage_context *context,
                            struct error *error)
{
    ARRAY(struct document_request) requests = {0};
    for (size_t i = 0; i < candidates.count; i++) {
        struct candidate *candidate = &candidates.items[i];
        if (candidate->record || candidate->refusal == REFUSAL_NONE)
            continue;
        const struct payment *payment = &candidate->payment;
        struct record *record = ARENA_NEW(&context->arena, struct record);
        *record = (struct record){
            .origin = payment->origin,
            .time_ms = arrival_time_ms(payment->arrival),
            .tenant = payment->message.tenant,
            .traceparent = payment->traceparent,
            .time_zone =
                zone_header_of(&payment->message, &context->settings->reading, &context->arena),
        };
        candidate->record = record;
        *ARRAY_PUSH(&requests) = (struct document_request){payment->document, &record->value};
    }
    bool ok =
        documents_fetch(context->store, requests.items, requests.count, &context->arena, error);
    ARRAY_FINI(&requests);
    return ok;
}

bool candidates_send_refused(struct candidates candidates, struct stage_context *context,
                             struct error *error)
{
    bool ok = rebuild_records(candidates, context, error);
    for (size_t i = 0; ok && i < candidates.count; i++) {
        const struct candidate *candidate = &candidates.items[i];
        if (candidate->refusal == REFUSAL_NONE)
            continue;
        struct refused refused = {
            .refusal = candidate->refusal,
            .reason = reason_for(candidate, &context->arena),
            .position = candidate->payment.message.position,
            .tenant = candidate->payment.message.tenant,
            .message_id = candidate->payment.message.message_id,
        };
        ok = dead_letter_send(context, candidate->record, &refused, error);
    }
    return ok;
}
