#include "common/formats/tazama/evaluation_json.h"

#include "common/formats/tazama/tazama_quote.h"

#include <math.h>

enum {
    JOINED_ID_BYTES_MAX = 3 * MESSAGE_FIELD_BYTES_MAX
};

/* Tazama's clients take 0 to mean that a stage did not run. */
static void put_elapsed(struct json_writer *json, const char *name, int64_t elapsed_ns)
{
    json_put_integer(json, name, MAX(elapsed_ns, 1));
}

static void put_if_finite(struct json_writer *json, const char *name, double value)
{
    if (isfinite(value))
        json_put_number(json, name, value);
}

static void put_if_true(struct json_writer *json, const char *name, bool value)
{
    if (value)
        json_put_bool(json, name, true);
}

static void put_id(struct json_writer *json, const char *name, struct id id)
{
    char string[ID_STRING_SIZE];
    json_put_text(json, name, id_format(id, string));
}

static void put_map_typology(struct json_writer *json, const struct evaluation *evaluation,
                             const struct evaluated_typology *typology)
{
    json_open_object(json, NULL);
    json_put_text(json, "id", typology->id);
    json_put_text(json, "cfg", typology->cfg);
    json_put_text(json, "tenantId", evaluation->message.tenant);
    put_if_true(json, "shadow", typology->is_shadow);
    json_open_array(json, "rules");
    for (size_t i = 0; i < typology->term_count; i++) {
        const struct evaluated_rule *rule = &evaluation->rules[typology->terms[i].rule];
        json_open_object(json, NULL);
        json_put_text(json, "id", rule->id);
        json_put_text(json, "cfg", rule->cfg);
        json_close_object(json);
    }
    json_close_array(json);
    json_close_object(json);
}

static void put_network_map(struct json_writer *json, const struct evaluation *evaluation)
{
    json_open_object(json, "networkMap");
    json_put_bool(json, "active", true);
    json_put_text(json, "cfg", evaluation->map_cfg);
    json_put_text(json, "tenantId", evaluation->message.tenant);
    json_open_array(json, "messages");
    json_open_object(json, NULL);
    json_put_text(json, "id", evaluation->route_id);
    json_put_text(json, "cfg", evaluation->route_cfg);
    json_put_text(json, "txTp", evaluation->route_type);
    json_open_array(json, "typologies");
    for (size_t i = 0; i < evaluation->typology_count; i++)
        put_map_typology(json, evaluation, &evaluation->typologies[i]);
    json_close_array(json);
    json_close_object(json);
    json_close_array(json);
    json_close_object(json);
}

/* Tazama's form of an identifier: its parts run together. */
static void put_joined(struct json_writer *json, const char *name, struct text id,
                       struct text scheme, struct text agent)
{
    if (id.size == 0)
        return;
    const struct text parts[] = {id, scheme, agent};
    char joined[JOINED_ID_BYTES_MAX];
    size_t size = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        struct text part = text_clip(parts[i], MESSAGE_FIELD_BYTES_MAX);
        if (part.size > 0)
            memcpy(joined + size, part.data, part.size);
        size += part.size;
    }
    json_put_text(json, name, (struct text){joined, size});
}

static void put_amount(struct json_writer *json, const char *name, struct amount amount)
{
    char string[AMOUNT_STRING_SIZE];
    json_put_raw(json, name, amount_format(amount, string));
}

static void put_money(struct json_writer *json, const char *name, const struct money *money)
{
    json_open_object(json, name);
    put_amount(json, "amt", money->amount);
    json_put_text(json, "ccy", money->currency);
    json_close_object(json);
}

/* A rate has up to ten places, which is more than an amount can hold. */
static void put_exchange_rate(struct json_writer *json, struct text rate)
{
    char string[MESSAGE_FIELD_BYTES_MAX + 1];
    if (rate.size == 0 || rate.size >= sizeof string)
        return;
    memcpy(string, rate.data, rate.size);
    string[rate.size] = '\0';
    char *end;
    double value = strtod(string, &end);
    if (*end == '\0')
        put_if_finite(json, "xchgRate", value);
}

