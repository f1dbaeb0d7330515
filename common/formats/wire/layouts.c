#include "common/formats/wire/layouts.h"

#include "common/formats/wire/records.h"
#include "common/model/payment/arrival.h"

enum {
    CAVEATS_READ_MAX = 256 /* a later version may have more than this one */
};

static void amount_layout(struct codec *codec, struct amount *amount, bool is_written)
{
    char string[AMOUNT_STRING_SIZE];
    struct text digits = {0};
    if (!codec_is_reading(codec) && is_written)
        digits = amount_format(*amount, string);
    codec_bytes(codec, &digits);
    struct error unused;
    if (codec_is_reading(codec) && digits.size > 0)
        codec_require(codec, amount_parse(digits, amount, &unused), "an amount is invalid");
}

static void money_layout(struct codec *codec, struct money *money)
{
    amount_layout(codec, &money->amount, money->currency.size > 0);
    codec_string(codec, &money->currency);
}

/* A kept field of `record`. */
#define X(in, member, ...) codec_string(codec, &record->member);

static void party_layout(struct codec *codec, struct party *record)
{
    PARTY_FIELDS(X, SKIP_FIELD, debtor)
    codec_bool(codec, &record->agent_is_bic);
}

static void location_layout(struct codec *codec, struct location *record)
{
    LOCATION_FIELDS(X, SKIP_FIELD, location)
}

static void transfer_layout(struct codec *codec, struct transfer *record)
{
    ORIGINAL_FIELDS(X, SKIP_FIELD, transfer)
    codec_time(codec, &record->time_ms);
    REFERENCE_FIELDS(X, SKIP_FIELD, transfer)
    money_layout(codec, &record->instructed);
    money_layout(codec, &record->settled);
    MONEY_FIELDS(X, SKIP_FIELD, transfer)
    party_layout(codec, &record->parties[SIDE_DEBTOR]);
    party_layout(codec, &record->parties[SIDE_CREDITOR]);
    DETAIL_FIELDS(X, SKIP_FIELD, transfer)
    location_layout(codec, &record->location);
}

static void message_fields(struct codec *codec, struct message *record)
{
    CODEC_ENUM(codec, record->kind, MESSAGE_KINDS);
    HEADER_FIELDS(X, SKIP_FIELD, message)
    codec_int(codec, &record->position);
    TIME_FIELDS(X, SKIP_FIELD, message)
    codec_time(codec, &record->time_ms);
    codec_long(codec, (int64_t *)&record->digest);
    STATUS_FIELDS(X, SKIP_FIELD, message)
    codec_bool(codec, &record->is_group_status);
    amount_layout(codec, &record->returned, record->returned.digits != 0);
    transfer_layout(codec, &record->transfer);
}

#undef X

CODEC_SPECIALISED(message_layout, message_fields)

static void origin_layout(struct codec *codec, struct origin *origin)
{
    codec_int(codec, &origin->partition);
    codec_long(codec, &origin->offset);
}

static void caveats_layout(struct codec *codec, struct caveats *caveats)
{
    if (codec_is_reading(codec)) {
        for (size_t room = CAVEATS_READ_MAX, count; (count = codec_block_count(codec, room)) > 0;) {
            for (room -= count; count > 0; count--) {
                struct text name;
                codec_string(codec, &name);
                caveats_add_if(caveats, caveat_of_name(name), true);
            }
        }
        return;
    }
    if (caveats->bits != 0)
        codec_write_long(codec->out, __builtin_popcount(caveats->bits));
    for (uint32_t rest = caveats->bits; rest != 0; rest &= rest - 1)
        codec_write_string(codec->out, text_of(caveat_name((enum caveat)__builtin_ctz(rest))));
    codec_write_long(codec->out, 0);
}

/* Two caveats are also flags of their own, which is all that the first release reads and writes. */
static void caveat_flag_layout(struct codec *codec, struct caveats *caveats, enum caveat caveat)
{
    bool is_set = caveats_have(*caveats, caveat);
    codec_bool(codec, &is_set);
    if (codec_is_reading(codec))
        caveats_add_if(caveats, caveat, is_set);
}

static void verdict_caveats_layout(struct codec *codec, struct caveats *caveats)
{
    caveat_flag_layout(codec, caveats, CAVEAT_INCOMPLETE);
    caveat_flag_layout(codec, caveats, CAVEAT_PARTIAL_HISTORY);
    caveats_layout(codec, caveats);
}

