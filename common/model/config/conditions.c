#include "common/model/config/conditions.h"

#include "common/model/config/condition.h"
#include "common/model/payment/arrival.h"

#include <inttypes.h>

struct version {
    struct id id;
    int64_t revision;
    int64_t superseded_at; /* the revision of the next version */
    int64_t start_ms;
    int64_t end_ms;
    bool holds_from_arrival;
    enum condition_type type;
    enum perspective perspective;
    unsigned families;
    struct text reason;
    struct text tenant;
    struct condition_subject subject;
    const struct version *older; /* with the same key */
};

struct conditions {
    struct map latest; /* a version, by its condition's ID */
    struct map by_key; /* the newest version, by subject_key_hash() */
    size_t version_count;
    struct arena arena;
};

struct conditions *conditions_new(void)
{
    return NEW(struct conditions);
}

void conditions_free(struct conditions *conditions)
{
    if (!conditions)
        return;
    map_fini(&conditions->latest);
    map_fini(&conditions->by_key);
    arena_fini(&conditions->arena);
    free(conditions);
}

static struct id hash_of(struct text tenant, struct text number)
{
    char key[SUBJECT_KEY_BYTES_MAX];
    return subject_key_hash(subject_key(tenant, number, key));
}

static struct condition_subject copy_subject(const struct condition_subject *subject,
                                             struct arena *arena)
{
    return (struct condition_subject){
        .is_account = subject->is_account,
        .id = arena_copy(arena, subject->id),
        .scheme = arena_copy(arena, subject->scheme),
        .member_id = arena_copy(arena, subject->member_id),
        .bic = arena_copy(arena, subject->bic),
        .branch = arena_copy(arena, subject->branch),
    };
}

static void add_version(struct conditions *conditions, int64_t revision,
                        const struct condition *condition)
{
    struct id id = id_is_set(condition->id) ? condition->id : condition_derive_id(condition);
    struct version *previous = map_get(&conditions->latest, id);
    if (previous && previous->revision >= revision)
        return;
    if (previous)
        previous->superseded_at = revision;

    struct arena *arena = &conditions->arena;
    struct version *version = ARENA_NEW(arena, struct version);
    *version = (struct version){
        .id = id,
        .revision = revision,
        .superseded_at = INT64_MAX,
        .start_ms = condition->start_ms,
        .end_ms = condition->end_ms,
        .holds_from_arrival = condition->holds_from_arrival,
        .type = condition->type,
        .perspective = condition->perspective,
        .families = condition->families,
        .reason = arena_copy(arena, condition->reason),
        .tenant = arena_copy(arena, condition->tenant),
        .subject = copy_subject(&condition->subject, arena),
    };
    version->older =
        map_put(&conditions->by_key, hash_of(condition->tenant, condition->subject.id), version);
    map_put(&conditions->latest, id, version);
    conditions->version_count++;
}

bool conditions_add(struct conditions *conditions, int64_t revision, struct text document,
                    struct error *error)
{
    struct condition condition;
    struct json *root = condition_parse(&condition, document, error);
    if (!root)
        return FAIL_IN(error, "revision %" PRId64 " of the conditions", revision);
    add_version(conditions, revision, &condition);
    json_free(root);
    return true;
}

size_t conditions_version_count(const struct conditions *conditions)
{
    return conditions->version_count;
}

/* A revision that has the version shows that the payment came after it, whatever the clocks say. */
static bool arrived_in_period(const struct version *version, const struct payment *payment)
{
    int64_t arrival_ms = arrival_time_ms(payment->arrival);
    return arrival_ms < version->end_ms &&
           (payment->conditions_revision != CONDITIONS_REVISION_LATEST ||
            arrival_ms >= version->start_ms);
}

static bool is_in_period(const struct version *version, const struct payment *payment)
{
    if (payment->message.time_ms >= version->start_ms)
        return payment->message.time_ms <= version->end_ms;
    return version->holds_from_arrival && arrived_in_period(version, payment);
}

static bool applies(const struct version *version, const struct payment *payment, enum side side)
{
    const struct message *message = &payment->message;
    int64_t revision = payment->conditions_revision;
    return version->revision <= revision &&
           (revision < version->superseded_at || version->superseded_at == INT64_MAX) &&
           (version->perspective == PERSPECTIVE_BOTH ||
            version->perspective == (enum perspective)side) &&
           (version->families & 1U << message_family(message)) && is_in_period(version, payment) &&
           text_equal(version->tenant, message->tenant);
}

/* The strongest versions that have been found so far. */
struct search {
    const struct version *certain;
    const struct version *possible_block;
};

static bool outranks(const struct version *version, const struct version *other)
{
    return !other || version->type > other->type;
}

static void search_among(struct search *search, const struct version *version,
                         const struct payment *payment, enum side side)
{
    for (; version; version = version->older) {
        if (!outranks(version, search->certain) || !applies(version, payment, side))
            continue;
        enum subject_match match =
            subject_match(&version->subject, &payment->message.transfer.parties[side]);
        if (match == MATCH_CERTAIN)
            search->certain = version;
        else if (match == MATCH_POSSIBLE && version->type != CONDITION_OVERRIDE &&
                 outranks(version, search->possible_block))
            search->possible_block = version;
    }
}

struct flow_ruling conditions_rule_on(const struct conditions *conditions,
                                      const struct payment *payment)
{
    const struct message *message = &payment->message;
    struct search search = {0};
    for (enum side side = 0; conditions->version_count > 0 && (int)side < SIDES; side++) {
        struct party_numbers numbers = party_numbers(&message->transfer.parties[side]);
        for (size_t i = 0; i < PARTY_NUMBERS; i++) {
            if (numbers.items[i].size > 0)
                search_among(
                    &search,
                    map_get(&conditions->by_key, hash_of(message->tenant, numbers.items[i])),
                    payment, side);
        }
    }
    const struct version *best = search.certain;
    struct flow_ruling ruling = {.flow = FLOW_IS_NONE};
    if (best)
        ruling = (struct flow_ruling){
            .flow = best->type == CONDITION_OVERRIDE ? FLOW_IS_OVERRIDE : FLOW_IS_BLOCK,
            .condition = best->id,
            .reason = best->reason,
        };
    ruling.has_possible_block = ruling.flow != FLOW_IS_BLOCK && search.possible_block &&
                                outranks(search.possible_block, best);
    return ruling;
}
