/* Puts each collected transaction together with its group, body and header. */
#pragma once

#include "common/formats/message/collector.h"

/* As reader_read(). */
struct readings assembly_read(const struct collection *collection, struct text tenant,
                              const struct time_zone *zone, struct arena *arena);
