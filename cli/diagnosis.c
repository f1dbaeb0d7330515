#include "cli/diagnosis.h"

#include "cli/identity_report.h"
#include "cli/output/lookback_text.h"
#include "common/base/timestamp.h"
#include "rules/engine/ruleset.h"

#include <inttypes.h>

#define PROBLEM(diagnosis, code, advice, ...) \
    add(diagnosis,                            \
        (struct remark){true, code, arena_format(&(diagnosis)->arena, __VA_ARGS__), advice})
#define NOTE(diagnosis, code, advice, ...) \
    add(diagnosis,                         \
        (struct remark){false, code, arena_format(&(diagnosis)->arena, __VA_ARGS__), advice})

static void add(struct diagnosis *diagnosis, struct remark remark)
{
    *ARRAY_PUSH(&diagnosis->remarks) = remark;
    diagnosis->problem_count += remark.is_problem;
}

int64_t backlog_age_ms(const struct backlog *backlog, int64_t now_ms)
{
    return backlog->oldest_ms > 0 && backlog->oldest_ms < now_ms ? now_ms - backlog->oldest_ms : 0;
}

static void check_group(struct diagnosis *diagnosis, const struct observations *seen,
                        const struct backlog *group)
{
    int32_t partitions = seen->inspection.partition_counts[group->topic];
    if (partitions == 0)
        return;
    int64_t age_ms = backlog_age_ms(group, seen->now_ms);
    bool age_is_sure =
        group->topic != TOPIC_INGRESS || !seen->inspection.ingress_has_producer_times;
    if (group->members == 0)
        PROBLEM(diagnosis, "no-worker",
                arena_format(&diagnosis->arena, "Start `doria worker %s`.", group->role).data,
                "No %s worker is running, so payments wait in Kafka.", group->role);
    else if (age_is_sure && age_ms > seen->lag_limit_ms)
        PROBLEM(diagnosis, "behind", "Read its workers' logs; if they are only busy, add workers.",
                "The %s group is %s behind.", group->role,
                lookback_text(age_ms, &diagnosis->arena));
    if (group->members > partitions)
        NOTE(diagnosis, "idle-workers", "Only more partitions would give them work.",
             "The %s group has %" PRId64 " workers for %d partitions.", group->role, group->members,
             partitions);
}

static void check_kafka(struct diagnosis *diagnosis, const struct observations *seen)
{
    if (!seen->has_kafka) {
        PROBLEM(diagnosis, "kafka-away",
                "Check the brokers, DORIA_BROKERS and the credentials. Workers wait and resume.",
                "%s", seen->kafka_error.message);
        return;
    }
    for (size_t topic = 0; topic < TOPICS; topic++) {
        if (seen->inspection.partition_counts[topic] == 0)
            PROBLEM(diagnosis, "topic-missing", "Run `doria init`.", "Topic %s does not exist.",
                    seen->kafka->topics[topic]);
    }
    if (seen->inspection.ingress_has_producer_times)
        PROBLEM(diagnosis, "producer-timestamps",
                "Set message.timestamp.type=LogAppendTime on that topic.",
                "Topic %s keeps producers' timestamps, so a payment can be judged without an "
                "earlier one from another partition.",
                seen->kafka->topics[TOPIC_INGRESS]);
    for (size_t stage = 0; stage < STAGES; stage++)
        check_group(diagnosis, seen, &seen->backlogs[stage]);
    if (seen->backlogs[STAGES].records > 0)
        NOTE(diagnosis, "dead-letters",
             "See why with `doria tail dead-letters --from-start`; `doria redrive` sends them "
             "again.",
             "Dead letters kept: %" PRId64 ".", seen->backlogs[STAGES].records);
}

static void check_pruned_history(struct diagnosis *diagnosis, const struct observations *seen)
{
    const struct overview *overview = &seen->overview;
    int64_t before_ms = overview->pruned_before_ms[PRUNABLE_HISTORY];
    if (before_ms == 0)
        return;
    char string[TIMESTAMP_STRING_SIZE];
    const char *before = timestamp_format(before_ms, string).data;
    NOTE(diagnosis, "history-pruned", "Do not send or redrive older messages again.",
         "History before %s is pruned: a resend of such a message is judged as new, and a status "
         "for such a transfer is a dead letter.",
         before);
    for (size_t i = 0; i < overview->map_count; i++) {
        const struct active_map *map = &overview->maps[i];
        struct history_needs needs = {0};
        if (ruleset_add_bundle_needs(map->bundle, &needs, &(struct error){0}) &&
            needs.window_ms > seen->now_ms - before_ms)
            NOTE(diagnosis, "history-short", "Its counts and ages start at that time.",
                 "Map %.*s of tenant %.*s reads back %s, but history begins at %s.",
                 TEXT_ARG(map->cfg), TEXT_ARG(map->tenant),
                 lookback_text(needs.window_ms, &diagnosis->arena), before);
    }
}

