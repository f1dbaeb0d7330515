#include "workers/ingest/zones.h"

#include "common/base/timestamp.h"

enum {
    ZONES_MAX = 256 /* then it forgets them all */
};

bool zones_find(struct zones *zones, const struct record *record,
                const struct reading_options *options, const struct time_zone **zone,
                struct error *error)
{
    struct text name = text_trim(record->time_zone);
    *zone = name.size > 0 ? map_get(&zones->by_name, ID_OF(name)) : options->zone;
    if (name.size == 0 || *zone)
        return true;
    if (zones->by_name.count == ZONES_MAX) {
        map_clear(&zones->by_name);
        arena_reset(&zones->arena);
    }
    /* A name that fails leaves nothing behind, however many come. */
    struct arena scratch = {0};
    bool is_known = time_zone_load(name, &scratch, error) != NULL;
    arena_fini(&scratch);
    if (!is_known || !(*zone = time_zone_load(name, &zones->arena, error)))
        return FAIL_IN(error, "the time-zone header");
    map_put(&zones->by_name, ID_OF(name), (void *)*zone);
    return true;
}

void zones_fini(struct zones *zones)
{
    map_fini(&zones->by_name);
    arena_fini(&zones->arena);
}

struct text zone_header_of(const struct message *message, const struct reading_options *options,
                           struct arena *arena)
{
    int64_t usual_ms, local_ms;
    if (!time_zone_read_time(options->zone, message->time_text, &usual_ms) ||
        usual_ms == message->time_ms || !timestamp_parse(message->time_text, &local_ms))
        return (struct text){0};
    int minutes = (int)((local_ms - message->time_ms) / MINUTE_MS);
    return arena_format(arena, "%c%02d:%02d", minutes < 0 ? '-' : '+', abs(minutes) / 60,
                        abs(minutes) % 60);
}
