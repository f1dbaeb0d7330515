/*
 * Named time zones, read from the system's tzdata files (RFC 8536). The C library can only convert
 * through the process-wide TZ, so this does it alone. A zone never changes once read.
 */
#pragma once

#include "common/base/arena.h"

/* Takes Asia/Jakarta, or UTC, which needs no file. Looks in TZDIR if that is set. */
const struct time_zone *time_zone_load(struct text name, struct arena *arena, struct error *error);
/* From a file's content. NULL if that is not a zone. */
const struct time_zone *time_zone_parse(struct text content, struct arena *arena);

/* What to add to UTC to get the local time. */
int64_t time_zone_offset_ms(const struct time_zone *zone, int64_t time_ms);
