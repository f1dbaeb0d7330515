/*
 * Finding and counting evaluations by the time of their decision. Time has the only index, which
 * all tenants share, so each call looks at a bounded stretch of it and says how far it got.
 */
#pragma once

#include "common/adapters/postgres/postgres.h"
#include "common/model/verdict/evaluation.h"

enum {
    SEARCH_SCAN_MAX = 10000,
    TALLY_SCAN_MAX = 100000,
    TALLY_LATENCY_SAMPLES = 2000, /* about; each costs a look-up */
};

/* With the zero ID, it precedes every evaluation of that millisecond. */
struct evaluation_place {
    int64_t decided_ms;
    struct id id;
};

/* What is zero or empty matches all, except the times. */
struct evaluation_filter {
    struct text tenant;
    unsigned decisions;   /* a bit for each */
    struct text account;  /* the debtor's or the creditor's: as written, but an IBAN in any form */
    struct text typology; /* the cfg of one that alerted or interdicted; @version is optional */
    int64_t from_ms;
    struct evaluation_place before;
    size_t limit;
};

/* Newest first. A short page, even an empty one, need not be the last. */
struct evaluation_page {
    struct id *ids;
    size_t count;
    bool has_more;
    struct evaluation_place next;
};

MUST_USE bool evaluation_search(struct postgres *postgres, const struct evaluation_filter *filter,
                                struct evaluation_page *page, struct arena *arena,
                                struct error *error);

struct bucket {
    int64_t counts[DECISIONS];
    int64_t latency_samples; /* from ingress to the decision */
    int64_t median_ms;
    int64_t p99_ms;
};

struct timeline {
    int64_t from_ms;
    int64_t width_ms;
    size_t count;
    struct bucket *buckets;
};

/* Fills in the buckets. Older ones that it could not count whole are cut off the timeline. */
MUST_USE bool evaluation_tally(struct postgres *postgres, struct text tenant,
                               struct timeline *timeline, struct arena *arena, struct error *error);
