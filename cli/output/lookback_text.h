/* How far back something reads, in words. */
#pragma once

#include "common/base/arena.h"

/* "90 days" or "all time", in `arena`. */
const char *lookback_text(int64_t window_ms, struct arena *arena);
