#include "common/formats/tazama/explanation_json.h"

#include "common/formats/tazama/evaluation_json.h"
#include "common/model/verdict/explanation.h"

#include <math.h>

static void put_rule(struct json_writer *json, struct cause cause)
{
    json_open_object(json, NULL);
    evaluation_json_put_rule(json, cause.rule, EVALUATION_WITH_REASONS);
    json_put_number(json, "wght", isfinite(cause.weight) ? cause.weight : 0);
    if (cause.typology)
        json_put_text(json, "typology", cause.typology->cfg);
    json_close_object(json);
}

static void put_typology(struct json_writer *json, const struct evaluation *evaluation,
                         const struct evaluated_typology *typology)
{
    json_open_object(json, NULL);
    evaluation_json_put_score(json, typology);
    json_put_optional(json, "description", typology->description);
    json_put_string(json, "effect", explanation_effect(typology));
    json_open_array(json, "rules");
    for (size_t i = 0; i < typology->term_count; i++) {
        struct evaluated_term term = typology->terms[i];
        put_rule(json,
                 (struct cause){.rule = &evaluation->rules[term.rule], .weight = term.weight});
    }
    json_close_array(json);
    json_close_object(json);
}

static void put_party(struct json_writer *json, const char *name, const struct party *party)
{
    json_open_object(json, name);
    json_put_optional(json, "name", party->name);
    json_put_optional(json, "id", party->entity);
    json_put_optional(json, "idScheme", party->entity_scheme);
    json_put_optional(json, "account", party->account);
    json_put_optional(json, "accountScheme", party->account_scheme);
    json_put_optional(json, "agent", party->agent);
    json_put_optional(json, "memberId", party->member_id);
    json_put_optional(json, "branch", party->branch);
    json_put_optional(json, "proxy", party->proxy);
    json_close_object(json);
}

void explanation_json_put_payment(struct json_writer *json, const struct message *message,
                                  enum payment_detail detail)
{
    const struct transfer *transfer = &message->transfer;
    const struct money *money = transfer_money(transfer);
    char amount[AMOUNT_STRING_SIZE];
    json_open_object(json, "payment");
    json_put_text(json, "type", message->type);
    json_put_time(json, "time", message->time_ms);
    json_put_optional(json, "status", message->status);
    json_put_optional(json, "endToEndId", transfer->end_to_end_id);
    /* As text, since JavaScript's numbers cannot hold 18 digits. */
    json_put_text(json, "amount", amount_format(money->amount, amount));
    json_put_text(json, "currency", money->currency);
    put_party(json, "debtor", &transfer->parties[SIDE_DEBTOR]);
    put_party(json, "creditor", &transfer->parties[SIDE_CREDITOR]);
    if (detail == PAYMENT_IN_FULL) {
        json_put_optional(json, "purpose", transfer->purpose);
        json_put_optional(json, "description", transfer->description);
    }
    json_open_object(json, "location");
    json_put_optional(json, "latitude", transfer->location.latitude);
    json_put_optional(json, "longitude", transfer->location.longitude);
    json_put_optional(json, "city", transfer->location.city);
    if (detail == PAYMENT_IN_FULL)
        json_put_optional(json, "region", transfer->location.region);
    json_close_object(json);
    json_close_object(json);
}

static void put_caveat_meanings(struct json_writer *json, struct caveats caveats)
{
    json_open_object(json, "caveatMeanings");
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++) {
        if (caveats_have(caveats, caveat))
            json_put_string(json, caveat_name(caveat), caveat_meaning(caveat));
    }
    json_close_object(json);
}

void explanation_json_write(struct json_writer *json, const char *name,
                            const struct evaluation *evaluation)
{
    struct arena arena = {0};
    struct explanation explanation = explanation_of(evaluation, &arena);
    char id[ID_STRING_SIZE];
    json_open_object(json, name);
    evaluation_json_put_verdict(json, evaluation);
    put_caveat_meanings(json, evaluation->caveats);
    json_put_text(json, "summary", explanation_summary(evaluation, &explanation, &arena));
    json_open_array(json, "causes");
    for (size_t i = 0; i < explanation.cause_count; i++)
        put_rule(json, explanation.causes[i]);
    json_close_array(json);
    json_open_array(json, "typologies");
    for (size_t i = 0; i < evaluation->typology_count; i++)
        put_typology(json, evaluation, explanation.typologies[i]);
    json_close_array(json);
    explanation_json_put_payment(json, &evaluation->message, PAYMENT_IN_FULL);
    json_put_text(json, "networkMapCfg", evaluation->map_cfg);
    json_put_text(json, "evaluationID", id_format(evaluation->id, id));
    json_put_time(json, "received", evaluation->received_ms);
    json_put_time(json, "decided", evaluation->decided_ms);
    json_close_object(json);
    arena_fini(&arena);
}
