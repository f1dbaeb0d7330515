/* XML as a collector's events, by local names. It reads no DTD, entity, file or address. */
#pragma once

#include "common/formats/message/collector.h"

/* Call once before any thread feeds. Safe to repeat. */
void xml_events_init(void);

/* `document` is UTF-8, whatever it declares. */
void xml_events_feed(struct collector *collector, struct text document);

/*
 * XML allows only ASCII's spaces within tags and around the root. This is a copy with those in
 * place of Unicode's others, wherever they are not within a value; empty if it would not help.
 */
struct text xml_with_plain_spaces(struct text document, struct arena *arena);
