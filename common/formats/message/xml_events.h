/* XML as a collector's events, by local names. It reads no DTD, entity, file or address. */
#pragma once

#include "common/formats/message/collector.h"

/* Call once before any thread feeds. Safe to repeat. */
void xml_events_init(void);

/* `document` is UTF-8, whatever it declares. */
void xml_events_feed(struct collector *collector, struct text document);
