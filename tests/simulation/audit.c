#include "tests/simulation/audit.h"

#include "common/base/map.h"
#include "common/formats/wire/wire.h"
#include "offline/pipeline.h"

struct expectation {
    struct text message_id;
    struct text verdicts[MAPS]; /* empty where the map does not route it */
    int64_t plan_id;            /* as published */
    enum decision decision;
    int evaluations;
    int alerts;
};

struct auditor {
    const struct scenario *scenario;
    const struct memory_broker *broker;
    struct wire *wire;
    size_t map;
    struct map expectations;
    struct map interdictions; /* by payment and source; the value says whether it was seen */
    struct map letters;       /* by the bad record's bytes, likewise */
    struct arena arena;
};

static struct text verdict_of(const struct evaluation *evaluation, struct arena *arena)
{
    struct buffer verdict = {0};
    buffer_format(&verdict, "%s on %.*s ", decision_name(evaluation->decision),
                  TEXT_ARG(evaluation->message.transfer.message_id));
    caveats_format(evaluation->caveats, &verdict);
    for (size_t i = 0; i < evaluation->rule_count; i++) {
        const struct evaluated_rule *rule = &evaluation->rules[i];
        buffer_format(&verdict, " %.3s%.*s=", rule->id.data, TEXT_ARG(rule->outcome));
        buffer_add_number(&verdict, rule->value);
    }
    struct text copy = arena_copy(arena, buffer_text(&verdict));
    buffer_fini(&verdict);
    return copy;
}

static void expect(void *context, const struct evaluation *evaluation)
{
    struct auditor *auditor = context;
    struct expectation *expectation = map_get(&auditor->expectations, evaluation->id);
    if (!expectation) {
        expectation = ARENA_NEW(&auditor->arena, struct expectation);
        expectation->message_id = arena_copy(&auditor->arena, evaluation->message.message_id);
        map_put(&auditor->expectations, evaluation->id, expectation);
    }
    expectation->verdicts[auditor->map] = verdict_of(evaluation, &auditor->arena);
}

static void refuse_letter(void *context, const struct dead_letter *letter)
{
    (void)context, (void)letter;
    UNREACHABLE();
}

static bool replay(struct auditor *auditor, struct error *error)
{
    struct text bundle = auditor->scenario->bundles[auditor->map];
    struct bundles bundles = {.list = {&bundle, 1, 1}};
    struct pipeline_listener listener = {expect, .dead_letter = refuse_letter, .context = auditor};
    struct pipeline *pipeline = pipeline_new(&bundles, NULL, &listener, error);
    bool ok = pipeline != NULL;
    ARRAY_EACH (document, &auditor->scenario->workload->chronological) {
        ok = ok && pipeline_feed(pipeline, *document, (struct text){0}, error);
    }
    pipeline_free(pipeline);
    return ok;
}

static struct id interdiction_key(const struct evaluation *evaluation, struct text source)
{
    char id[ID_BYTES];
    id_to_bytes(evaluation->id, id);
    return ID_OF({id, sizeof id}, source);
}

static bool check_evaluation(struct auditor *auditor, struct text value, struct error *error)
{
    struct evaluation evaluation;
    if (!wire_read_evaluation(auditor->wire, value, &evaluation, &auditor->arena, error))
        return false;
    struct expectation *expectation = map_get(&auditor->expectations, evaluation.id);
    if (!expectation || ++expectation->evaluations > 1)
        return FAIL(error, "%.*s is evaluated once too often",
                    TEXT_ARG(evaluation.message.message_id));
    struct text verdict = verdict_of(&evaluation, &auditor->arena);
    struct text expected = expectation->verdicts[evaluation.plan_id - 1];
    if (!text_equal(verdict, expected))
        return FAIL(error, "%.*s is %.*s, not %.*s", TEXT_ARG(expectation->message_id),
                    TEXT_ARG(verdict), TEXT_ARG(expected));
    expectation->plan_id = evaluation.plan_id;
    expectation->decision = evaluation.decision;
    for (size_t i = 0; i < evaluation.typology_count; i++) {
        if (evaluation.typologies[i].result.interdicts)
            map_put(&auditor->interdictions,
                    interdiction_key(&evaluation, evaluation.typologies[i].cfg),
                    ARENA_NEW(&auditor->arena, bool));
    }
    return true;
}

static bool check_alert(struct auditor *auditor, struct text value, struct error *error)
{
    struct evaluation alert;
    if (!wire_read_evaluation(auditor->wire, value, &alert, &auditor->arena, error))
        return false;
    struct expectation *expectation = map_get(&auditor->expectations, alert.id);
    if (!expectation || alert.document.size == 0)
        return FAIL(error, "the alert for %.*s is unexpected or has no document",
                    TEXT_ARG(alert.message.message_id));
    expectation->alerts++;
    return true;
}