static void put_data_cache(struct json_writer *json, const char *name,
                           const struct message *message)
{
    static const char *const entities[SIDES] = {"dbtrId", "cdtrId"};
    static const char *const accounts[SIDES] = {"dbtrAcctId", "cdtrAcctId"};
    const struct transfer *transfer = &message->transfer;
    json_open_object(json, name);
    for (int side = 0; side < SIDES; side++) {
        const struct party *party = &transfer->parties[side];
        put_joined(json, entities[side], party->entity, party->entity_scheme, TEXT(""));
        put_joined(json, accounts[side], party->account, party->account_scheme,
                   text_or(party->member_id, party->agent));
    }
    if (message->kind == MESSAGE_TRANSFER || message->kind == MESSAGE_STATUS) {
        json_put_optional(json, "creDtTm", transfer->time_text);
        const struct money *money = transfer_money(transfer);
        put_money(json, "instdAmt", money);
        put_money(json, "intrBkSttlmAmt",
                  transfer->settled.currency.size > 0 ? &transfer->settled : money);
        put_exchange_rate(json, transfer->exchange_rate);
    }
    json_close_object(json);
}

static void put_meta_data(struct json_writer *json, const struct evaluation *evaluation)
{
    json_open_object(json, "metaData");
    put_elapsed(json, "prcgTmDP", evaluation->reading_ns);
    put_elapsed(json, "prcgTmED", evaluation->routing_ns);
    json_put_optional(json, "traceParent", evaluation->traceparent);
    json_close_object(json);
}

void evaluation_json_put_rule(struct json_writer *json, const struct evaluated_rule *rule,
                              enum evaluation_style style)
{
    json_put_text(json, "id", rule->id);
    json_put_text(json, "cfg", rule->cfg);
    json_put_text(json, "subRuleRef", rule->outcome);
    json_put_number(json, "indpdntVarbl", rule->value);
    if (style == EVALUATION_WITH_REASONS || text_equal(rule->outcome, OUTCOME_ERROR))
        json_put_text(json, "reason", rule->reason);
    put_if_finite(json, "lowerLimit", rule->lower);
    put_if_finite(json, "upperLimit", rule->upper);
}

static void put_rule_result(struct json_writer *json, const char *name,
                            const struct evaluation *evaluation, struct evaluated_term term,
                            enum evaluation_style style)
{
    const struct evaluated_rule *rule = &evaluation->rules[term.rule];
    json_open_object(json, name);
    evaluation_json_put_rule(json, rule, style);
    json_put_number(json, "wght", isfinite(term.weight) ? term.weight : 0);
    json_put_text(json, "tenantId", evaluation->message.tenant);
    put_elapsed(json, "prcgTm", rule->elapsed_ns);
    json_close_object(json);
}

void evaluation_json_put_score(struct json_writer *json, const struct evaluated_typology *typology)
{
    json_put_text(json, "id", typology->id);
    json_put_text(json, "cfg", typology->cfg);
    json_put_number(json, "result", typology->result.score);
    json_put_bool(json, "review", typology->result.review);
    put_if_true(json, "overridden", typology->result.overridden);
    put_if_true(json, "shadow", typology->is_shadow);
    json_put_optional(json, "error", typology->result.error);
    json_open_object(json, "workflow");
    put_if_finite(json, "alertThreshold", typology->alert_threshold);
    put_if_finite(json, "interdictionThreshold", typology->interdiction_threshold);
    json_put_optional(json, "flowProcessor", typology->flow_processor);
    json_close_object(json);
}

