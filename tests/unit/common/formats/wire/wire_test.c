/* The hand-written layouts against avro-c, which knows only the files in schemas/. */
#include "common/base/random.h"
#include "common/formats/wire/wire.h"
#include "tests/unit/unit.h"

#include <avro.h>
#include <inttypes.h>
#include <math.h>

enum {
    SEEDS = 40, /* enough to tell any two booleans apart, and to take every branch */
    ITEMS = 2,
    BYTES_MAX = 16384,
};

struct sample {
    struct random random;
    int64_t serial;
    size_t unchecked; /* fields that were filled and are not yet compared */
    struct arena arena;
};

#define AVRO(call) ck_assert_msg((call) == 0, "%s", avro_strerror())

static void fill(struct sample *sample, avro_value_t *value, struct text name);

static void fill_string(struct sample *sample, avro_value_t *value, struct text name)
{
    char uuid[ID_STRING_SIZE];
    struct text text = arena_format(&sample->arena, "%" PRId64 ".25", sample->serial);
    if (text_is(name, "evaluationId") || text_is(name, "interdictionId"))
        text = id_format(ID_OF(text), uuid);
    AVRO(avro_value_set_string(value, text.data));
}

/* The list must repeat the flags that came before it in the record. */
static void fill_caveats(struct sample *sample, avro_value_t *record, avro_value_t *list)
{
    struct caveats caveats = {0};
    static const char *const flags[] = {
        [CAVEAT_INCOMPLETE] = "incomplete", [CAVEAT_PARTIAL_HISTORY] = "partialHistory"};
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++) {
        avro_value_t value;
        int is_set = random_one_in(&sample->random, 3);
        if (caveat < COUNT_OF(flags) &&
            avro_value_get_by_name(record, flags[caveat], &value, NULL) == 0)
            AVRO(avro_value_get_boolean(&value, &is_set));
        caveats_add_if(&caveats, caveat, is_set);
    }
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++) {
        avro_value_t name;
        if (!caveats_have(caveats, caveat))
            continue;
        AVRO(avro_value_append(list, &name, NULL));
        AVRO(avro_value_set_string(&name, caveat_name(caveat)));
    }
    sample->unchecked++;
}

static void fill_parts(struct sample *sample, avro_value_t *value, struct text name)
{
    avro_value_t part;
    size_t count;
    if (avro_value_get_type(value) == AVRO_UNION) {
        AVRO(avro_value_set_branch(value, random_one_in(&sample->random, 2), &part));
        fill(sample, &part, name);
    } else if (avro_value_get_type(value) == AVRO_ARRAY) {
        for (count = 0; count < ITEMS; count++) {
            AVRO(avro_value_append(value, &part, NULL));
            fill(sample, &part, name);
        }
    } else {
        AVRO(avro_value_get_size(value, &count));
        for (size_t i = 0; i < count; i++) {
            const char *field;
            AVRO(avro_value_get_by_index(value, i, &part, &field));
            if (strcmp(field, "caveats") == 0)
                fill_caveats(sample, value, &part);
            else
                fill(sample, &part, text_of(field));
        }
    }
}

static void fill(struct sample *sample, avro_value_t *value, struct text name)
{
    avro_type_t type = avro_value_get_type(value);
    if (type == AVRO_UNION || type == AVRO_ARRAY || type == AVRO_RECORD) {
        fill_parts(sample, value, name);
        return;
    }
    sample->unchecked++;
    int64_t serial = ++sample->serial;
    int coin = random_one_in(&sample->random, 2);
    struct text bytes = arena_format(&sample->arena, "\xFF%015" PRId64, serial);
    if (type == AVRO_STRING)
        fill_string(sample, value, name);
    else if (type == AVRO_BYTES)
        AVRO(avro_value_set_bytes(value, (void *)bytes.data, bytes.size));
    else if (type == AVRO_FIXED)
        AVRO(avro_value_set_fixed(value, (void *)bytes.data, bytes.size));
    else if (type == AVRO_INT32)
        AVRO(avro_value_set_int(value, text_is(name, "rule") ? coin : (int32_t)serial));
    else if (type == AVRO_INT64)
        AVRO(avro_value_set_long(value, (coin ? serial : -serial) * 10000000019));
    else if (type == AVRO_DOUBLE)
        AVRO(avro_value_set_double(value, (double)serial / 3));
    else if (type == AVRO_BOOLEAN)
        AVRO(avro_value_set_boolean(value, coin));
    else if (type == AVRO_ENUM)
        AVRO(avro_value_set_enum(
            value, (int)random_between(
                       &sample->random, 0,
                       avro_schema_enum_number_of_symbols(avro_value_get_schema(value)) - 1)));
}

