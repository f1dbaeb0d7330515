/* JSON as a collector's events: a member is an element, and an array is that element repeated. */
#pragma once

#include "common/read/collector.h"

/* Names with escapes in them are copied to `arena`. */
void json_events_feed(struct collector *collector, struct text document, struct arena *arena);
