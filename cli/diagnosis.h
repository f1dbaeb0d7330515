/* What was found of a fleet, and what that means in words. No I/O. */
#pragma once

#include "common/adapters/kafka/inspection.h"
#include "common/adapters/postgres/overview.h"
#include "common/model/config/unapplied_blocks.h"
#include "workers/stages.h"

enum database_state {
    DATABASE_AWAY,
    DATABASE_UNKNOWN_SCHEMA,
    DATABASE_READ,
};

struct observations {
    int64_t now_ms;
    int64_t lag_limit_ms;
    const struct kafka_options *kafka;

    bool has_kafka;
    struct error kafka_error;
    struct inspection inspection;
    struct backlog backlogs[STAGES + 1]; /* the last is the dead letters */

    enum database_state database;
    struct error database_error;
    struct overview overview;
    struct unapplied_blocks unapplied;
};

struct remark {
    bool is_problem; /* else only worth knowing */
    const char *code;
    struct text message;
    const char *advice;
};

struct diagnosis {
    ARRAY(struct remark) remarks;
    size_t problem_count;
    bool has_shortfalls; /* some notes are of verdicts with caveats, or of messages with none */
    struct arena arena;
};

/* How long its oldest unread record has waited; 0 if there is none. */
int64_t backlog_age_ms(const struct backlog *backlog, int64_t now_ms);

struct diagnosis diagnosis_of(const struct observations *seen);
void diagnosis_fini(struct diagnosis *diagnosis);
