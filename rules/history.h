/*
 * What one account has sent and received, as the rules stage keeps it. Rules read it through
 * history/series.h. One thread at a time.
 */
#pragma once

#include "common/payment/payment.h"

#define HISTORY_ALL_TIME INT64_MAX

/* How much a set of rules reads. */
struct history_needs {
    bool history;      /* the account's own payments */
    int64_t window_ms; /* back from the earlier of the judged message's and its transfer's time */
    bool details;      /* more of each payment than its times, amount and status */
    bool holdings;     /* how many accounts the party holds */
    bool peers;        /* other accounts' histories, over the same window */
};

struct history *history_new(bool keeps_details);
void history_free(struct history *history);

/*
 * Takes a transfer or a status, in any order, and ignores one that it holds already. A status
 * brings its transfer along. `side` is this account's; a self-payment is recorded once for each.
 * The cost grows with how far from the newest a message belongs, so load oldest first.
 */
void history_record(struct history *history, const struct payment *payment, enum side side);

/* Heap in use, with allocator overhead and the indexes that judging builds. Constant time. */
size_t history_bytes(const struct history *history);
