/*
 * The summary trees and tallies kept for a long ledger, each for one way of reading it. They hold
 * nothing that cannot be worked out again, and the least recently used makes way for a new one.
 */
#pragma once

#include "rules/history/summary.h"
#include "rules/history/tally.h"

enum {
    INDEXES_MAX = 32 /* per ledger */
};

/* The two sequences of a ledger that a position can refer to. */
enum order {
    ORDER_BY_TRANSFER,
    ORDER_BY_STATUS,
};

/* What a payment's latest status must be. */
enum demand {
    DEMAND_NOTHING,
    DEMAND_NO_FAILURE,
    DEMAND_SUCCESS,
};

enum grouping {
    GROUPING_NONE,
    GROUPING_BY_COUNTERPARTY,
    GROUPING_BY_POINT,
};

/* All that decides which positions count. It outlives any plan, so it points to nothing. */
struct criteria {
    enum order order;
    enum demand demand;
    uint32_t currency;  /* 0 for any */
    uint64_t successes; /* a digest of the statuses that mean success */
    struct id filter;
};

struct index_key {
    struct criteria criteria;
    enum grouping grouping;
    int64_t window_ms; /* tallies slide, so each length of window has its own */
};

struct index {
    struct index *next; /* less recently used */
    struct index_key key;
    struct summary_tree tree; /* without a grouping */
    struct tally tally;       /* with one */
};

/* Finds or makes one, which is valid until the next call. */
struct index *indexes_get(struct index **indexes, const struct index_key *key);

enum change {
    CHANGE_OF_STATUS,  /* it has another latest status */
    CHANGE_OF_PAYMENT, /* it has another amount, or is left out or back in */
};

/* The payment at a position has changed. */
void indexes_forget(struct index *indexes, enum order order, uint32_t position, enum change change);
/* An insertion moves everything from a position on. */
void indexes_forget_from(struct index *indexes, enum order order, uint32_t position);

size_t indexes_bytes(const struct index *indexes);
void indexes_free(struct index *indexes);
