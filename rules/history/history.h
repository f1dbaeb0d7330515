/*
 * What one account has sent and received, as the rules stage keeps it. Rules read it through
 * history/series.h. One thread at a time.
 */
#pragma once

#include "common/model/payment/payment.h"
#include "rules/history/rule_field.h"

#define HISTORY_ALL_TIME INT64_MAX

/* What history can keep of a payment beyond its times, amount and status, as bits of a set. */
enum {
    DETAIL_COUNTERPARTY = 1 << RULE_FIELDS_PAST,
    DETAIL_POINT = DETAIL_COUNTERPARTY << 1,
    DETAILS_PER_SIDE = 32,
};
_Static_assert(RULE_FIELDS_PAST + 2 < DETAILS_PER_SIDE, "a side's details overflow their bits");

#define DETAIL_FIELD(field) (1U << (field))
/* These details of the payments in which the account is on that side. Sets combine with `|`. */
#define DETAILS(side, details) ((uint64_t)(details) << DETAILS_PER_SIDE * (side))
#define DETAILS_ALL UINT64_MAX

/* How much a set of rules reads. */
struct history_needs {
    bool history;        /* the account's own payments */
    int64_t window_ms;   /* back from the earlier of the judged message's and its transfer's time */
    uint64_t details;    /* see DETAILS() */
    bool party_accounts; /* how many accounts the party holds */
    bool peers;          /* other accounts' histories, over the same window */
};

struct history *history_new(uint64_t details);
void history_free(struct history *history);

/*
 * Takes a transfer or a status, in any order, and ignores one that it holds already. A status
 * brings its transfer along. `side` is this account's; a self-payment is recorded once for each.
 * The cost grows with how far from the newest a message belongs, so load oldest first.
 */
void history_record(struct history *history, const struct payment *payment, enum side side);

/* Starts to bring it into the processor's cache. Takes NULL. */
void history_prefetch(const struct history *history);

/* Heap in use, with allocator overhead and the indexes that judging builds. Constant time. */
size_t history_bytes(const struct history *history);
