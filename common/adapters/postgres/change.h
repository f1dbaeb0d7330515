/*
 * A change to the configuration or the conditions: one transaction under the lock of the
 * `revisions` row, so that changes see each other and commit in the order of their numbers.
 */
#pragma once

#include "common/adapters/postgres/postgres.h"

/* With all but the first, `error` says more. */
enum answer {
    ANSWER_DONE,
    ANSWER_NOT_FOUND,
    ANSWER_CONFLICT, /* what is stored does not allow it */
    ANSWER_UNAVAILABLE,
};

/* Must be followed by change_end(), even if it fails. */
MUST_USE enum answer change_begin(struct postgres *postgres, struct error *error);
/* Commits after ANSWER_DONE; else rolls back and returns the answer. */
MUST_USE enum answer change_end(struct postgres *postgres, enum answer answer, struct error *error);

static inline enum answer answer_of(bool reached_database)
{
    return reached_database ? ANSWER_DONE : ANSWER_UNAVAILABLE;
}
