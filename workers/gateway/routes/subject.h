/* The account or entity that a call is about. */
#pragma once

#include "common/model/config/condition.h"
#include "workers/gateway/server/query.h"

struct subject {
    struct condition_subject named;
    struct id ids[SUBJECT_IDS_MAX]; /* each that messages may give it */
    size_t id_count;
};

struct subject subject_of(struct text tenant, struct condition_subject named);
/* From the parameters id, schmenm and, for an account, agt. */
struct subject subject_in_query(struct query *query, struct text tenant, bool is_account);
