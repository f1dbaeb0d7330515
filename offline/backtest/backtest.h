/*
 * One pipeline for each configuration, all fed the same payments: documents, or a range of stored
 * history. What they decide goes into a report.
 */
#pragma once

#include "common/adapters/postgres/message_store.h"
#include "offline/backtest/report.h"
#include "offline/pipeline.h"

struct backtest_listener {
    /* As pipeline_listener's, but called once for all the configurations. */
    void (*dead_letter)(void *context, const struct dead_letter *letter);
    /* While stored history is read. `fraction` is from 0 to 1, or negative if unknown. */
    void (*progress)(void *context, int64_t messages, double fraction);
    void *context;
};

/* Borrows the report. */
struct backtest *backtest_new(struct report *report, struct backtest_listener listener);
void backtest_free(struct backtest *backtest);

/* Once for each of the report's configurations, in order, before anything is fed. */
MUST_USE bool backtest_add_configuration(struct backtest *backtest, const struct bundles *bundles,
                                         const struct condition_documents *conditions,
                                         struct error *error);

/* As pipeline_read_with(), pipeline_feed() and pipeline_finish(). */
void backtest_read_with(struct backtest *backtest, const struct reading_options *options,
                        struct skipped_kinds *skipped);
MUST_USE bool backtest_feed(struct backtest *backtest, struct text document, struct text tenant,
                            struct error *error);
MUST_USE bool backtest_finish(struct backtest *backtest, struct error *error);

/*
 * In place of those, two passes over stored history, which must not change between them. The first
 * finds how much earlier history the range needs. The second feeds that, unjudged, and the range.
 */
MUST_USE bool backtest_scan_history(struct backtest *backtest, struct postgres *postgres,
                                    struct message_range range, struct error *error);
MUST_USE bool backtest_feed_history(struct backtest *backtest, struct postgres *postgres,
                                    struct error *error);