static avro_value_t member(avro_value_t record, const char *name)
{
    avro_value_t field, branch;
    AVRO(avro_value_get_by_name(&record, name, &field, NULL));
    if (avro_value_get_type(&field) != AVRO_UNION)
        return field;
    AVRO(avro_value_get_current_branch(&field, &branch));
    return branch;
}

static avro_value_t item(avro_value_t record, const char *name, size_t index)
{
    avro_value_t array = member(record, name), value;
    AVRO(avro_value_get_by_index(&array, index, &value, NULL));
    return value;
}

/* Any field as text, so that one comparison serves them all. */
static struct text show(struct sample *sample, avro_value_t value)
{
    struct text text = {0};
    int symbol;
    char *json;
    switch (avro_value_get_type(&value)) {
    case AVRO_STRING:
        AVRO(avro_value_get_string(&value, &text.data, NULL));
        return text_of(text.data);
    case AVRO_BYTES:
        AVRO(avro_value_get_bytes(&value, (const void **)&text.data, &text.size));
        return text;
    case AVRO_FIXED:
        AVRO(avro_value_get_fixed(&value, (const void **)&text.data, &text.size));
        return text;
    case AVRO_ENUM:
        AVRO(avro_value_get_enum(&value, &symbol));
        return text_of(avro_schema_enum_get(avro_value_get_schema(&value), symbol));
    default:
        AVRO(avro_value_to_json(&value, 1, &json));
        text = arena_copy(&sample->arena, text_of(json));
        free(json);
        return text;
    }
}

static void same_text(struct sample *sample, avro_value_t record, const char *name,
                      struct text ours)
{
    struct text theirs = show(sample, member(record, name));
    ck_assert_msg(text_equal(ours, theirs), "%s: %.*s, not %.*s", name, TEXT_ARG(ours),
                  TEXT_ARG(theirs));
    sample->unchecked--;
}

static void same_number(struct sample *sample, avro_value_t record, const char *name, double ours)
{
    struct text theirs = show(sample, member(record, name));
    ck_assert_msg(text_is(theirs, "null") ? isnan(ours) : strtod(theirs.data, NULL) == ours, "%s",
                  name);
    sample->unchecked--;
}

#define SAME_TEXT(name, ours) same_text(sample, record, name, ours)
#define SAME_NUMBER(name, ours) same_number(sample, record, name, (double)(ours))
#define SAME_BOOL(name, ours) SAME_TEXT(name, (ours) ? TEXT("true") : TEXT("false"))
#define SAME_SIDE(ours) SAME_TEXT("side", (ours) == SIDE_DEBTOR ? TEXT("DEBTOR") : TEXT("CREDITOR"))
#define SAME_UUID(name, ours) SAME_TEXT(name, id_format(ours, (char[ID_STRING_SIZE]){0}))
#define SAME_CAVEATS(ours) same_caveats(sample, record, ours)
#define CHECKER(type) \
    static void check_##type(struct sample *sample, avro_value_t record, const struct type *ours)
#define SAME_RECORD(name, type, ours) check_##type(sample, member(record, name), &(ours))
#define SAME_ARRAY(name, type, items, count) \
    for (size_t i = 0; i < (count); i++)     \
    check_##type(sample, item(record, name, i), &(items)[i])

static void same_id(struct sample *sample, avro_value_t record, const char *name, struct id ours)
{
    char bytes[ID_BYTES];
    id_to_bytes(ours, bytes);
    same_text(sample, record, name, (struct text){bytes, sizeof bytes});
}

static void same_caveats(struct sample *sample, avro_value_t record, struct caveats ours)
{
    size_t index = 0, count;
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++) {
        if (!caveats_have(ours, caveat))
            continue;
        const char *name;
        avro_value_t theirs = item(record, "caveats", index++);
        AVRO(avro_value_get_string(&theirs, &name, NULL));
        ck_assert_str_eq(caveat_name(caveat), name);
    }
    avro_value_t list = member(record, "caveats");
    AVRO(avro_value_get_size(&list, &count));
    ck_assert_uint_eq(index, count);
    sample->unchecked--;
}

