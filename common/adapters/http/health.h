/* How one role is doing: written by its thread, read by the probes. Zeroed, it is starting. */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

struct health {
    const char *role;
    atomic_bool is_serving; /* it has joined its group, or opened its port */
    atomic_bool kafka_is_away;
    atomic_bool database_is_away;
    _Atomic int64_t last_turn_ms; /* on the steady clock: when its loop last came round */
};
