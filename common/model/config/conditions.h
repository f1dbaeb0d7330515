/*
 * The operator's blocks and overrides, as EFRuP consults them. Every change is a new version of a
 * condition, under the next revision number, and a payment is judged by the revision that ingest
 * stamped on it. One thread at a time.
 */
#pragma once

#include "common/model/payment/payment.h"

/* For a stored payment that is judged again by today's conditions, which may be newer than it. */
#define CONDITIONS_REVISION_LATEST INT64_MAX

enum flow {
    FLOW_IS_NONE,
    FLOW_IS_OVERRIDE,
    FLOW_IS_BLOCK,
};

struct flow_ruling {
    enum flow flow;
    struct id condition;     /* the one that decided it */
    struct text reason;      /* its condRsn; lives as long as the set */
    bool has_possible_block; /* one that would stop the payment, if it is about this party */
};

struct conditions *conditions_new(void);
void conditions_free(struct conditions *conditions);

/*
 * Takes one version in its stored form (see condition.h). It is ignored unless it is newer than
 * those that the set has of that condition.
 */
MUST_USE bool conditions_add(struct conditions *conditions, int64_t revision, struct text document,
                             struct error *error);
size_t conditions_version_count(const struct conditions *conditions);

struct flow_ruling conditions_rule_on(const struct conditions *conditions,
                                      const struct payment *payment);