CHECKER(money)
{
    SAME_TEXT("amount", amount_format(ours->amount, (char[AMOUNT_STRING_SIZE]){0}));
    SAME_TEXT("currency", ours->currency);
}

CHECKER(party)
{
    SAME_TEXT("name", ours->name);
    SAME_TEXT("entity", ours->entity);
    SAME_TEXT("entityScheme", ours->entity_scheme);
    SAME_TEXT("birthDate", ours->birth_date);
    SAME_TEXT("country", ours->country);
    SAME_TEXT("account", ours->account);
    SAME_TEXT("accountScheme", ours->account_scheme);
    SAME_TEXT("agent", ours->agent);
    SAME_TEXT("memberId", ours->member_id);
    SAME_TEXT("otherAgentId", ours->other_agent_id);
    SAME_TEXT("branch", ours->branch);
    SAME_TEXT("proxy", ours->proxy);
    SAME_BOOL("agentIsBic", ours->agent_is_bic);
}

CHECKER(location)
{
    SAME_TEXT("latitude", ours->latitude);
    SAME_TEXT("longitude", ours->longitude);
    SAME_TEXT("city", ours->city);
    SAME_TEXT("region", ours->region);
    SAME_TEXT("country", ours->country);
}

CHECKER(transfer)
{
    SAME_TEXT("msgId", ours->message_id);
    SAME_TEXT("creDtTm", ours->time_text);
    SAME_TEXT("endToEndId", ours->end_to_end_id);
    SAME_TEXT("uetr", ours->uetr);
    SAME_TEXT("txId", ours->transaction_id);
    SAME_TEXT("instrId", ours->instruction_id);
    SAME_TEXT("exchangeRate", ours->exchange_rate);
    SAME_TEXT("purpose", ours->purpose);
    SAME_TEXT("categoryPurpose", ours->category_purpose);
    SAME_TEXT("channel", ours->channel);
    SAME_TEXT("description", ours->description);
    SAME_NUMBER("time", ours->time_ms);
    SAME_RECORD("instructed", money, ours->instructed);
    SAME_RECORD("settled", money, ours->settled);
    SAME_RECORD("debtor", party, ours->parties[SIDE_DEBTOR]);
    SAME_RECORD("creditor", party, ours->parties[SIDE_CREDITOR]);
    SAME_RECORD("location", location, ours->location);
}

CHECKER(message)
{
    static const char *const kinds[] = {[MESSAGE_TRANSFER] = "TRANSFER",
                                        [MESSAGE_STATUS] = "STATUS",
                                        [MESSAGE_QUOTE_REQUEST] = "QUOTE_REQUEST",
                                        [MESSAGE_QUOTE_RESPONSE] = "QUOTE_RESPONSE"};
    SAME_TEXT("kind", text_of(kinds[ours->kind]));
    SAME_TEXT("txTp", ours->type);
    SAME_TEXT("tenantId", ours->tenant);
    SAME_TEXT("sender", ours->sender);
    SAME_TEXT("msgId", ours->message_id);
    SAME_TEXT("creDtTm", ours->time_text);
    SAME_TEXT("status", ours->status);
    SAME_TEXT("returnedAmount", amount_format(ours->returned, (char[AMOUNT_STRING_SIZE]){0}));
    SAME_NUMBER("position", ours->position);
    SAME_NUMBER("time", ours->time_ms);
    SAME_NUMBER("digest", (int64_t)ours->digest);
    SAME_BOOL("isGroupStatus", ours->is_group_status);
    SAME_RECORD("transfer", transfer, ours->transfer);
}

