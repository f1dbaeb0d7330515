/*
 * A made-up payment as banks really report one: with reused references, pending statuses, returns,
 * retries, group statuses, placeholders and accounts that are written in several ways.
 */
#pragma once

#include "common/base/arena.h"
#include "common/base/random.h"
#include "common/model/payment/message.h"

enum {
    UNTIDY_MESSAGES_MAX = 3
};

struct untidy_payment {
    struct message messages[UNTIDY_MESSAGES_MAX]; /* the transfer first */
    size_t count;
    /*
     * Its joins depend on the order in which messages arrive, its own or those of payments with
     * the same end-to-end ID. They all have that ID, so that one partition can carry them.
     */
    bool needs_order;
};

struct untidy_source {
    const struct message *transfer; /* with a settled amount and an end-to-end ID */
    struct text status;             /* how the payment ends */
    struct text shared_reference;   /* an end-to-end ID that other payments may have too */
};

/*
 * Every message has the transfer's date, for the caller to change. Texts are borrowed from
 * `source` or live in `arena`.
 */
void untidy_payment_make(struct untidy_payment *payment, struct untidy_source source,
                         struct random *random, struct arena *arena);
