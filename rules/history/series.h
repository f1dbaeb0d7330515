/*
 * What rules read: some of an account's payments in one direction, oldest first. A series is a
 * small value that names a run of positions in a ledger and which of them count; narrowing one
 * copies nothing. Short runs are scanned, and long ones use the ledger's indexes.
 */
#pragma once

#include "rules/history/view.h"

/* While a transfer is in flight, earlier ones count at their own times, with a status or not. */
enum standing {
    SENT,       /* every transfer, at its own time */
    CONCLUDED,  /* those with a status, at the time of the latest */
    SUCCESSFUL, /* those whose latest status is a success; in flight, those not known to fail */
};

struct filter {
    struct id identity; /* equal only for filters that accept the same payments */
    /* Goes by the member alone: answers are kept from one judged payment to the next. */
    bool (*accepts)(const struct filter *filter, const struct member *member);
};

struct series {
    const struct view *view;
    enum direction direction;
    struct ledger *ledger;
    struct criteria criteria;
    const struct filter *filter;
    uint32_t begin;
    uint32_t end;
    uint32_t stand_in; /* the position of the payment in flight, or LEDGER_NONE */
    const struct ledger_transfer *hidden; /* one that does not count, or NULL */
    int64_t window_ms;
};

struct series series_of(const struct view *view, enum direction direction, enum standing standing);

/* In the judged payment's currency. */
struct series series_in_currency(struct series series);
/* Takes NULL for no filter. */
struct series series_where(struct series series, const struct filter *filter);
/* From `window_ms` before the judged message, inclusive. Takes HISTORY_ALL_TIME. */
struct series series_within(struct series series, int64_t window_ms);
struct series series_since(struct series series, int64_t time_ms);  /* inclusive */
struct series series_before(struct series series, int64_t time_ms); /* exclusive */
/* What precedes the judged payment, in the series' order. */
struct series series_before_current(struct series series);

/* False where a position in the run does not count. */
bool series_member_at(const struct series *series, uint32_t position, struct member *member);

uint32_t series_count(struct series series);
struct summary series_summarize(struct series series);
bool series_oldest(struct series series, struct member *member);
/* Takes the newest member off the series. */
bool series_pop(struct series *series, struct member *member);

/* The members of a series, newest first by their transfers' times rather than their statuses'. */
struct sent_walk {
    struct series rest;
    uint32_t status_begin;
    uint32_t status_end;
    struct summary whole; /* of the series */
};

struct sent_walk series_walk_by_sending(struct series series);
bool sent_walk_next(struct sent_walk *walk, struct member *member);
