#include "common/traffic/traffic.h"

#include "common/base/memory.h"
#include "common/base/timestamp.h"
#include "common/traffic/untidy.h"

#include <endian.h>
#include <inttypes.h>

enum {
    PAYMENTS_PER_ACCOUNT = 10,
    USUAL_ACCOUNTS_MIN = 50,
    SETTLING_MS_MIN = 200,
    SETTLING_MS_MAX = 1500,
    TAG_LETTERS = 8,

    OPEN_PAYMENTS_MAX = 32,
    LATE_EVERY = 8, /* statuses */
    LATE_MS_MAX = 6 * HOUR_MS,
    PAYMENTS_PER_SHARED_REFERENCE = 100,
};

/* One scenario's script, read one payment ahead so that several can be merged by time. */
struct running_script {
    const struct scenario *scenario;
    struct script_state state;
    int64_t count;
    struct scripted_payment next;
    int64_t next_ms;
};

/* An untidy payment that has messages still to come, or else a free place. */
struct open_payment {
    struct untidy_payment payment;
    size_t sent;
    int64_t next_ms;
    struct arena arena;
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
    bool is_untidy;
    struct open_payment open[OPEN_PAYMENTS_MAX];
};

static uint64_t seed_of(const struct traffic_options *options)
{
    const uint64_t numbers[] = {htobe64(options->seed), htobe64((uint64_t)options->count),
                                htobe64((uint64_t)options->accounts),
                                htobe64((uint64_t)options->start_ms)};
    struct text name = text_of(options->scenario->name);
    struct id id = ID_OF(name, options->tenant, {(const char *)numbers, sizeof numbers});
    return options->is_untidy ? id.high : id.low;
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
    traffic->is_untidy = full.is_untidy;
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
    for (size_t i = 0; i < OPEN_PAYMENTS_MAX; i++)
        arena_fini(&traffic->open[i].arena);
    arena_fini(&traffic->arena);
    free(traffic);
}

int64_t traffic_count(const struct traffic *traffic)
{
    return traffic->count;
}

int64_t traffic_started(const struct traffic *traffic)
{
    return traffic->started;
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

static struct transfer transfer_of(struct traffic *traffic, const struct running_script *script,
                                   struct arena *arena)
{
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

static void start_payment(struct traffic *traffic, struct running_script *script,
                          struct arena *arena)
{
    arena_reset(arena);
    traffic->started++;
    struct transfer transfer = transfer_of(traffic, script, arena);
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

/* Returns the status of the payment that it leaves behind. */
static struct text advance(struct running_script *script)
{
    struct text status = script->next.is_rejected ? TEXT("RJCT") : TEXT("ACCC");
    script->state.step++;
    script->next = script->scenario->script(&script->state);
    script->next_ms += script->next.pause_ms;
    return status;
}

/* The status comes no later than the next transfer, which keeps the output in time order. */
static void conclude_payment(struct traffic *traffic, struct running_script *script)
{
    struct message *message = &traffic->message;
    message->kind = MESSAGE_STATUS;
    message->type = family_default_type(FAMILY_STATUS_REPORT);
    message->status = advance(script);
    message->message_id = arena_format(&traffic->arena, "%.*ss", (int)message->message_id.size - 1,
                                       message->message_id.data);

    const struct running_script *following = earliest_script(traffic);
    message->time_ms += random_between(&traffic->random, SETTLING_MS_MIN, SETTLING_MS_MAX);
    if (following)
        message->time_ms = MIN(message->time_ms, following->next_ms);
    message->time_text = time_text(message->time_ms, &traffic->arena);
}

static void open_payment(struct traffic *traffic, struct running_script *script,
                         struct open_payment *open)
{
    start_payment(traffic, script, &open->arena);
    struct text shared_reference = arena_format(&open->arena, "invoice-%s-%" PRId64, traffic->tag,
                                                traffic->started / PAYMENTS_PER_SHARED_REFERENCE);
    struct untidy_source source = {&traffic->message, advance(script), shared_reference};
    untidy_payment_make(&open->payment, source, &traffic->random, &open->arena);
    open->sent = 0;
    open->next_ms = traffic->message.time_ms;
}

/* With no place free for the next payment, the message that is due first comes early. */
static const struct message *next_untidy(struct traffic *traffic, struct running_script *script)
{
    struct open_payment *due = NULL, *vacant = NULL;
    for (struct open_payment *open = traffic->open; open < traffic->open + OPEN_PAYMENTS_MAX;
         open++) {
        if (open->sent == open->payment.count)
            vacant = open;
        else if (!due || open->next_ms < due->next_ms)
            due = open;
    }
    if (script && vacant && (!due || script->next_ms < due->next_ms))
        open_payment(traffic, script, due = vacant);
    else if (!due)
        return NULL;

    struct message *message = &due->payment.messages[due->sent++];
    message->time_ms = MIN(due->next_ms, script ? script->next_ms : TIMESTAMP_MAX_MS);
    message->time_text = time_text(message->time_ms, &due->arena);
    int64_t longest_ms =
        random_one_in(&traffic->random, LATE_EVERY) ? LATE_MS_MAX : SETTLING_MS_MAX;
    due->next_ms = message->time_ms + random_between(&traffic->random, SETTLING_MS_MIN, longest_ms);
    return message;
}

const struct message *traffic_next(struct traffic *traffic)
{
    struct running_script *script = earliest_script(traffic);
    if (script && script->next_ms > TIMESTAMP_MAX_MS - SETTLING_MS_MAX)
        script = NULL;
    if (traffic->is_untidy)
        return next_untidy(traffic, script);
    if (!script)
        return NULL;
    if (traffic->message.kind == MESSAGE_STATUS)
        start_payment(traffic, script, &traffic->arena);
    else
        conclude_payment(traffic, script);
    return &traffic->message;
}
