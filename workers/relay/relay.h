/*
 * The relay: posts a topic's records to a webhook, at least once. Its checkpoints stay at the
 * oldest record that the receiver has not taken, and it keeps polling however long that lasts.
 */
#pragma once

#include "common/runtime/stage.h"
#include "workers/relay/webhook.h"

/* A relay's context has `stage`, of one of these, as its settings. */
struct relay_options {
    struct stage_settings stage;
    struct webhook webhook;
};

/* Each has a group of its own, so that interdictions never queue behind alerts. */
extern const struct stage_type alert_relay_stage;
extern const struct stage_type interdiction_relay_stage;
