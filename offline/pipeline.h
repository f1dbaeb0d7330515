/*
 * The four stages in one thread, on the memory log and store and a manual clock: the very code
 * that the fleet runs, with each message judged before the next is read.
 */
#pragma once

#include "common/formats/message/reader.h"
#include "common/formats/wire/records.h"
#include "common/model/config/condition_file.h"
#include "common/model/config/configuration.h"
#include "offline/shortfalls.h"

/* Each is called as things happen, with what is valid during the call. */
struct pipeline_listener {
    /* One of these two, which also decides whether the original messages are quoted. */
    void (*evaluation)(void *context, const struct evaluation *evaluation);
    void (*evaluation_json)(void *context, struct text line);
    /* The letter's offset counts the documents that were fed, from 0. */
    void (*dead_letter)(void *context, const struct dead_letter *letter);
    void *context;
};

/* Copies what it needs. `conditions` may be NULL. */
struct pipeline *pipeline_new(const struct bundles *bundles,
                              const struct condition_documents *conditions,
                              const struct pipeline_listener *listener, struct error *error);
void pipeline_free(struct pipeline *pipeline);

/* Before any document is fed. Borrows both, and sets `skipped` when it finishes. */
void pipeline_read_with(struct pipeline *pipeline, const struct reading_options *options,
                        struct skipped_kinds *skipped);

/* `tenant` stands for the record's header, and may be empty. */
MUST_USE bool pipeline_feed(struct pipeline *pipeline, struct text document, struct text tenant,
                            struct error *error);

/* In place of documents: stored payments, oldest first, each once. See stored_feed.h. */
MUST_USE bool pipeline_feed_payment(struct pipeline *pipeline, const struct payment *stored,
                                    bool is_judged, struct error *error);

/* Gives up on the statuses that still wait for their transfers. */
MUST_USE bool pipeline_finish(struct pipeline *pipeline, struct error *error);

/* Of all that was fed so far. The list lives in `arena`. */
struct shortfall_list pipeline_shortfalls(const struct pipeline *pipeline, struct arena *arena);
