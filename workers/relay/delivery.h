/* A record of the alerts or interdictions topic, on its way to a webhook. */
#pragma once

#include "common/runtime/stage.h"
#include "workers/relay/webhook.h"

struct delivery {
    struct webhook_call call; /* first, so that an answer's tag is the delivery */
    struct record record;     /* a copy, for a dead letter */
    int failures;
    int64_t due_ms; /* on the steady clock */
    bool is_under_way;
    size_t size;
    char bytes[];
};

/* Its body is JSON, whichever format the record has. NULL if that is unreadable; else free() it. */
struct delivery *delivery_new(struct stage_context *context, const struct record *record,
                              struct error *error);
