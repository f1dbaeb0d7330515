/* JSON as a collector's events: a member is an element, and an array is that element repeated. */
#pragma once

#include "common/formats/message/collector.h"

/* `scratch` gets a copy of the document, and `arena` one of each name that is not plain ASCII. */
void json_events_feed(struct collector *collector, struct text document, struct buffer *scratch,
                      struct arena *arena);
