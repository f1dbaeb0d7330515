#include "workers/gateway/brief.h"

#include "common/verdict/evaluation_json.h"
#include "common/verdict/explanation.h"

static void put_party(struct json_writer *json, const char *name, const struct party *party)
{
    json_open_object(json, name);
    json_put_optional(json, "name", party->name);
    json_put_optional(json, "account", party->account);
    json_put_optional(json, "accountScheme", party->account_scheme);
    json_put_optional(json, "agent", party->agent);
    json_close_object(json);
}

void brief_put_payment(struct json_writer *json, const struct message *message)
{
    const struct transfer *transfer = &message->transfer;
    const struct money *money = transfer_money(transfer);
    char amount[AMOUNT_STRING_SIZE];
    json_open_object(json, "payment");
    json_put_text(json, "type", message->type);
    json_put_time(json, "time", message->time_ms);
    json_put_optional(json, "status", message->status);
    json_put_optional(json, "endToEndId", transfer->end_to_end_id);
    json_put_text(json, "amount", amount_format(money->amount, amount));
    json_put_text(json, "currency", money->currency);
    put_party(json, "debtor", &transfer->parties[SIDE_DEBTOR]);
    put_party(json, "creditor", &transfer->parties[SIDE_CREDITOR]);
    json_open_object(json, "location");
    json_put_optional(json, "latitude", transfer->location.latitude);
    json_put_optional(json, "longitude", transfer->location.longitude);
    json_put_optional(json, "city", transfer->location.city);
    json_close_object(json);
    json_close_object(json);
}

void brief_put_evaluation(struct json_writer *json, const struct evaluation *evaluation)
{
    struct arena arena = {0};
    struct explanation explanation = explanation_of(evaluation, &arena);
    char id[ID_STRING_SIZE];
    json_open_object(json, NULL);
    json_put_text(json, "evaluationID", id_format(evaluation->id, id));
    evaluation_json_put_verdict(json, evaluation);
    json_put_text(json, "summary", explanation_summary(evaluation, &explanation, &arena));
    json_open_array(json, "alertingTypologies");
    for (size_t i = 0; i < evaluation->typology_count; i++) {
        if (typology_decision(explanation.typologies[i]) != DECISION_PASS)
            json_put_text(json, NULL, explanation.typologies[i]->cfg);
    }
    json_close_array(json);
    brief_put_payment(json, &evaluation->message);
    json_put_time(json, "received", evaluation->received_ms);
    json_put_time(json, "decided", evaluation->decided_ms);
    json_close_object(json);
    arena_fini(&arena);
}
