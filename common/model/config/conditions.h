/*
 * The operator's blocks and overrides, as EFRuP consults them. Every change is a new version of a
 * condition, under the next revision number, and a payment is judged by the revision that ingest
 * stamped on it. One thread at a time.
 */
#pragma once

#include "common/model/payment/payment.h"

enum {
    CONDITION_VERSIONS_MAX = 200000
};

enum flow {
    FLOW_IS_NONE,
    FLOW_IS_OVERRIDE,
    FLOW_IS_BLOCK,
};

struct flow_ruling {
    enum flow flow;
    struct id condition; /* the one that decided it */
    struct text reason;  /* its condRsn; lives as long as the set */
};

struct conditions *conditions_new(void);
void conditions_free(struct conditions *conditions);

/* Takes one version in its stored form (see condition.h). Revisions must rise. */
MUST_USE bool conditions_add(struct conditions *conditions, int64_t revision, struct text document,
                             struct error *error);

struct flow_ruling conditions_rule_on(const struct conditions *conditions,
                                      const struct payment *payment);