CHECKER(payment)
{
    same_id(sample, record, "id", ours->id);
    same_id(sample, record, "debtorAccountId", ours->accounts[SIDE_DEBTOR]);
    same_id(sample, record, "creditorAccountId", ours->accounts[SIDE_CREDITOR]);
    same_id(sample, record, "documentBlock", ours->document.block);
    SAME_RECORD("message", message, ours->message);
    SAME_NUMBER("arrival", ours->arrival);
    SAME_CAVEATS(ours->caveats);
    SAME_NUMBER("firstSentAt", ours->first_sent.time_ms);
    SAME_NUMBER("firstSentArrival", ours->first_sent.arrival);
    SAME_NUMBER("version", ours->version);
    SAME_NUMBER("transferArrival", ours->transfer_arrival);
    SAME_NUMBER("partition", ours->origin.partition);
    SAME_NUMBER("offset", ours->origin.offset);
    SAME_NUMBER("documentStart", ours->document.start);
    SAME_NUMBER("documentSize", ours->document.size);
    SAME_NUMBER("planId", ours->plan_id);
    SAME_NUMBER("conditionsRevision", ours->conditions_revision);
    SAME_NUMBER("readingNs", ours->reading_ns);
    SAME_NUMBER("routingNs", ours->routing_ns);
    SAME_TEXT("traceparent", ours->traceparent);
}

CHECKER(watermark)
{
    SAME_NUMBER("source", ours->source);
    SAME_NUMBER("through", ours->through_ms);
    SAME_NUMBER("dated", ours->dated_ms);
}

CHECKER(rule_request)
{
    record = member(record, "body");
    if (ours->is_progress) {
        SAME_NUMBER("sourceCount", ours->progress.source_count);
        SAME_ARRAY("marks", watermark, ours->progress.watermarks, ours->progress.watermark_count);
        return;
    }
    SAME_SIDE(ours->side);
    SAME_TEXT("payment", ours->payment);
    SAME_NUMBER("readyAt", ours->readiness.ready_ms);
    SAME_NUMBER("patientUntil", ours->readiness.patient_ms);
}

CHECKER(rule_result)
{
    SAME_NUMBER("rule", ours->rule);
    SAME_NUMBER("value", ours->value);
    SAME_NUMBER("elapsedNs", ours->elapsed_ns);
    SAME_TEXT("subRuleRef", ours->outcome);
    SAME_TEXT("reason", ours->reason);
}

CHECKER(partial_result)
{
    SAME_SIDE(ours->side);
    SAME_TEXT("payment", ours->payment);
    SAME_ARRAY("results", rule_result, ours->results, ours->result_count);
    SAME_BOOL("partialHistory", caveats_have(ours->caveats, CAVEAT_PARTIAL_HISTORY));
    SAME_CAVEATS(ours->caveats);
}

CHECKER(typology_result)
{
    SAME_NUMBER("score", ours->score);
    SAME_NUMBER("elapsedNs", ours->elapsed_ns);
    SAME_BOOL("review", ours->review);
    SAME_BOOL("interdicts", ours->interdicts);
    SAME_BOOL("overridden", ours->overridden);
    SAME_TEXT("error", ours->error);
}

CHECKER(scored_payment)
{
    SAME_TEXT("payment", ours->payment);
    SAME_ARRAY("rules", rule_result, ours->results.rules, ours->results.rule_count);
    SAME_ARRAY("typologies", typology_result, ours->results.typologies,
               ours->results.typology_count);
    SAME_BOOL("blocked", ours->results.blocked);
    SAME_BOOL("incomplete", caveats_have(ours->results.caveats, CAVEAT_INCOMPLETE));
    SAME_BOOL("partialHistory", caveats_have(ours->results.caveats, CAVEAT_PARTIAL_HISTORY));
    SAME_CAVEATS(ours->results.caveats);
}

CHECKER(evaluated_rule)
{
    SAME_TEXT("id", ours->id);
    SAME_TEXT("cfg", ours->cfg);
    SAME_TEXT("subRuleRef", ours->outcome);
    SAME_TEXT("reason", ours->reason);
    SAME_NUMBER("value", ours->value);
    SAME_NUMBER("lowerLimit", ours->lower);
    SAME_NUMBER("upperLimit", ours->upper);
    SAME_NUMBER("elapsedNs", ours->elapsed_ns);
}

CHECKER(evaluated_term)
{
    SAME_NUMBER("rule", ours->rule);
    SAME_NUMBER("weight", ours->weight);
}

CHECKER(evaluated_typology)
{
    SAME_TEXT("id", ours->id);
    SAME_TEXT("cfg", ours->cfg);
    SAME_TEXT("description", ours->description);
    SAME_TEXT("flowProcessor", ours->flow_processor);
    check_typology_result(sample, record, &ours->result);
    SAME_NUMBER("alertThreshold", ours->alert_threshold);
    SAME_NUMBER("interdictionThreshold", ours->interdiction_threshold);
    SAME_BOOL("shadow", ours->is_shadow);
    SAME_ARRAY("terms", evaluated_term, ours->terms, ours->term_count);
}