static const char *advice_for(enum caveat caveat)
{
    switch (caveat) {
    case CAVEAT_INCOMPLETE:
        return "A rules worker was away past --partial-deadline. Review evaluations WHERE "
               "incomplete.";
    case CAVEAT_PARTIAL_HISTORY:
        return "An ingest worker was silent past --silence-limit. Review evaluations WHERE "
               "partial_history.";
    case CAVEAT_RULE_ERROR:
        return "The view rule_results has the rules and their reasons, WHERE outcome = '.err'.";
    case CAVEAT_NO_ACCOUNT:
        return "Have the sender name both accounts. `doria inspect` shows what is read of a "
               "message.";
    case CAVEAT_NO_STATUS:
        return "Have the sender give TxSts or GrpSts.";
    case CAVEAT_UNLISTED_STATUS:
        return "Ingest logs the status, as the event unlisted_status. If it means success, add it "
               "to that list and apply the map.";
    case CAVEAT_GUESSED_JOIN:
        return "Have the sender give each payment a UETR, and quote it in statuses and returns.";
    case CAVEAT_RETRY:
        return "If these are separate payments, have the sender give each a UETR of its own.";
    case CAVEAT_FAR_DATE:
        return "Check the sender's clock and time zone, or widen --date-tolerance.";
    case CAVEAT_BLOCK_NOT_APPLIED:
        return "List the rule EFRuP in a typology of the map, and review these payments.";
    case CAVEAT_POSSIBLE_BLOCK:
        return "Review these payments, and write the block as the messages write the account.";
    case CAVEAT_COVER_PAYMENT:
        return "Send the customers' own pacs.008 too, or screen them elsewhere.";
    case CAVEAT_OLD_IDENTITY:
        return "Review these payments.";
    case CAVEAT_OTHER:
    case CAVEAT_COUNT:
        break;
    }
    return "Run `doria status` of the newest version among the workers.";
}

static void check_caveat(struct diagnosis *diagnosis, const struct overview *overview,
                         enum caveat caveat)
{
    const char *name = caveat_name(caveat), *meaning = caveat_meaning(caveat);
    int64_t judged = overview->caveats[caveat],
            unjudged = overview->unjudged_caveats[caveat].messages;
    if (unjudged > 0)
        NOTE(diagnosis, name, advice_for(caveat),
             "Recent evaluations with the caveat %s: %" PRId64
             "; messages that are only history: %" PRId64 ". %s",
             name, judged, unjudged, meaning);
    else if (judged > 0)
        NOTE(diagnosis, name, advice_for(caveat),
             "Recent evaluations with the caveat %s: %" PRId64 ". %s", name, judged, meaning);
}

static void check_unjudged(struct diagnosis *diagnosis, const struct overview *overview)
{
    static const struct {
        enum unjudged cause;
        const char *subject;
        const char *advice;
    } causes[] = {
        {UNJUDGED_NO_MAP, "Recent messages not judged, as their tenant had no active map",
         "Apply a map for that tenant, or correct the tenant that the sender gives."},
        {UNJUDGED_NOT_ROUTED,
         "Recent transfers not judged, as their map routes neither their type nor statuses",
         "Add that type to the map's messages. The metric doria_messages_total shows which it is."},
        {UNJUDGED_WITHOUT_STATUS,
         "Recent pacs.003 and pacs.009 not judged, as their map routes statuses and none has come",
         "If the sender gives them none, add their type to the map's messages."},
    };
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        struct unjudged_count count = overview->unjudged[causes[i].cause];
        if (count.messages > 0)
            NOTE(diagnosis, unjudged_name(causes[i].cause), causes[i].advice,
                 "%s: %" PRId64 ", as in tenant %.*s.", causes[i].subject, count.messages,
                 TEXT_ARG(count.tenant));
    }
}

static void check_contents(struct diagnosis *diagnosis, const struct observations *seen)
{
    const struct overview *overview = &seen->overview;
    if (overview->map_count == 0)
        PROBLEM(diagnosis, "no-active-map", "Run `doria config apply DIR`.",
                "No network map is active, so payments are stored but not judged.");
    size_t earlier_count = diagnosis->remarks.count;
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++)
        check_caveat(diagnosis, overview, caveat);
    if (overview->map_count > 0)
        check_unjudged(diagnosis, overview);
    diagnosis->has_shortfalls = diagnosis->remarks.count > earlier_count;
    for (size_t i = 0; i < seen->unapplied.groups.count; i++)
        PROBLEM(diagnosis, "blocks-not-applied",
                "List the rule EFRuP in a typology for each type of message, and run `doria config "
                "apply`.",
                "%s",
                unapplied_group_describe(seen->unapplied.groups.items[i], &diagnosis->arena).data);
    check_pruned_history(diagnosis, seen);
    if (identity_report_matters(overview, seen->now_ms))
        NOTE(diagnosis, "old-identities", IDENTITY_REPORT_ADVICE, "%s",
             identity_report_text(overview, &diagnosis->arena).data);
}

struct diagnosis diagnosis_of(const struct observations *seen)
{
    struct diagnosis diagnosis = {0};
    check_kafka(&diagnosis, seen);
    switch (seen->database) {
    case DATABASE_AWAY:
        PROBLEM(&diagnosis, "database-away",
                "Check the server, DORIA_DATABASE_URL and the password. Workers wait and resume.",
                "%s", seen->database_error.message);
        break;
    case DATABASE_UNKNOWN_SCHEMA:
        PROBLEM(&diagnosis, "schema-unknown", "Workers of this version refuse to start until then.",
                "The %s.", seen->database_error.message);
        break;
    case DATABASE_READ:
        check_contents(&diagnosis, seen);
        break;
    }
    return diagnosis;
}

void diagnosis_fini(struct diagnosis *diagnosis)
{
    ARRAY_FINI(&diagnosis->remarks);
    arena_fini(&diagnosis->arena);
}