static bool tick_off(struct map *expected, struct id key)
{
    bool *is_seen = map_get(expected, key);
    if (is_seen)
        *is_seen = true;
    return is_seen != NULL;
}

static bool are_all_seen(const struct map *expected)
{
    size_t cursor = 0;
    for (const bool *is_seen; (is_seen = map_next(expected, &cursor));) {
        if (!*is_seen)
            return false;
    }
    return true;
}

static bool check_interdiction(struct auditor *auditor, struct text value, struct error *error)
{
    struct interdiction interdiction;
    return wire_read_interdiction(auditor->wire, value, &interdiction, &auditor->arena, error) &&
           (tick_off(&auditor->interdictions,
                     interdiction_key(&interdiction.grounds, interdiction.source)) ||
            FAIL(error, "%.*s is falsely interdicted",
                 TEXT_ARG(interdiction.grounds.message.message_id)));
}

static bool check_letter(struct auditor *auditor, struct text value, struct error *error)
{
    struct dead_letter letter;
    return wire_read_dead_letter(auditor->wire, value, &letter, &auditor->arena, error) &&
           (tick_off(&auditor->letters, ID_OF(letter.value)) ||
            FAIL(error, "a good message is a dead letter: %.*s", TEXT_ARG(letter.reason)));
}

static bool check_topic(struct auditor *auditor, enum topic topic,
                        bool (*check)(struct auditor *, struct text, struct error *),
                        struct error *error)
{
    for (int32_t partition = 0; partition < auditor->scenario->partition_count; partition++) {
        struct records records = memory_broker_records(auditor->broker, topic, partition);
        for (size_t i = 0; i < records.count; i++) {
            if (!check(auditor, records.items[i].value, error))
                return false;
        }
    }
    return true;
}

static bool came_after_activation(const struct scenario *scenario, struct text message_id)
{
    for (size_t i = scenario->activation; i < scenario->workload->deliveries.count; i++) {
        if (text_equal(scenario->workload->deliveries.items[i].message_id, message_id))
            return true;
    }
    return false;
}

/* One that reached ingress before the activation may be pinned to either map. */
static bool check_expectation(const struct auditor *auditor, const struct expectation *expectation,
                              struct error *error)
{
    bool is_after = came_after_activation(auditor->scenario, expectation->message_id);
    bool is_routed = is_after || expectation->verdicts[0].size > 0;
    if (is_routed && expectation->evaluations == 0)
        return FAIL(error, "%.*s is lost", TEXT_ARG(expectation->message_id));
    if (is_after && expectation->plan_id != MAPS)
        return FAIL(error, "%.*s is judged by the old map", TEXT_ARG(expectation->message_id));
    if (expectation->alerts != (expectation->decision != DECISION_PASS))
        return FAIL(error, "%.*s has %d alerts", TEXT_ARG(expectation->message_id),
                    expectation->alerts);
    return true;
}

static bool check_all(struct auditor *auditor, struct error *error)
{
    const struct workload *workload = auditor->scenario->workload;
    for (auditor->map = 0; auditor->map < MAPS; auditor->map++) {
        if (!replay(auditor, error))
            return false;
    }
    ARRAY_EACH (delivery, &workload->deliveries) {
        if (delivery->is_bad)
            map_put(&auditor->letters, ID_OF(delivery->document), ARENA_NEW(&auditor->arena, bool));
    }
    bool ok = check_topic(auditor, TOPIC_EVALUATIONS, check_evaluation, error) &&
              check_topic(auditor, TOPIC_ALERTS, check_alert, error);
    size_t cursor = 0;
    for (const struct expectation *next; ok && (next = map_next(&auditor->expectations, &cursor));)
        ok = check_expectation(auditor, next, error);
    return ok && check_topic(auditor, TOPIC_INTERDICTIONS, check_interdiction, error) &&
           check_topic(auditor, TOPIC_DEAD_LETTERS, check_letter, error) &&
           (are_all_seen(&auditor->interdictions) || FAIL(error, "an interdiction is lost")) &&
           (are_all_seen(&auditor->letters) || FAIL(error, "a dead letter is lost"));
}

bool audit(const struct scenario *scenario, const struct memory_broker *broker, int64_t *audited,
           struct error *error)
{
    struct auditor auditor = {scenario, broker, .wire = wire_new()};
    bool ok = check_all(&auditor, error);
    for (int32_t partition = 0; partition < scenario->partition_count; partition++)
        *audited += (int64_t)memory_broker_records(broker, TOPIC_EVALUATIONS, partition).count;
    map_fini(&auditor.expectations);
    map_fini(&auditor.interdictions);
    map_fini(&auditor.letters);
    arena_fini(&auditor.arena);
    wire_free(auditor.wire);
    return ok;
}
