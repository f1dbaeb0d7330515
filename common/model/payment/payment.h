/*
 * A message as ingest admitted it: placed in the order of arrival, joined to its transfer and
 * pinned to a configuration. This is what is stored, and what travels between the stages.
 */
#pragma once

#include "common/base/array.h"
#include "common/model/payment/caveats.h"
#include "common/model/payment/message.h"
#include "common/model/payment/unjudged.h"

/* Where a record lies in a topic. */
struct origin {
    int32_t partition;
    int64_t offset;
};

/* Original messages are stored side by side in blocks, which compress far better than one does. */
struct document_place {
    struct id block;
    int32_t start;
    int32_t size;
};

/* A place in history: by message time, and among equal times by arrival. */
struct moment {
    int64_t time_ms;
    int64_t arrival;
};

enum {
    /* 0 named accounts without member IDs, branches and proxies, and did not index its statuses. */
    PAYMENT_VERSION = 1
};

struct payment {
    struct id id; /* message_identity() */
    struct message message;
    struct id accounts[SIDES]; /* party_account_id() */
    int64_t arrival;           /* see arrival.h */
    int64_t transfer_arrival;  /* the same, unless this is a status */
    struct origin origin;      /* on ingress */
    struct document_place document;
    int64_t plan_id; /* 0 if the message is history only */
    int64_t conditions_revision;
    struct text traceparent;
    int64_t reading_ns; /* its share of ingest's time */
    int64_t routing_ns;
    struct caveats caveats;   /* those that ingest found; a status has its transfer's too */
    struct moment first_sent; /* of a retry, or a status of one: the transfer that it repeats */
    int32_t version;          /* the PAYMENT_VERSION of the ingest that admitted it */
    enum unjudged unjudged;   /* from plan_pin() to the store; not in the record */
};

static inline bool origin_equal(struct origin a, struct origin b)
{
    return a.partition == b.partition && a.offset == b.offset;
}

static inline int moment_compare(struct moment a, struct moment b)
{
    return a.time_ms != b.time_ms ? COMPARE(a.time_ms, b.time_ms) : COMPARE(a.arrival, b.arrival);
}

static inline struct moment payment_moment(const struct payment *payment)
{
    return (struct moment){payment->message.time_ms, payment->arrival};
}

static inline struct moment payment_transfer_moment(const struct payment *payment)
{
    return (struct moment){payment->message.transfer.time_ms, payment->transfer_arrival};
}

static inline bool payment_is_retry(const struct payment *payment)
{
    return caveats_have(payment->caveats, CAVEAT_RETRY);
}

/* Where the payment counts in history, which all its messages and retries agree on. */
static inline struct moment payment_sent_moment(const struct payment *payment)
{
    return payment_is_retry(payment) ? payment->first_sent : payment_transfer_moment(payment);
}

/* Quotes can be judged, but no other payment is judged against them. */
static inline bool payment_is_history(const struct payment *payment)
{
    return payment->message.kind == MESSAGE_TRANSFER || payment->message.kind == MESSAGE_STATUS;
}

/* The account whose history it joins on that side, or the zero ID. */
static inline struct id payment_history_account(const struct payment *payment, enum side side)
{
    return payment_is_history(payment) ? payment->accounts[side] : (struct id){0};
}

/* The earliest of its dates: a window that is measured back from here holds all that it reads. */
static inline int64_t payment_earliest_ms(const struct payment *payment)
{
    const struct message *message = &payment->message;
    return MIN(MIN(message->time_ms, message->transfer.time_ms),
               payment_sent_moment(payment).time_ms);
}

/* A window that starts no later than this can depend on the payment. */
static inline int64_t payment_history_ms(const struct payment *payment)
{
    return MAX(payment->message.time_ms, payment->message.transfer.time_ms);
}
