#include "common/traffic/scenarios.h"

#include "common/base/buffer.h"
#include "common/base/memory.h"
#include "common/base/timestamp.h"

enum {
    SHOP_EVERY = 10, /* accounts */
    REGULAR_PAYEES = 4,

    HIGH_VALUE_STEPS = 6,

    TAKEOVER_HABIT_STEPS = 8,
    TAKEOVER_STEPS = TAKEOVER_HABIT_STEPS + 4,

    SCAM_VICTIMS = 3,
    SCAM_HABIT_STEPS = 4 * SCAM_VICTIMS,
    SCAM_STEPS = SCAM_HABIT_STEPS + SCAM_VICTIMS + 1,
    SCAM_MULTIPLE = 25, /* of a victim's usual amount */

    FAN_WIDTH = 16,
    RING_SIZE = 4,
    LAUNDERING_STEPS = 2 * FAN_WIDTH + RING_SIZE,

    ROLES_MAX = 100, /* in one episode of an attack */
};

static int64_t between(struct script_state *state, int64_t low, int64_t high)
{
    return random_between(&state->random, low, high);
}

static struct person extra(const struct script_state *state, int64_t number)
{
    return (struct person){.cast = state->cast, .number = number};
}

/* An attack of a fixed length starts again when it ends, with other people in its roles. */
static struct person role(const struct script_state *state, int64_t steps, int64_t number)
{
    return extra(state, state->step / steps * ROLES_MAX + number);
}

static struct scripted_payment everyday(struct script_state *state, int64_t pause_ms,
                                        struct person debtor, struct person creditor)
{
    static const char *const descriptions[] = {
        "Groceries", "Lunch",   "Phone credit", "School books", "Electricity",
        "Fuel",      "Repairs", "Thank you",    "Medicine",     "My share",
    };
    /* One at a time, since C leaves the order within an initialiser open. */
    struct scripted_payment payment = {pause_ms, debtor, .creditor = creditor};
    payment.amount = person_usual_amount(debtor) / 1000 * between(state, 500, 1800) / 100 * 100;
    payment.description = descriptions[between(state, 0, COUNT_OF(descriptions) - 1)];
    return payment;
}

static struct person resident(const struct script_state *state, int64_t number)
{
    return (struct person){state->cast, number, .is_shop = number % SHOP_EVERY == SHOP_EVERY - 1};
}

/* Mostly one of a few regulars, of which the first is a shop; now and then anyone. */
static struct person payee_of(struct script_state *state, struct person debtor)
{
    int64_t regular = between(state, 0, REGULAR_PAYEES - 1);
    int64_t number = random_one_in(&state->random, 10)
                         ? between(state, 0, state->accounts - 1)
                         : person_choice(debtor, regular, state->accounts);
    if (regular == 0)
        number = MIN(number - number % SHOP_EVERY + SHOP_EVERY, state->accounts) - 1;
    return resident(state, number == debtor.number ? (number + 1) % state->accounts : number);
}

static struct scripted_payment normal(struct script_state *state)
{
    int64_t pause_ms = between(state, 0, 2 * DAY_MS / state->accounts);
    struct person debtor = resident(state, between(state, 0, state->accounts - 1));
    struct scripted_payment payment = everyday(state, pause_ms, debtor, payee_of(state, debtor));
    if (random_one_in(&state->random, 50)) {
        payment.amount *= 5;
        payment.description = "Rent";
    }
    payment.is_rejected = random_one_in(&state->random, 50);
    return payment;
}

static struct scripted_payment velocity(struct script_state *state)
{
    return everyday(state, between(state, 5 * SECOND_MS, 40 * SECOND_MS), extra(state, 0),
                    extra(state, 1 + state->step));
}

static struct scripted_payment money_mule(struct script_state *state)
{
    return everyday(state, between(state, MINUTE_MS, 4 * MINUTE_MS), extra(state, 1 + state->step),
                    extra(state, 0));
}

static struct scripted_payment structuring(struct script_state *state)
{
    struct scripted_payment payment = {between(state, HOUR_MS, 2 * HOUR_MS), extra(state, 0),
                                       extra(state, 1 + state->step % 3), .description = "Invoice"};
    payment.amount = between(state, 950, 990) * 10000;
    return payment;
}

static struct scripted_payment high_value(struct script_state *state)
{
    bool is_last = state->step % HIGH_VALUE_STEPS == HIGH_VALUE_STEPS - 1;
    struct scripted_payment payment =
        everyday(state, between(state, 3 * HOUR_MS, 9 * HOUR_MS), role(state, HIGH_VALUE_STEPS, 0),
                 role(state, HIGH_VALUE_STEPS, is_last ? 2 : 1));
    if (is_last) {
        payment.amount *= 400;
        payment.description = "Investment";
    }
    return payment;
}

static struct scripted_payment geography(struct script_state *state)
{
    static const enum place places[] = {PLACE_HOME, PLACE_BANDUNG,  PLACE_JAKARTA,
                                        PLACE_HOME, PLACE_DENPASAR, PLACE_SURABAYA};
    struct scripted_payment payment =
        everyday(state, between(state, MINUTE_MS, 10 * MINUTE_MS), extra(state, 2 * state->step),
                 extra(state, 2 * state->step + 1));
    payment.place = places[state->step % (int64_t)COUNT_OF(places)];
    return payment;
}