void payment_layout(struct codec *codec, void *value)
{
    struct payment *payment = value;
    codec_fixed_id(codec, &payment->id);
    codec_require(codec, id_is_set(payment->id), "the payment has no ID");
    message_layout(codec, &payment->message);
    codec_fixed_id(codec, &payment->accounts[SIDE_DEBTOR]);
    codec_fixed_id(codec, &payment->accounts[SIDE_CREDITOR]);
    codec_long(codec, &payment->arrival);
    codec_long(codec, &payment->transfer_arrival);
    origin_layout(codec, &payment->origin);
    codec_fixed_id(codec, &payment->document.block);
    codec_int(codec, &payment->document.start);
    codec_int(codec, &payment->document.size);
    codec_long(codec, &payment->plan_id);
    codec_long(codec, &payment->conditions_revision);
    codec_string(codec, &payment->traceparent);
    codec_long(codec, &payment->reading_ns);
    codec_long(codec, &payment->routing_ns);
    caveats_layout(codec, &payment->caveats);
    codec_time(codec, &payment->first_sent.time_ms);
    codec_long(codec, &payment->first_sent.arrival);
    codec_int(codec, &payment->version);
    codec_require(codec,
                  payment->message.kind == MESSAGE_STATUS ||
                      moment_compare(payment_moment(payment), payment_transfer_moment(payment)) ==
                          0,
                  "a transfer differs in time from itself");
}

static void watermark_layout(struct codec *codec, void *value)
{
    struct watermark *watermark = value;
    CODEC_ENUM(codec, watermark->source, ARRIVAL_PARTITIONS_MAX);
    codec_time(codec, &watermark->through_ms);
    codec_time(codec, &watermark->dated_ms);
}

void rule_request_layout(struct codec *codec, void *value)
{
    struct rule_request *request = value;
    struct progress_report *progress = &request->progress;
    CODEC_ENUM(codec, request->is_progress, 2);
    if (request->is_progress) {
        CODEC_ENUM(codec, progress->source_count, ARRIVAL_PARTITIONS_MAX + 1);
        codec_require(codec, progress->source_count > 0, "progress names no sources");
        CODEC_ARRAY(codec, progress->watermarks, progress->watermark_count, ARRIVAL_PARTITIONS_MAX,
                    watermark_layout);
        return;
    }
    CODEC_ENUM(codec, request->side, SIDES);
    codec_bytes(codec, &request->payment);
    codec_time(codec, &request->readiness.ready_ms);
    codec_time(codec, &request->readiness.patient_ms);
}

static void rule_result_fields(struct codec *codec, struct rule_result *result)
{
    CODEC_ENUM(codec, result->rule, PLAN_RULES_MAX);
    codec_string(codec, &result->outcome);
    codec_require(codec, result->outcome.size > 0, "a rule result has no outcome");
    codec_double(codec, &result->value);
    codec_string(codec, &result->reason);
    codec_long(codec, &result->elapsed_ns);
}

CODEC_SPECIALISED(rule_result_layout, rule_result_fields)

void partial_result_layout(struct codec *codec, void *value)
{
    struct partial_result *partial = value;
    CODEC_ENUM(codec, partial->side, SIDES);
    codec_bytes(codec, &partial->payment);
    CODEC_ARRAY(codec, partial->results, partial->result_count, PLAN_RULES_MAX, rule_result_layout);
    caveat_flag_layout(codec, &partial->caveats, CAVEAT_PARTIAL_HISTORY);
    caveats_layout(codec, &partial->caveats);
}

static void typology_result_fields(struct codec *codec, struct typology_result *result)
{
    codec_double(codec, &result->score);
    codec_bool(codec, &result->review);
    codec_bool(codec, &result->interdicts);
    codec_bool(codec, &result->overridden);
    codec_string(codec, &result->error);
    codec_long(codec, &result->elapsed_ns);
}

CODEC_SPECIALISED(typology_result_layout, typology_result_fields)

void scored_payment_layout(struct codec *codec, void *value)
{
    struct scored_payment *scored = value;
    struct results *results = &scored->results;
    codec_bytes(codec, &scored->payment);
    CODEC_ARRAY(codec, results->rules, results->rule_count, PLAN_RULES_MAX, rule_result_layout);
    CODEC_ARRAY(codec, results->typologies, results->typology_count, PLAN_TYPOLOGIES_MAX,
                typology_result_layout);
    codec_bool(codec, &results->blocked);
    verdict_caveats_layout(codec, &results->caveats);
}

static void evaluated_rule_fields(struct codec *codec, struct evaluated_rule *rule)
{
    codec_string(codec, &rule->id);
    codec_string(codec, &rule->cfg);
    codec_string(codec, &rule->outcome);
    codec_double(codec, &rule->value);
    codec_string(codec, &rule->reason);
    codec_optional_double(codec, &rule->lower);
    codec_optional_double(codec, &rule->upper);
    codec_long(codec, &rule->elapsed_ns);
}

