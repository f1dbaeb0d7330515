/*
 * Named time zones, read from the system's tzdata files (RFC 8536). The C library can only convert
 * through the process-wide TZ, so this does it alone. A zone never changes once read.
 */
#pragma once

#include "common/base/arena.h"

/* Takes Asia/Jakarta, or UTC or +07:00, which need no file. Looks in TZDIR if that is set. */
const struct time_zone *time_zone_load(struct text name, struct arena *arena, struct error *error);
/* From a file's content. NULL if that is not a zone. */
const struct time_zone *time_zone_parse(struct text content, struct arena *arena);

/* What to add to UTC to get the local time. */
int64_t time_zone_offset_ms(const struct time_zone *zone, int64_t time_ms);

/*
 * When the zone's clocks show `local_ms`. A time that they show twice is the first of the two. One
 * that they skip is read by the clock before the change: 02:30 is then the instant of 03:30.
 */
int64_t time_zone_instant_ms(const struct time_zone *zone, int64_t local_ms);

/* As timestamp_parse(), but a time that names no zone is in this one. NULL stands for UTC. */
bool time_zone_read_time(const struct time_zone *zone, struct text text, int64_t *time_ms);
