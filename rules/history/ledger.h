/*
 * One direction of one account: its transfers and their statuses, each in time order.
 *
 * Messages are recorded ahead of the one being judged, so a cursor divides the statuses into those
 * that have happened and those that have not. Moving it forward makes each status it passes the
 * latest of its transfer, unless it is pending and the latest is final. A return lies among the
 * statuses, but changes only its transfer's amount. Moving the cursor back undoes each of these.
 */
#pragma once

#include "common/base/buffer.h"
#include "common/model/payment/point.h"
#include "rules/history/codes.h"
#include "rules/history/history.h"
#include "rules/history/index.h"

#define LEDGER_NONE UINT32_C(0x7FFFFFFF)

struct ledger_transfer {
    struct moment moment;
    int64_t digits : 61; /* less what has been returned in part */
    uint64_t scale : 3;
    uint32_t currency;        /* code_of() */
    uint32_t is_returned : 1; /* wholly */
    uint32_t status : 31;     /* the position of its latest before the cursor, or LEDGER_NONE */
};

struct ledger_status {
    struct moment moment;
    uint32_t transfer;
    uint32_t code;     /* code_of() */
    uint32_t replaced; /* once it is the latest: the one before. Of a return: its number */
} __attribute__((packed, aligned(4)));

struct ledger_return {
    struct amount amount;
    struct amount paid;
    struct ledger_transfer before; /* while it is before the cursor */
};

/* The first three are parallel to the transfers, or empty if no rule reads them. */
struct ledger_details {
    ARRAY(struct id) counterparties;
    ARRAY(struct point) points; /* NAN without one */
    ARRAY(size_t) starts;       /* in `texts`, of the kept values, each ended by a NUL */
    ARRAY(char) texts;
    uint32_t kept;
    uint32_t hidden; /* 1 + the number of the transfer that the indexes leave out, or 0 */
    ARRAY(struct ledger_return) returns;
};

/* A zeroed ledger is empty. */
struct ledger {
    ARRAY(struct ledger_transfer) transfers; /* as recorded, so that their numbers never change */
    ARRAY(uint32_t) by_moment;               /* their numbers; empty until one comes out of order */
    struct moment newest;                    /* of the transfers, if there are any */
    ARRAY(struct ledger_status) statuses;    /* by moment, then by their transfers' */
    uint32_t cursor;
    uint32_t replaced_count;        /* statuses before the cursor that are not the latest */
    struct ledger_details *details; /* NULL until there are any */
    struct index *indexes;
};

struct history {
    struct ledger ledgers[SIDES]; /* by the account's side in the payment */
    uint64_t details;
    uint64_t status_digest; /* of the status_codes by which the cursors have moved */
};

/* The number of the transfer at a position in time order. */
static inline uint32_t ledger_number_at(const struct ledger *ledger, uint32_t position)
{
    return ledger->by_moment.count > 0 ? ledger->by_moment.items[position] : position;
}

static inline struct moment moment_after(struct moment moment)
{
    return (struct moment){moment.time_ms, moment.arrival + 1};
}

struct ledger_transfer ledger_transfer_of(const struct payment *payment);

void ledger_record(struct ledger *ledger, const struct payment *payment, enum side side,
                   uint32_t details);

/* Puts the cursor just after this message, or where it would be. */
void ledger_move_to(struct ledger *ledger, const struct payment *payment,
                    const struct status_codes *statuses);

void ledger_rewind(struct ledger *ledger);

/* Call before using the indexes for a series that leaves out this transfer, or NULL for none. */
void ledger_hide_from_indexes(struct ledger *ledger, const struct ledger_transfer *transfer);

/* The payment's entry, or NULL if it has none. */
const struct ledger_transfer *ledger_find_payment(const struct ledger *ledger,
                                                  const struct payment *payment);

/* The first position in [begin, end) that is not before `moment`, else `end`. */
uint32_t ledger_find(const struct ledger *ledger, enum order order, uint32_t begin, uint32_t end,
                     struct moment moment);

/* Each must be among the details that are kept. */
struct id ledger_counterparty(const struct ledger *ledger, uint32_t transfer);
struct point ledger_point(const struct ledger *ledger, uint32_t transfer);
struct field_values ledger_field(const struct ledger *ledger, uint32_t transfer,
                                 enum rule_field field);

/* Starts to bring the newest statuses and counterparties into the processor's cache. */
void ledger_prefetch_counterparties(const struct ledger *ledger);

/* Without the indexes. */
size_t ledger_bytes(const struct ledger *ledger);
void ledger_fini(struct ledger *ledger);