CODEC_SPECIALISED(evaluated_rule_layout, evaluated_rule_fields)

static void evaluated_term_fields(struct codec *codec, struct evaluated_term *term)
{
    CODEC_ENUM(codec, term->rule, PLAN_RULES_MAX);
    codec_optional_double(codec, &term->weight);
}

CODEC_SPECIALISED(evaluated_term_layout, evaluated_term_fields)

static void evaluated_typology_layout(struct codec *codec, void *value)
{
    struct evaluated_typology *typology = value;
    codec_string(codec, &typology->id);
    codec_string(codec, &typology->cfg);
    codec_string(codec, &typology->description);
    typology_result_layout(codec, &typology->result);
    codec_optional_double(codec, &typology->alert_threshold);
    codec_optional_double(codec, &typology->interdiction_threshold);
    codec_string(codec, &typology->flow_processor);
    codec_bool(codec, &typology->is_shadow);
    CODEC_ARRAY(codec, typology->terms, typology->term_count, PLAN_RULES_MAX,
                evaluated_term_layout);
}

/* What the evaluation holds anyway, repeated up front for consumers. Reading skips it. */
static void headline_layout(struct codec *codec, const struct evaluation *evaluation)
{
    struct text transaction_id = evaluation->message.message_id;
    struct text tenant = evaluation->message.tenant;
    codec_string(codec, &transaction_id);
    codec_string(codec, &tenant);
    codec_index(codec, evaluation->decision != DECISION_PASS, 2);
}

static bool terms_name_rules(const struct evaluation *evaluation)
{
    for (size_t i = 0; i < evaluation->typology_count; i++) {
        const struct evaluated_typology *typology = &evaluation->typologies[i];
        for (size_t term = 0; term < typology->term_count; term++) {
            if (typology->terms[term].rule >= evaluation->rule_count)
                return false;
        }
    }
    return true;
}

void evaluation_layout(struct codec *codec, void *value)
{
    struct evaluation *evaluation = value;
    codec_uuid(codec, &evaluation->id);
    headline_layout(codec, evaluation);
    CODEC_ENUM(codec, evaluation->decision, DECISIONS);
    message_layout(codec, &evaluation->message);
    codec_time(codec, &evaluation->received_ms);
    codec_time(codec, &evaluation->decided_ms);
    codec_string(codec, &evaluation->map_cfg);
    codec_long(codec, &evaluation->plan_id);
    codec_long(codec, &evaluation->conditions_revision);
    codec_string(codec, &evaluation->route_id);
    codec_string(codec, &evaluation->route_cfg);
    codec_string(codec, &evaluation->route_type);
    CODEC_ARRAY(codec, evaluation->rules, evaluation->rule_count, PLAN_RULES_MAX,
                evaluated_rule_layout);
    CODEC_ARRAY(codec, evaluation->typologies, evaluation->typology_count, PLAN_TYPOLOGIES_MAX,
                evaluated_typology_layout);
    if (codec_is_reading(codec))
        codec_require(codec, terms_name_rules(evaluation), "a term names no rule");
    codec_bool(codec, &evaluation->blocked);
    verdict_caveats_layout(codec, &evaluation->caveats);
    codec_string(codec, &evaluation->traceparent);
    codec_long(codec, &evaluation->reading_ns);
    codec_long(codec, &evaluation->routing_ns);
    codec_long(codec, &evaluation->deciding_ns);
    codec_bytes(codec, &evaluation->document);
}

void interdiction_layout(struct codec *codec, void *value)
{
    struct interdiction *interdiction = value;
    codec_uuid(codec, &interdiction->id);
    codec_string(codec, &interdiction->source);
    evaluation_layout(codec, &interdiction->grounds);
}

void dead_letter_layout(struct codec *codec, void *value)
{
    struct dead_letter *letter = value;
    codec_string(codec, &letter->code);
    codec_string(codec, &letter->reason);
    codec_string(codec, &letter->topic);
    origin_layout(codec, &letter->origin);
    codec_int(codec, &letter->position);
    codec_time(codec, &letter->received_ms);
    codec_string(codec, &letter->tenant);
    codec_string(codec, &letter->message_id);
    codec_bytes(codec, &letter->key);
    codec_bytes(codec, &letter->tenant_header);
    codec_string(codec, &letter->traceparent);
    codec_bytes(codec, &letter->value);
    codec_long(codec, &letter->value_size);
    codec_bytes(codec, &letter->time_zone_header);
}
