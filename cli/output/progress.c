#include "cli/output/progress.h"

#include "common/base/memory.h"

#include <inttypes.h>

enum {
    QUIET_MS = 1000,
    REDRAW_MS = 200,
    PLAIN_LINE_MS = 10000,
};

struct progress progress_start_on(FILE *out, const struct clock *clock, const char *unit)
{
    struct terminal terminal = terminal_of(out);
    int64_t now_ms = clock_steady_ms(clock);
    return (struct progress){
        .out = out,
        .clock = clock,
        .terminal = terminal,
        .unit = unit,
        .started_ms = now_ms,
        .due_ms = now_ms + (terminal.can_redraw ? QUIET_MS : PLAIN_LINE_MS),
    };
}

struct progress progress_start(const char *unit)
{
    return progress_start_on(stderr, &system_clock, unit);
}

static void describe(struct buffer *line, const char *unit, int64_t count, double fraction,
                     double elapsed_s)
{
    buffer_format(line, "%" PRId64 " %s, %.0f a second", count, unit, (double)count / elapsed_s);
    if (fraction <= 0)
        return;
    fraction = MIN(fraction, 1);
    double left_s = elapsed_s * (1 - fraction) / fraction;
    buffer_format(line, ", %d%%, about ", (int)(fraction * 100));
    if (left_s < 120)
        buffer_format(line, "%.0f s left", left_s);
    else
        buffer_format(line, "%.0f min left", left_s / 60);
}

void progress_update(struct progress *progress, int64_t count, double fraction)
{
    int64_t now_ms = clock_steady_ms(progress->clock);
    if (now_ms < progress->due_ms)
        return;
    struct buffer line = {0};
    describe(&line, progress->unit, count, fraction,
             (double)(now_ms - progress->started_ms) / 1000);
    progress->is_drawn = progress->terminal.can_redraw;
    if (progress->is_drawn) {
        /* A line that wrapped could not be redrawn. */
        struct text shown = terminal_text_clip(buffer_text(&line), progress->terminal.width - 1);
        fprintf(progress->out, "\r%.*s\033[K", TEXT_ARG(shown));
    } else {
        fprintf(progress->out, "doria: %s\n", buffer_string(&line));
    }
    progress->due_ms = now_ms + (progress->is_drawn ? REDRAW_MS : PLAIN_LINE_MS);
    buffer_fini(&line);
}

void progress_clear(struct progress *progress)
{
    if (progress->is_drawn)
        fputs("\r\033[K", progress->out);
    progress->is_drawn = false;
}
