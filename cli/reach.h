/* How far back a configuration's rules read, and the spans of time that commands are given. */
#pragma once

#include "cli/options.h"
#include "common/base/arena.h"
#include "rules/history/history.h"

/* Widens `needs` to cover every rule of the bundle. */
MUST_USE bool reach_widen(struct history_needs *needs, struct text bundle, struct error *error);

/* "90 days" or "all time", in `arena`. */
const char *reach_describe(int64_t window_ms, struct arena *arena);

/* A flag that is a date, a time, or a duration back from now. Leaves `time_ms` if it is absent. */
MUST_USE bool arguments_time(const struct arguments *arguments, const char *name, int64_t *time_ms,
                             struct error *error);
