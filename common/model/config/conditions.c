#include "common/model/config/conditions.h"

#include "common/model/config/condition.h"

#include <inttypes.h>

struct version {
    struct id id;
    int64_t revision;
    int64_t superseded_at; /* the revision of the next version */
    int64_t start_ms;
    int64_t end_ms;
    enum condition_type type;
    enum perspective perspective;
    unsigned families;
    struct text reason;
};

struct link {
    const struct version *version;
    const struct link *older;
};

struct conditions {
    struct map latest;   /* a version, by its condition's ID */
    struct map accounts; /* the newest link, by subject */
    struct map entities;
    size_t count;
    int64_t revision;
    struct arena arena;
};

struct conditions *conditions_new(void)
{
    struct conditions *conditions = NEW(struct conditions);
    conditions->revision = INT64_MIN;
    return conditions;
}

void conditions_free(struct conditions *conditions)
{
    if (!conditions)
        return;
    map_fini(&conditions->latest);
    map_fini(&conditions->accounts);
    map_fini(&conditions->entities);
    arena_fini(&conditions->arena);
    free(conditions);
}

static void add_version(struct conditions *conditions, const struct condition *condition)
{
    struct version *version = ARENA_NEW(&conditions->arena, struct version);
    *version = (struct version){
        .id = id_is_set(condition->id) ? condition->id : condition_derive_id(condition),
        .revision = conditions->revision,
        .superseded_at = INT64_MAX,
        .start_ms = condition->start_ms,
        .end_ms = condition->end_ms,
        .type = condition->type,
        .perspective = condition->perspective,
        .families = condition->families,
        .reason = arena_copy(&conditions->arena, condition->reason),
    };
    struct version *previous = map_get(&conditions->latest, version->id);
    if (previous)
        previous->superseded_at = version->revision;
    map_put(&conditions->latest, version->id, version);

    struct map *subjects =
        condition->subject.is_account ? &conditions->accounts : &conditions->entities;
    struct id ids[SUBJECT_IDS_MAX];
    size_t count = condition_subject_ids(condition->tenant, &condition->subject, ids);
    for (size_t i = 0; i < count; i++) {
        struct link *link = ARENA_NEW(&conditions->arena, struct link);
        *link = (struct link){version, map_get(subjects, ids[i])};
        map_put(subjects, ids[i], link);
    }
}

bool conditions_add(struct conditions *conditions, int64_t revision, struct text document,
                    struct error *error)
{
    if (revision <= conditions->revision)
        return FAIL(error, "revision %" PRId64 " of the conditions is out of order", revision);
    if (conditions->count == CONDITION_VERSIONS_MAX)
        return FAIL(error, "more than %d versions of conditions", CONDITION_VERSIONS_MAX);
    struct condition condition;
    struct json *root = condition_parse(&condition, document, error);
    if (!root)
        return FAIL_IN(error, "revision %" PRId64 " of the conditions", revision);
    conditions->revision = revision;
    conditions->count++;
    add_version(conditions, &condition);
    json_free(root);
    return true;
}

static bool applies(const struct version *version, const struct payment *payment, enum side side)
{
    const struct message *message = &payment->message;
    int64_t revision = payment->conditions_revision;
    return version->revision <= revision &&
           (revision < version->superseded_at || version->superseded_at == INT64_MAX) &&
           (version->perspective == PERSPECTIVE_BOTH ||
            version->perspective == (enum perspective)side) &&
           (version->families & 1U << message_family(message)) &&
           version->start_ms <= message->time_ms && message->time_ms <= version->end_ms;
}

static const struct version *strongest(const struct version *best, const struct link *link,
                                       const struct payment *payment, enum side side)
{
    for (; link; link = link->older) {
        if (applies(link->version, payment, side) && (!best || link->version->type > best->type))
            best = link->version;
    }
    return best;
}

struct flow_ruling conditions_rule_on(const struct conditions *conditions,
                                      const struct payment *payment)
{
    const struct version *best = NULL;
    for (enum side side = 0; (int)side < SIDES; side++) {
        best =
            strongest(best, map_get(&conditions->accounts, payment->accounts[side]), payment, side);
        if (conditions->entities.count == 0)
            continue; /* an entity's ID costs a hash */
        struct id entity =
            party_entity_id(payment->message.tenant, &payment->message.transfer.parties[side]);
        best = strongest(best, map_get(&conditions->entities, entity), payment, side);
    }
    if (!best)
        return (struct flow_ruling){.flow = FLOW_IS_NONE};
    return (struct flow_ruling){
        .flow = best->type == CONDITION_OVERRIDE ? FLOW_IS_OVERRIDE : FLOW_IS_BLOCK,
        .condition = best->id,
        .reason = best->reason,
    };
}
