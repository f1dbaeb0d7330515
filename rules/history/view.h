/*
 * An account's history as of the message being judged: whatever is dated later is out of sight.
 * A view lasts until the history is next recorded in, or viewed as of another message.
 */
#pragma once

#include "common/base/arena.h"
#include "rules/history/history.h"
#include "rules/history/ledger.h"

enum direction {
    OUTGOING = SIDE_DEBTOR,
    INCOMING = SIDE_CREDITOR,
};

struct view {
    struct history *history;
    struct id account;
    const struct payment *payment;
    const struct status_codes *statuses;
    bool is_in_flight;              /* a transfer or a quote is being judged, not a status */
    struct ledger_transfer current; /* stands in for that one, since a quote is never recorded */
};

/* One payment in a view. */
struct member {
    const struct view *view;
    enum direction direction;
    const struct ledger_transfer *transfer;
    int64_t time_ms; /* of its latest status in a series of concluded payments, else its own */
};

void view_init(struct view *view, struct history *history, struct id account,
               const struct payment *payment, const struct status_codes *statuses);

/* Whether the judged status is of a payment that had been returned wholly by its date. */
bool view_is_returned(const struct view *view, enum direction direction);

/* Whether the judged payment is one of the account's in that direction. */
static inline bool view_includes_current(const struct view *view, enum direction direction)
{
    return id_equal(view->payment->accounts[direction], view->account);
}

static inline struct amount member_amount(const struct member *member)
{
    return (struct amount){member->transfer->digits, member->transfer->scale};
}

static inline amount_units member_units(const struct member *member)
{
    return amount_to_units(member_amount(member));
}

static inline int64_t member_sent_ms(const struct member *member)
{
    return member->transfer->moment.time_ms;
}

static inline bool member_is_current(const struct member *member)
{
    return moment_compare(member->transfer->moment, member->view->current.moment) == 0;
}

/* These need a history that keeps the detail. */
struct id member_counterparty(const struct member *member); /* the zero ID if there is none */
bool member_point(const struct member *member, struct point *point);
struct field_values member_field(const struct member *member, enum rule_field field);
