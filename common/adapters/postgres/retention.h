/* Deletes old rows in small batches, and keeps a record of it. */
#pragma once

#include "common/adapters/postgres/postgres.h"

enum prunable {
    PRUNABLE_EVALUATIONS, /* by when they were decided */
    PRUNABLE_DOCUMENTS,   /* blocks of original messages, by when their first reached ingress */
    PRUNABLE_HISTORY,     /* messages both dated and received before the time */
};
enum {
    PRUNABLES = PRUNABLE_HISTORY + 1
};

const char *prunable_name(enum prunable kind);

/* For each kind, the latest time before which rows have been deleted; 0 if none ever was. */
MUST_USE bool retention_read(struct postgres *postgres, int64_t before_ms[PRUNABLES],
                             struct error *error);

/* Lowers `before_ms` until no waiting status loses its original or its transfer. */
MUST_USE bool retention_spare_waiting(struct postgres *postgres, int64_t *before_ms,
                                      struct error *error);

struct pruning {
    enum prunable kind;
    int64_t before_ms;
    bool is_dry_run;
    int64_t rows; /* so far */
    bool is_done;
};

/* Lists the rows to delete, on the server. One pruning at a time per connection. */
MUST_USE bool pruning_begin(struct postgres *postgres, const struct pruning *pruning,
                            struct error *error);
/* Deletes the next batch, in a transaction of its own. Call it until `is_done`. */
MUST_USE bool pruning_step(struct postgres *postgres, struct pruning *pruning, struct error *error);
