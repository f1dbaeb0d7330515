/* The kinds of made-up traffic. A scenario is a script: it says what its next payment is. */
#pragma once

#include "common/base/random.h"
#include "common/traffic/people.h"

/* Where a script has got to. */
struct script_state {
    int64_t step; /* from 0 */
    int64_t accounts;
    uint64_t cast;
    struct random random;
};

struct scripted_payment {
    int64_t pause_ms; /* since the script's previous payment */
    struct person debtor;
    struct person creditor;
    int64_t amount; /* in rupiah */
    enum place place;
    const char *description;
    bool is_rejected;
};

enum scenario_kind {
    SCENARIO_ORDINARY,
    SCENARIO_ATTACK,
    SCENARIO_MIXED, /* ordinary traffic and each attack once; it has no script */
};

struct scenario {
    const char *name;
    enum scenario_kind kind;
    const char *summary;
    int64_t usual_count; /* of payments; for an attack, enough to play it out */
    struct scripted_payment (*script)(struct script_state *state);
};

enum {
    SCENARIOS_MAX = 16
};

/* Starts with ordinary traffic, and ends with a zeroed row. */
extern const struct scenario scenarios[];

/* NULL, with the names that there are in `error`, if there is none. */
const struct scenario *scenario_find(struct text name, struct error *error);
