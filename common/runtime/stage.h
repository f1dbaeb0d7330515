/*
 * A stage is one role's logic: a function of a batch of records, its state and the time, with no
 * I/O but the log and the store. Its state is made when partitions are assigned and thrown away
 * when they go or anything fails, so it must be able to start from its checkpoints alone.
 */
#pragma once

#include "common/base/clock.h"
#include "common/base/logger.h"
#include "common/formats/message/reader.h"
#include "common/runtime/log.h"
#include "common/runtime/metrics.h"

struct judgement;
struct plan_cache;
struct store;
struct wire;

struct stage_settings {
    struct reading_options reading;
    int64_t grace_ms;       /* for producers' batching, across ingress partitions */
    int64_t silence_ms;     /* an ingress partition that is silent for longer is not waited for */
    int64_t status_wait_ms; /* for a status's transfer */
    int64_t date_tolerance_ms; /* between a message's date and its arrival; 0 for any */
    int64_t deadline_ms;       /* for a payment's second partial result */
    size_t cache_bytes;        /* of account histories */
    size_t waiting_bytes;      /* of requests or partial results that wait in memory */
    bool suppress_interdictions;
    bool json_outputs;
    bool evaluations_only; /* no alerts or interdictions: for a replay, which would not read them */
};

/* What a stage works with. Its worker owns the last four. */
struct stage_context {
    const char *role;
    const struct stage_settings *settings;
    struct log *log;
    struct store *store;
    struct wire *wire;
    const struct clock *clock;
    const struct logger *logger;
    struct metrics *metrics;
    struct skipped_kinds *skipped; /* where a replay counts them; else NULL */
    enum topic input;
    struct plan_cache *plans;
    struct arena arena; /* reset after each step */
    struct letter_tally {
        struct origin origin;
        size_t bytes;
    } letters; /* see dead_letters.h */
};

struct stage_type {
    const char *role; /* also its group's name, after the namespace */
    enum topic input;
    bool is_transactional;
    /* Under load, the time from one step to the next, so that batches follow the load. */
    struct pace {
        int64_t percent; /* of what a step usually takes */
        int64_t max_ms;
    } pace;
    /* For a slow input, where a fetch for each write would cost more than the write. */
    int64_t fetch_interval_ms;

    /* NULL on failure. */
    void *(*start)(struct stage_context *context, struct checkpoints assigned, struct error *error);
    /* Also called with no records, at least every STEP_INTERVAL_MAX_MS. */
    bool (*step)(void *state, const struct batch *batch, struct error *error);
    void (*stop)(void *state);

    /* Optional: lowers a checkpoint to the oldest record that it still needs, or sets its note. */
    void (*hold_back)(const void *state, struct checkpoint *checkpoint);
    /* Optional: how soon it wants a step even if no record comes. */
    int64_t (*idle_ms)(const void *state);
    /* Optional: the plans that it has seen are gone. */
    void (*forget_plans)(void *state);
};

enum {
    STEP_INTERVAL_MAX_MS = 250
};

/* What became of a record on one of Doria's own topics. */
enum record_result {
    RECORD_DONE,
    RECORD_CORRUPT, /* the record is at fault */
    RECORD_FAILED,  /* the log or the store is */
};

#define CORRUPT(...) (error_set(__VA_ARGS__), RECORD_CORRUPT)

/* Makes a dead letter of a corrupt record, so that the stage can go on. False if it cannot. */
MUST_USE bool stage_skip_if_corrupt(struct stage_context *context, const struct record *record,
                                    enum record_result result, struct error *error);

/* Fills in the plan and route that ingest pinned the judgement's payment to. */
MUST_USE enum record_result stage_find_route(struct stage_context *context,
                                             struct judgement *judgement, struct error *error);

/*
 * Sends a record about a payment to an inner topic, keyed by its MsgId. All records of one payment
 * go to one partition, and so do those of payments that arrived together: each partition that a
 * step touches costs a request.
 */
MUST_USE bool stage_forward(struct stage_context *context, enum topic topic,
                            const struct payment *payment, struct text value, struct error *error);
