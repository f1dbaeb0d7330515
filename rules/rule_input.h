/* What the caller of the rules gathers for them. */
#pragma once

#include "common/model/config/conditions.h"
#include "rules/history/history.h"

/* One side of one payment, with all that its rules declare they read. */
struct rule_input {
    const struct payment *payment;
    enum side side;
    /* Holds the payment unless it is a quote, and may hold later ones. NULL without an account. */
    struct history *history;
    const struct conditions *conditions;
    int64_t accounts_held; /* by this side's party, as of this message; 0 if it has no ID */
    struct history *(*find_peer)(void *peers, struct id account);
    void *peers;
};

struct account_list {
    ARRAY(struct id) ids;
};