static struct scripted_payment account_takeover(struct script_state *state)
{
    int64_t step = state->step % TAKEOVER_STEPS;
    struct person owner = role(state, TAKEOVER_STEPS, 0);
    if (step < TAKEOVER_HABIT_STEPS)
        return everyday(state, between(state, 4 * HOUR_MS, 10 * HOUR_MS), owner,
                        role(state, TAKEOVER_STEPS, 1 + step % 2));

    int64_t pause_ms =
        step == TAKEOVER_HABIT_STEPS ? 25 * MINUTE_MS : between(state, 20 * SECOND_MS, MINUTE_MS);
    return (struct scripted_payment){pause_ms,
                                     owner,
                                     role(state, TAKEOVER_STEPS, step),
                                     person_usual_amount(owner) * between(state, 25, 35),
                                     PLACE_JAYAPURA,
                                     .description = "Transfer"};
}

static struct scripted_payment scam(struct script_state *state)
{
    int64_t step = state->step % SCAM_STEPS;
    struct person victim = role(state, SCAM_STEPS, step % SCAM_VICTIMS);
    struct person mule = role(state, SCAM_STEPS, 2 * SCAM_VICTIMS);
    if (step < SCAM_HABIT_STEPS)
        return everyday(state, between(state, 2 * HOUR_MS, 6 * HOUR_MS), victim,
                        role(state, SCAM_STEPS, SCAM_VICTIMS + step % SCAM_VICTIMS));

    int64_t pause_ms = between(state, 5 * MINUTE_MS, 15 * MINUTE_MS);
    if (step < SCAM_STEPS - 1)
        return (struct scripted_payment){pause_ms, victim, mule,
                                         SCAM_MULTIPLE * person_usual_amount(victim),
                                         .description = "Move to safe account"};
    int64_t takings = 0;
    for (int64_t i = 0; i < SCAM_VICTIMS; i++)
        takings += SCAM_MULTIPLE * person_usual_amount(role(state, SCAM_STEPS, i));
    return (struct scripted_payment){pause_ms, mule, role(state, SCAM_STEPS, 2 * SCAM_VICTIMS + 1),
                                     takings / 100 * 98, .description = "Transfer"};
}

/* Role 0 gathers the money, sends it round a ring back to itself, and scatters it. */
static struct scripted_payment laundering(struct script_state *state)
{
    int64_t step = state->step % LAUNDERING_STEPS;
    struct person hub = role(state, LAUNDERING_STEPS, 0);
    struct person outsider = role(state, LAUNDERING_STEPS, RING_SIZE + step);
    struct scripted_payment payment = {between(state, 10 * MINUTE_MS, 25 * MINUTE_MS), hub, hub,
                                       .description = "Services"};
    payment.amount = between(state, 200, 800) * 10000;
    if (step < FAN_WIDTH) {
        payment.debtor = outsider;
    } else if (step < FAN_WIDTH + RING_SIZE) {
        payment.debtor = role(state, LAUNDERING_STEPS, step - FAN_WIDTH);
        payment.creditor = role(state, LAUNDERING_STEPS, (step - FAN_WIDTH + 1) % RING_SIZE);
        payment.amount = 80000000 - 500000 * (step - FAN_WIDTH);
    } else {
        payment.creditor = outsider;
    }
    return payment;
}

const struct scenario scenarios[] = {
    {"normal", SCENARIO_ORDINARY, "People and shops, each paying about once a day", 1000, normal},
    {"velocity", SCENARIO_ATTACK, "One account pays a new payee every few seconds", 12, velocity},
    {"money-mule", SCENARIO_ATTACK, "Strangers pay one account, minutes apart", 12, money_mule},
    {"structuring", SCENARIO_ATTACK, "One account repeats an amount just under a round figure", 6,
     structuring},
    {"high-value", SCENARIO_ATTACK, "Five usual payments, then one hundreds of times as large",
     HIGH_VALUE_STEPS, high_value},
    {"geography", SCENARIO_ATTACK, "Payments from places of low, medium and high risk", 6,
     geography},
    {"account-takeover", SCENARIO_ATTACK, "An account with settled habits is emptied from far away",
     TAKEOVER_STEPS, account_takeover},
    {"scam", SCENARIO_ATTACK, "Three victims pay a new account, which passes the money on",
     SCAM_STEPS, scam},
    {"laundering", SCENARIO_ATTACK, "Money is gathered, sent round a ring and scattered",
     LAUNDERING_STEPS, laundering},
    {"all", SCENARIO_MIXED, "Normal traffic with each attack mixed in once", 1000, NULL},
    {0},
};

_Static_assert(COUNT_OF(scenarios) <= SCENARIOS_MAX, "raise SCENARIOS_MAX");

const struct scenario *scenario_find(struct text name, struct error *error)
{
    for (const struct scenario *scenario = scenarios; scenario->name; scenario++) {
        if (text_is(name, scenario->name))
            return scenario;
    }
    struct buffer names = {0};
    for (const struct scenario *scenario = scenarios; scenario->name; scenario++)
        buffer_format(&names, "%s%s", names.size > 0 ? ", " : "", scenario->name);
    error_set(error, "unknown scenario \"%.*s\"; there are %s",
              TEXT_ARG(text_clip(name, MESSAGE_FIELD_BYTES_MAX)), buffer_string(&names));
    buffer_fini(&names);
    return NULL;
}