CHECKER(evaluation)
{
    SAME_UUID("evaluationId", ours->id);
    SAME_TEXT("transactionId", ours->message.message_id);
    SAME_TEXT("tenantId", ours->message.tenant);
    SAME_TEXT("networkMapCfg", ours->map_cfg);
    SAME_TEXT("routeId", ours->route_id);
    SAME_TEXT("routeCfg", ours->route_cfg);
    SAME_TEXT("routeTxTp", ours->route_type);
    SAME_TEXT("traceparent", ours->traceparent);
    SAME_TEXT("document", ours->document);
    SAME_TEXT("status", text_of(decision_status(ours->decision)));
    SAME_TEXT("decision", text_of(decision_name(ours->decision)));
    SAME_RECORD("message", message, ours->message);
    SAME_NUMBER("receivedAt", ours->received_ms);
    SAME_NUMBER("decidedAt", ours->decided_ms);
    SAME_NUMBER("planId", ours->plan_id);
    SAME_NUMBER("conditionsRevision", ours->conditions_revision);
    SAME_NUMBER("readingNs", ours->reading_ns);
    SAME_NUMBER("routingNs", ours->routing_ns);
    SAME_NUMBER("decidingNs", ours->deciding_ns);
    SAME_ARRAY("rules", evaluated_rule, ours->rules, ours->rule_count);
    SAME_ARRAY("typologies", evaluated_typology, ours->typologies, ours->typology_count);
    SAME_BOOL("blocked", ours->blocked);
    SAME_CAVEATS(ours->caveats);
    SAME_BOOL("incomplete", caveats_have(ours->caveats, CAVEAT_INCOMPLETE));
    SAME_BOOL("partialHistory", caveats_have(ours->caveats, CAVEAT_PARTIAL_HISTORY));
}

CHECKER(interdiction)
{
    SAME_UUID("interdictionId", ours->id);
    SAME_TEXT("source", ours->source);
    SAME_RECORD("grounds", evaluation, ours->grounds);
}

CHECKER(dead_letter)
{
    SAME_TEXT("code", ours->code);
    SAME_TEXT("reason", ours->reason);
    SAME_TEXT("topic", ours->topic);
    SAME_TEXT("tenantId", ours->tenant);
    SAME_TEXT("msgId", ours->message_id);
    SAME_TEXT("key", ours->key);
    SAME_TEXT("tenantHeader", ours->tenant_header);
    SAME_TEXT("timeZoneHeader", ours->time_zone_header);
    SAME_TEXT("traceparent", ours->traceparent);
    SAME_TEXT("value", ours->value);
    SAME_NUMBER("partition", ours->origin.partition);
    SAME_NUMBER("offset", ours->origin.offset);
    SAME_NUMBER("position", ours->position);
    SAME_NUMBER("receivedAt", ours->received_ms);
    SAME_NUMBER("valueSize", ours->value_size);
}

static void copy_field(avro_value_t to, avro_value_t from)
{
    AVRO(avro_value_copy(&to, &from));
}

/* Some fields repeat others, and a record in which they differ is not a valid one. */
static void make_consistent(struct sample *sample, avro_value_t record, struct text name)
{
    if (text_is(name, "payment")) {
        avro_value_t message = member(record, "message");
        if (text_is(show(sample, member(message, "kind")), "STATUS"))
            return;
        copy_field(member(message, "time"), member(member(message, "transfer"), "time"));
        copy_field(member(record, "arrival"), member(record, "transferArrival"));
    } else if (text_is(name, "interdiction")) {
        make_consistent(sample, member(record, "grounds"), TEXT("evaluation"));
    } else if (text_is(name, "evaluation")) {
        copy_field(member(record, "transactionId"), member(member(record, "message"), "msgId"));
        copy_field(member(record, "tenantId"), member(member(record, "message"), "tenantId"));
        avro_value_t status = member(record, "status");
        AVRO(avro_value_set_enum(&status,
                                 !text_is(show(sample, member(record, "decision")), "PASS")));
    }
}