static void put_typology_result(struct json_writer *json, const char *name,
                                const struct evaluation *evaluation,
                                const struct evaluated_typology *typology,
                                enum evaluation_style style)
{
    json_open_object(json, name);
    evaluation_json_put_score(json, typology);
    json_put_text(json, "tenantId", evaluation->message.tenant);
    put_elapsed(json, "prcgTm", typology->result.elapsed_ns);
    json_open_array(json, "ruleResults");
    for (size_t i = 0; i < typology->term_count; i++)
        put_rule_result(json, NULL, evaluation, typology->terms[i], style);
    json_close_array(json);
    json_close_object(json);
}

static void put_report(struct json_writer *json, const struct evaluation *evaluation,
                       enum evaluation_style style)
{
    json_open_object(json, "report");
    put_id(json, "evaluationID", evaluation->id);
    json_put_string(json, "status", decision_status(evaluation->decision));
    json_put_time(json, "timestamp", evaluation->decided_ms);
    put_meta_data(json, evaluation);
    json_open_object(json, "tadpResult");
    json_put_text(json, "id", evaluation->route_id);
    json_put_text(json, "cfg", evaluation->route_cfg);
    put_elapsed(json, "prcgTm", evaluation->deciding_ns);
    json_open_array(json, "typologyResult");
    for (size_t i = 0; i < evaluation->typology_count; i++)
        put_typology_result(json, NULL, evaluation, &evaluation->typologies[i], style);
    json_close_array(json);
    json_close_object(json);
    json_close_object(json);
}

void evaluation_json_put_verdict(struct json_writer *json, const struct evaluation *evaluation)
{
    json_put_text(json, "transactionID", evaluation->message.message_id);
    json_put_integer(json, "position", evaluation->message.position);
    json_put_text(json, "tenantId", evaluation->message.tenant);
    json_put_string(json, "decision", decision_name(evaluation->decision));
    json_open_array(json, "interdictions");
    if (evaluation->blocked)
        json_put_text(json, NULL, FLOW_RULE_NAME);
    for (size_t i = 0; i < evaluation->typology_count; i++) {
        if (typology_decision(&evaluation->typologies[i]) == DECISION_BLOCK)
            json_put_text(json, NULL, evaluation->typologies[i].cfg);
    }
    json_close_array(json);
    json_open_array(json, "caveats");
    for (enum caveat caveat = 0; evaluation->caveats.bits >> caveat != 0; caveat++) {
        if (caveats_have(evaluation->caveats, caveat))
            json_put_string(json, NULL, caveat_name(caveat));
    }
    json_close_array(json);
    json_put_integer(json, "conditionsRevision", evaluation->conditions_revision);
}

void evaluation_json_write(struct json_writer *json, const char *name,
                           const struct evaluation *evaluation, enum evaluation_style style)
{
    json_open_object(json, name);
    evaluation_json_put_verdict(json, evaluation);
    put_report(json, evaluation, style);
    tazama_quote(json, "transaction", &evaluation->message, evaluation->document);
    put_data_cache(json, "dataCache", &evaluation->message);
    put_network_map(json, evaluation);
    json_close_object(json);
}

void interdiction_json_write(struct json_writer *json, const char *name,
                             const struct interdiction *interdiction)
{
    const struct evaluation *grounds = &interdiction->grounds;
    json_open_object(json, name);
    put_id(json, "interdictionID", interdiction->id);
    put_id(json, "evaluationID", grounds->id);
    json_put_text(json, "source", interdiction->source);
    json_put_time(json, "timestamp", grounds->decided_ms);
    evaluation_json_put_verdict(json, grounds);
    if (grounds->typology_count > 0)
        put_typology_result(json, "typologyResult", grounds, &grounds->typologies[0],
                            EVALUATION_WITH_REASONS);
    else if (grounds->rule_count > 0)
        put_rule_result(json, "ruleResult", grounds, (struct evaluated_term){0},
                        EVALUATION_WITH_REASONS);
    tazama_quote(json, "transaction", &grounds->message, grounds->document);
    put_data_cache(json, "DataCache", &grounds->message);
    put_network_map(json, grounds);
    put_meta_data(json, grounds);
    json_close_object(json);
}
