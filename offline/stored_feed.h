/*
 * Stands in for ingest where a payment was admitted once already: its identity, its join and its
 * arrival stay as they were made, and only its configuration is chosen anew.
 */
#pragma once

#include "common/adapters/memory/memory_log.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/store.h"

/* Borrows all three. The broker has one partition, and the store's configuration stays as it is. */
struct stored_feed *stored_feed_new(struct store *store, struct memory_broker *broker,
                                    struct wire *wire);
void stored_feed_free(struct stored_feed *feed);

/* Stores the payment and sends its rule requests. Unless `is_judged`, it is history only. */
MUST_USE bool stored_feed_add(struct stored_feed *feed, const struct payment *stored,
                              bool is_judged, struct error *error);
