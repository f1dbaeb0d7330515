/* The account or entity that a call is about. */
#pragma once

#include "common/model/config/condition_subject.h"
#include "workers/gateway/server/query.h"

enum {
    SUBJECT_IDS_MAX = 2
};

struct subject {
    struct condition_subject named;
    struct id ids[SUBJECT_IDS_MAX]; /* those that its history may have */
    size_t id_count;
};

struct subject subject_of(struct text tenant, struct condition_subject named);
/* From the parameters id, schmenm and, for an account, agt and the optional issr. */
struct subject subject_in_query(struct query *query, struct text tenant, bool is_account);

/* Whether a condition on `named` holds for it, or if it gives no branch, for a branch of it. */
bool subject_is_named(const struct subject *subject, struct condition_subject named);
