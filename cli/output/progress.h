/*
 * A line on standard error that shows long work moving: redrawn in place on a terminal, printed
 * now and then elsewhere, and never shown for short work. It holds nothing that needs releasing.
 */
#pragma once

#include "cli/output/terminal.h"
#include "common/base/clock.h"

struct progress {
    FILE *out;
    const struct clock *clock;
    struct terminal terminal;
    const char *unit;
    int64_t started_ms;
    int64_t due_ms;
    bool is_drawn;
};

/* `unit` follows the count: "messages read". */
struct progress progress_start(const char *unit);
struct progress progress_start_on(FILE *out, const struct clock *clock, const char *unit);

/* Cheap enough to call for every item. `fraction` is from 0 to 1, or negative if unknown. */
void progress_update(struct progress *progress, int64_t count, double fraction);

/* Takes the line away until it is next due. Call it before other output, and at the end. */
void progress_clear(struct progress *progress);
