/*
 * Keeps Confluent's framing at the edge. Above this log, Doria's own records are always in
 * single-object framing, so that what is stored never depends on a registry. Ingress is left as its
 * producers wrote it.
 */
#pragma once

#include "common/adapters/registry/schema_directory.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/log.h"

/* Owns `inner`, which reads `input`. Borrows the wire and the directory, which has published. */
struct log *framed_log_new(struct log *inner, enum topic input, struct wire *wire,
                           const struct schema_directory *directory);
