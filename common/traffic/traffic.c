#include "common/traffic/traffic.h"

#include "common/base/memory.h"
#include "common/base/timestamp.h"

#include <endian.h>
#include <inttypes.h>

enum {
    PAYMENTS_PER_ACCOUNT = 10,
    USUAL_ACCOUNTS_MIN = 50,
    SETTLING_MS_MIN = 200,
    SETTLING_MS_MAX = 1500,
    TAG_LETTERS = 8,
};

/* One scenario's script, read one payment ahead so that several can be merged by time. */
struct running_script {
    const struct scenario *scenario;
    struct script_state state;
    int64_t count;
    struct scripted_payment next;
    int64_t next_ms;
};

struct traffic {
    struct running_script scripts[SCENARIOS_MAX];
    size_t script_count;
    struct text tenant;
    char tag[TAG_LETTERS + 1]; /* sets this run's message IDs apart */
    int number_digits;
    int64_t count;
    int64_t started; /* payments */
    struct random random;
    struct message message;
    struct arena arena; /* the texts of one payment */
};

static uint64_t seed_of(const struct traffic_options *options)
{
    const uint64_t numbers[] = {htobe64(options->seed), htobe64((uint64_t)options->count),
                                htobe64((uint64_t)options->accounts),
                                htobe64((uint64_t)options->start_ms)};
    struct text name = text_of(options->scenario->name);
    return ID_OF(name, options->tenant, {(const char *)numbers, sizeof numbers}).low;
}

static void add_script(struct traffic *traffic, const struct scenario *scenario, int64_t count,
                       int64_t accounts, int64_t start_ms)
{
    struct running_script *script = &traffic->scripts[traffic->script_count++];
    *script = (struct running_script){scenario, {.accounts = accounts}, count, .next_ms = start_ms};
    script->state.cast = random_next(&traffic->random);
    script->state.random.state = random_next(&traffic->random);
    script->next = scenario->script(&script->state);
}

/* Adds those that fit in half of the payments, and returns how many payments they take. */
static int64_t add_attacks(struct traffic *traffic, const struct traffic_options *options)
{
    /* Each account pays about once a day, so this is about the first half of the run. */
    int64_t window_ms = options->count * DAY_MS / options->accounts / 2;
    int64_t taken = 0;
    for (const struct scenario *attack = scenarios; attack->name; attack++) {
        if (attack->kind != SCENARIO_ATTACK || taken + attack->usual_count > options->count / 2)
            continue;
        add_script(traffic, attack, attack->usual_count, options->accounts,
                   options->start_ms + random_between(&traffic->random, 0, window_ms));
        taken += attack->usual_count;
    }
    return taken;
}

static struct traffic_options with_defaults(struct traffic_options options)
{
    if (options.count == 0)
        options.count = options.scenario->usual_count;
    if (options.accounts == 0)
        options.accounts = MIN(MAX(options.count / PAYMENTS_PER_ACCOUNT, USUAL_ACCOUNTS_MIN),
                               TRAFFIC_ACCOUNTS_MAX);
    ASSERT(options.count > 0 && options.count <= TRAFFIC_COUNT_MAX);
    ASSERT(options.accounts >= TRAFFIC_ACCOUNTS_MIN && options.accounts <= TRAFFIC_ACCOUNTS_MAX);
    return options;
}

struct traffic *traffic_new(const struct traffic_options *options)
{
    static const char letters[] = "0123456789abcdefghjkmnpqrstvwxyz";
    struct traffic_options full = with_defaults(*options);
    struct traffic *traffic = NEW(struct traffic);
    traffic->tenant = full.tenant;
    traffic->count = full.count;
    traffic->random.state = seed_of(&full);
    traffic->message.kind = MESSAGE_STATUS;
    for (size_t i = 0; i < TAG_LETTERS; i++)
        traffic->tag[i] = letters[random_between(&traffic->random, 0, sizeof letters - 2)];
    for (int64_t rest = full.count; rest > 0; rest /= 10)
        traffic->number_digits++;

