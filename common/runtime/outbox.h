/*
 * The records that leave the fleet, gathered over a step so that the original messages that some
 * of them carry are fetched together. A zeroed outbox is empty.
 */
#pragma once

#include "common/base/buffer.h"
#include "common/model/verdict/evaluation.h"
#include "common/runtime/stage.h"

struct outbox {
    ARRAY(struct outbox_item) items;
    struct buffer json;
};

/* Adds the evaluation and, unless it passes, the alert. Its texts must last until they are sent. */
void outbox_add_evaluation(struct outbox *outbox, const struct stage_context *context,
                           const struct evaluation *evaluation, struct document_place document);

/* Adds an interdiction for everything in the judgement that interdicts. */
void outbox_add_interdictions(struct outbox *outbox, struct stage_context *context,
                              const struct judgement *judgement);

/* Sends and empties it. */
MUST_USE bool outbox_send(struct outbox *outbox, struct stage_context *context,
                          struct error *error);
void outbox_fini(struct outbox *outbox);
