#include "cli/configuration.h"
#include "common/base/map.h"
#include "common/formats/wire/wire.h"
#include "offline/pipeline.h"
#include "tests/load/follower.h"

struct entry {
    uint64_t verdict; /* a hash of all that the replay decided */
    uint64_t sources; /* one bit for each source that interdicts; those not yet seen, below */
    uint64_t unseen_sources;
    int evaluations;
    int alerts;
    bool alerts_expected;
};

struct audit {
    const struct load *load;
    struct map entries; /* by evaluation ID */
    struct wire *wire;
    struct arena arena;
    enum topic topic;
    int64_t strangers;
    int64_t different;
    int64_t flagged;
    int64_t false_interdictions;
    int64_t interdictions;
    int64_t dead_letters;
};

static uint64_t hash_number(double value, uint64_t seed)
{
    return hash_text((struct text){(const char *)&value, sizeof value}, seed);
}

static uint64_t verdict_of(const struct evaluation *evaluation)
{
    uint64_t hash = hash_text(evaluation->message.transfer.message_id, evaluation->decision);
    hash = hash_number(evaluation->caveats.bits, hash);
    for (size_t i = 0; i < evaluation->rule_count; i++)
        hash =
            hash_number(evaluation->rules[i].value, hash_text(evaluation->rules[i].outcome, hash));
    for (size_t i = 0; i < evaluation->typology_count; i++)
        hash = hash_number(evaluation->typologies[i].result.score, hash);
    return hash;
}

static uint64_t bit_of(struct text source)
{
    return UINT64_C(1) << hash_text(source, 0) % 64;
}

static struct entry *entry_of(struct audit *audit, const struct evaluation *evaluation)
{
    struct entry *entry = map_get(&audit->entries, evaluation->id);
    audit->strangers += !entry;
    return entry;
}

static void expect(void *context, const struct evaluation *evaluation)
{
    struct entry *entry = NEW(struct entry);
    ASSERT(!map_put(&((struct audit *)context)->entries, evaluation->id, entry));
    entry->verdict = verdict_of(evaluation);
    entry->alerts_expected = evaluation->decision != DECISION_PASS;
    entry->sources = evaluation->blocked ? bit_of(FLOW_RULE_NAME) : 0;
    for (size_t i = 0; i < evaluation->typology_count; i++) {
        if (evaluation->typologies[i].result.interdicts)
            entry->sources |= bit_of(evaluation->typologies[i].cfg);
    }
    entry->unseen_sources = entry->sources;
}

static void count_letter(void *context, const struct dead_letter *letter)
{
    (void)letter;
    ((struct audit *)context)->dead_letters++;
}

static bool replay(struct audit *audit, struct error *error)
{
    struct bundles bundles = {0};
    if (!bundles_load(&bundles, arguments_text(audit->load->arguments, "config"), error))
        return false;
    struct pipeline_listener listener = {expect, .dead_letter = count_letter, .context = audit};
    struct pipeline *pipeline = pipeline_new(&bundles, NULL, &listener, error);
    struct made_payment payment = {0};
    bool ok = pipeline != NULL;
    for (int64_t index = 0; ok && index < audit->load->count; index++) {
        payment_make(&payment, &audit->load->plan, index);
        for (size_t i = 0; ok && i < payment.count; i++)
            ok = pipeline_feed(pipeline, buffer_text(&payment.documents[i]), (struct text){0},
                               error);
    }
    payment_fini(&payment);
    pipeline_free(pipeline);
    bundles_fini(&bundles);
    return ok;
}

static bool check_record(struct audit *audit, struct text value, struct error *error)
{
    struct interdiction read;
    if (audit->topic == TOPIC_DEAD_LETTERS) {
        audit->dead_letters++;
        return true;
    }
    if (!(audit->topic == TOPIC_INTERDICTIONS
              ? wire_read_interdiction(audit->wire, value, &read, &audit->arena, error)
              : wire_read_evaluation(audit->wire, value, &read.grounds, &audit->arena, error)))
        return false;
    struct entry *entry = entry_of(audit, &read.grounds);
    if (entry && audit->topic == TOPIC_INTERDICTIONS) {
        audit->interdictions++;
        audit->false_interdictions += !(entry->sources & bit_of(read.source));
        entry->unseen_sources &= ~bit_of(read.source);
    } else if (entry && audit->topic == TOPIC_ALERTS) {
        entry->alerts++;
    } else if (entry) {
        entry->evaluations++;
        audit->different += verdict_of(&read.grounds) != entry->verdict;
        audit->flagged += caveats_have(read.grounds.caveats, CAVEAT_INCOMPLETE) ||
                          caveats_have(read.grounds.caveats, CAVEAT_PARTIAL_HISTORY);
    }
    return true;
}

static bool check_batch(void *context, const struct batch *batch, struct error *error)
{
    struct audit *audit = context;
    bool ok = true;
    for (size_t i = 0; ok && i < batch->count; i++) {
        ok = check_record(audit, batch->records[i].value, error);
        arena_reset(&audit->arena);
    }
    return ok;
}

static void report(const struct audit *audit)
{
    int64_t lost = 0, doubled = 0, alerts = 0, wrong_alerts = 0, lost_interdictions = 0;
    size_t cursor = 0;
    for (const struct entry *entry; (entry = map_next(&audit->entries, &cursor));) {
        lost += entry->evaluations == 0;
        doubled += entry->evaluations > 1;
        alerts += entry->alerts;
        wrong_alerts += entry->alerts != entry->alerts_expected;
        lost_interdictions += entry->unseen_sources != 0;
    }
    struct json_writer *json = audit->load->json;
    json_put_integer(json, "evaluations", (int64_t)audit->entries.count);
    json_put_integer(json, "alerts", alerts);
    json_put_integer(json, "interdictions", audit->interdictions);
    json_open_object(json, "faults");
    json_put_integer(json, "lost", lost);
    json_put_integer(json, "doubled", doubled + audit->strangers);
    json_put_integer(json, "different", audit->different);
    json_put_integer(json, "flagged", audit->flagged);
    json_put_integer(json, "lostOrExtraAlerts", wrong_alerts);
    json_put_integer(json, "lostInterdictions", lost_interdictions);
    json_put_integer(json, "falseInterdictions", audit->false_interdictions);
    json_put_integer(json, "deadLetters", audit->dead_letters);
    json_close_object(json);
}

bool load_audit(const struct load *load, struct error *error)
{
    struct audit audit = {load, .wire = wire_new()};
    bool ok = replay(&audit, error);
    for (audit.topic = TOPIC_EVALUATIONS; ok && (int)audit.topic < TOPICS; audit.topic++) {
        struct follower follower = {check_batch, .context = &audit};
        ok = follower_start(&follower, load, audit.topic, KAFKA_READ_FROM_START, error) &&
             follower_finish(&follower, error);
    }
    if (ok)
        report(&audit);
    wire_free(audit.wire);
    arena_fini(&audit.arena);
    map_free_values(&audit.entries);
    map_fini(&audit.entries);
    return ok;
}