    bool is_mixed = full.scenario->kind == SCENARIO_MIXED;
    int64_t attacking = is_mixed ? add_attacks(traffic, &full) : 0;
    add_script(traffic, is_mixed ? &scenarios[0] : full.scenario, full.count - attacking,
               full.accounts, full.start_ms);
    return traffic;
}

void traffic_free(struct traffic *traffic)
{
    arena_fini(&traffic->arena);
    free(traffic);
}

int64_t traffic_count(const struct traffic *traffic)
{
    return traffic->count;
}

static struct running_script *earliest_script(struct traffic *traffic)
{
    struct running_script *earliest = NULL;
    for (size_t i = 0; i < traffic->script_count; i++) {
        struct running_script *script = &traffic->scripts[i];
        if (script->state.step < script->count &&
            (!earliest || script->next_ms < earliest->next_ms))
            earliest = script;
    }
    return earliest;
}

static struct text time_text(int64_t time_ms, struct arena *arena)
{
    return timestamp_format(time_ms, ARENA_ARRAY(arena, char, TIMESTAMP_STRING_SIZE));
}

static struct transfer transfer_of(struct traffic *traffic, const struct running_script *script)
{
    struct arena *arena = &traffic->arena;
    const struct scripted_payment *payment = &script->next;
    const char *name = script->scenario->name;
    struct text id = arena_format(arena, "%s-%s-%0*" PRId64, name, traffic->tag,
                                  traffic->number_digits, traffic->started);
    struct money money = {{.digits = payment->amount}, TEXT("IDR")};
    return (struct transfer){
        .message_id = arena_format(arena, "%.3s%st", name, id.data + strlen(name)),
        .time_text = time_text(script->next_ms, arena),
        .time_ms = script->next_ms,
        .end_to_end_id = id,
        .instruction_id = id,
        .instructed = money,
        .settled = money,
        .parties = {person_party(payment->debtor, arena), person_party(payment->creditor, arena)},
        .purpose = payment->creditor.is_shop ? TEXT("MP2B") : TEXT("MP2P"),
        .description = text_of(payment->description),
        .location = person_location(payment->debtor, payment->place, arena),
    };
}

static void start_payment(struct traffic *traffic, struct running_script *script)
{
    arena_reset(&traffic->arena);
    traffic->started++;
    struct transfer transfer = transfer_of(traffic, script);
    traffic->message = (struct message){
        .kind = MESSAGE_TRANSFER,
        .type = family_default_type(FAMILY_CREDIT_TRANSFER),
        .tenant = traffic->tenant,
        .message_id = transfer.message_id,
        .time_text = transfer.time_text,
        .time_ms = transfer.time_ms,
        .transfer = transfer,
    };
}

/* The status comes no later than the next transfer, which keeps the output in time order. */
static void conclude_payment(struct traffic *traffic, struct running_script *script)
{
    struct message *message = &traffic->message;
    message->kind = MESSAGE_STATUS;
    message->type = family_default_type(FAMILY_STATUS_REPORT);
    message->status = script->next.is_rejected ? TEXT("RJCT") : TEXT("ACCC");
    message->message_id = arena_format(&traffic->arena, "%.*ss", (int)message->message_id.size - 1,
                                       message->message_id.data);

    script->state.step++;
    script->next = script->scenario->script(&script->state);
    script->next_ms += script->next.pause_ms;

    const struct running_script *following = earliest_script(traffic);
    message->time_ms += random_between(&traffic->random, SETTLING_MS_MIN, SETTLING_MS_MAX);
    if (following)
        message->time_ms = MIN(message->time_ms, following->next_ms);
    message->time_text = time_text(message->time_ms, &traffic->arena);
}

const struct message *traffic_next(struct traffic *traffic)
{
    struct running_script *script = earliest_script(traffic);
    if (!script || script->next_ms > TIMESTAMP_MAX_MS - SETTLING_MS_MAX)
        return NULL;
    if (traffic->message.kind == MESSAGE_STATUS)
        start_payment(traffic, script);
    else
        conclude_payment(traffic, script);
    return &traffic->message;
}
