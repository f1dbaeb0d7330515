/* SIGINT and SIGTERM, as a flag for loops to look at. */
#pragma once

#include <stdatomic.h>

enum {
    /* A library that hangs while closing must not keep the process alive. */
    SHUTDOWN_DEADLINE_SECONDS = 10
};

/* The flag that either signal sets from now on. A second signal ends the process at once. */
atomic_bool *signals_catch(void);
