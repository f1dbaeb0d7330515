/*
 * Tazama's HTTP interface and Doria's additions to it; docs/api.md is the reference. It keeps no
 * state. A request is a call that passes between threads, and only one of them has it at a time:
 *
 *     server ──► publisher ──► watcher     messages to Kafka, in batches; one poll for all waits
 *        ├────────────────────►   ▲▼
 *        └────────────────────► database   threads for whatever else needs it
 */
#pragma once

#include "workers/gateway/server/options.h"

/* Serves until `stop`, then finishes what it has taken on. False if it could not start. */
MUST_USE bool gateway_run(const struct gateway_options *options, struct error *error);