static struct text encode(struct sample *sample, const struct schema *schema, avro_value_t *record)
{
    char *bytes = arena_zeroed(&sample->arena, BYTES_MAX, 1);
    size_t size =
        frame_header((struct schema_key){.value = schema_fingerprint(schema)}, bytes).size;
    avro_writer_t writer = avro_writer_memory(bytes + size, BYTES_MAX - (int64_t)size);
    AVRO(avro_value_write(writer, record));
    size += (size_t)avro_writer_tell(writer);
    avro_writer_free(writer);
    return (struct text){bytes, size};
}

static void decode(struct text bytes, avro_value_t *record)
{
    bytes = text_from(bytes, FRAME_HEADER_BYTES_MAX);
    avro_reader_t reader = avro_reader_memory(bytes.data, (int64_t)bytes.size);
    AVRO(avro_value_read(reader, record));
    avro_reader_free(reader);
}

/* Reads `bytes` and writes them again; empty if refused. Compares with `record`, if any. */
typedef struct text round_trip(struct sample *sample, struct wire *wire, struct text bytes,
                               const avro_value_t *record);

static void check_damage(struct sample *sample, struct wire *wire, struct text bytes,
                         round_trip *trip)
{
    for (size_t size = 0; size < bytes.size; size++)
        ck_assert_uint_eq(trip(sample, wire, (struct text){bytes.data, size}, NULL).size, 0);
    ck_assert_uint_eq(trip(sample, wire, (struct text){bytes.data, bytes.size + 1}, NULL).size, 0);
    for (size_t i = 0; i < bytes.size; i++) {
        char *garbled = (char *)arena_copy(&sample->arena, bytes).data;
        garbled[i] = (char)(garbled[i] ^ random_between(&sample->random, 1, 255));
        struct text again = arena_copy(
            &sample->arena, trip(sample, wire, (struct text){garbled, bytes.size}, NULL));
        ck_assert(again.size == 0 || (i >= FRAME_HEADER_BYTES_MAX &&
                                      text_equal(trip(sample, wire, again, NULL), again)));
    }
}

static void check_type(const char *name, round_trip *trip)
{
    struct wire *wire = wire_new();
    struct schema *schema = catalog_current(name);
    avro_schema_t theirs;
    AVRO(avro_schema_from_json_length(schema_definition(schema).data,
                                      schema_definition(schema).size, &theirs));
    avro_value_iface_t *class = avro_generic_class_from_schema(theirs);
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct sample sample = {.random = {seed}};
        avro_value_t record, decoded;
        AVRO(avro_generic_value_new(class, &record));
        AVRO(avro_generic_value_new(class, &decoded));
        fill(&sample, &record, (struct text){0});
        make_consistent(&sample, record, text_of(name));
        struct text bytes = encode(&sample, schema, &record);
        struct text ours = trip(&sample, wire, bytes, &record);
        ck_assert_uint_eq(sample.unchecked, 0);
        ck_assert(text_equal(ours, bytes));
        decode(ours, &decoded);
        ck_assert(text_equal(encode(&sample, schema, &decoded), ours));
        if (seed < 2)
            check_damage(&sample, wire, bytes, trip);
        avro_value_decref(&record);
        avro_value_decref(&decoded);
        arena_fini(&sample.arena);
    }
    avro_value_iface_decref(class);
    avro_schema_decref(theirs);
    schema_free(schema);
    wire_free(wire);
}

#define X(type, schema)                                                                         \
    static struct text trip_##type(struct sample *sample, struct wire *wire, struct text bytes, \
                                   const avro_value_t *record)                                  \
    {                                                                                           \
        struct type ours;                                                                       \
        struct error error;                                                                     \
        if (!wire_read_##type(wire, bytes, &ours, &sample->arena, &error)) {                    \
            ck_assert_msg(!record, "%s", error.message);                                        \
            return (struct text){0};                                                            \
        }                                                                                       \
        if (record)                                                                             \
            check_##type(sample, *record, &ours);                                               \
        return wire_write_##type(wire, &ours);                                                  \
    }                                                                                           \
    TEST(wire, type##_agrees_with_avro_c_and_survives_damage)                                   \
    {                                                                                           \
        check_type(schema, trip_##type);                                                        \
    }
WIRE_RECORDS(X)
#undef X
