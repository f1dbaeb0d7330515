#include "cli/dead_letter_scan.h"

#include "common/base/clock.h"

enum {
    POLL_MS = 100
};

struct dead_letter_scan {
    struct log *log;
    struct wire *wire;
    struct survey limits; /* each position is where the partition's first letter was found */
    size_t unreadable;
    struct arena lasting;
    struct arena scratch;
};

struct dead_letter_scan *dead_letter_scan_new(struct log *dead_letters, struct wire *wire,
                                              struct error *error)
{
    struct dead_letter_scan *scan = NEW(struct dead_letter_scan);
    scan->log = dead_letters;
    scan->wire = wire;
    int64_t deadline_ms = clock_steady_ms(&system_clock) + KAFKA_PATIENCE_MS;
    while (clock_steady_ms(&system_clock) < deadline_ms) {
        if (LOG(scan->log, survey, &scan->limits, &scan->lasting))
            return scan;
        clock_sleep_ms(POLL_MS);
    }
    error_set(error, "Kafka does not say where the dead letters end");
    dead_letter_scan_free(scan);
    return NULL;
}

void dead_letter_scan_free(struct dead_letter_scan *scan)
{
    if (!scan)
        return;
    arena_fini(&scan->lasting);
    arena_fini(&scan->scratch);
    free(scan);
}

static bool is_at_end(struct dead_letter_scan *scan)
{
    struct survey now;
    bool at_end = LOG(scan->log, survey, &now, &scan->scratch);
    for (size_t i = 0; at_end && i < scan->limits.count; i++)
        at_end = now.partitions[i].position >= scan->limits.partitions[i].end;
    arena_reset(&scan->scratch);
    return at_end;
}

static bool visit_record(struct dead_letter_scan *scan, const struct record *record,
                         dead_letter_visitor *visit, void *context, struct error *error)
{
    struct survey_partition *limit = &scan->limits.partitions[record->origin.partition];
    if (record->origin.offset >= limit->end)
        return true;
    if (limit->position == OFFSET_UNKNOWN)
        limit->position = record->origin.offset;
    struct dead_letter letter;
    struct error fault;
    bool is_letter =
        wire_read_dead_letter(scan->wire, record->value, &letter, &scan->scratch, &fault);
    if (!is_letter && wire_is_cut_off(scan->wire))
        return FAIL(error, "%s", fault.message);
    scan->unreadable += !is_letter;
    bool ok = !is_letter || visit(context, &letter, error);
    arena_reset(&scan->scratch);
    return ok;
}

static bool go_back(struct dead_letter_scan *scan, struct error *error)
{
    for (size_t i = 0; i < scan->limits.count; i++) {
        struct origin first = {(int32_t)i, scan->limits.partitions[i].position};
        if (first.offset != OFFSET_UNKNOWN && !LOG(scan->log, rewind, first, error))
            return false;
    }
    return true;
}

bool dead_letter_scan_run(struct dead_letter_scan *scan, dead_letter_visitor *visit, void *context,
                          struct error *error)
{
    scan->unreadable = 0;
    bool ok = go_back(scan, error);
    for (int64_t heard_ms = clock_steady_ms(&system_clock); ok && !is_at_end(scan);) {
        struct batch batch;
        if (!LOG(scan->log, poll, POLL_MS, &batch, error))
            return false;
        for (size_t i = 0; ok && i < batch.count; i++)
            ok = visit_record(scan, &batch.records[i], visit, context, error);
        if (batch.count > 0)
            heard_ms = clock_steady_ms(&system_clock);
        else if (clock_steady_ms(&system_clock) - heard_ms > KAFKA_PATIENCE_MS)
            return FAIL(error, "Kafka has stopped answering");
    }
    return ok;
}

size_t dead_letter_scan_unreadable(const struct dead_letter_scan *scan)
{
    return scan->unreadable;
}
