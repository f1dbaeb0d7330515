/* Reads a topic's committed records, on a thread of its own. */
#pragma once

#include "tests/load/load.h"

#include <pthread.h>

struct follower {
    /* False to give up, with the reason. */
    bool (*take)(void *context, const struct batch *batch, struct error *error);
    void *context;
    int64_t fetch_interval_ms;

    struct log *log;
    pthread_t thread;
    atomic_bool should_finish;
    _Atomic int64_t heard_ms;
    atomic_bool has_failed;
    struct error error;
};

/* Returns once it is sure to see whatever is written from now on. */
MUST_USE bool follower_start(struct follower *follower, const struct load *load, enum topic topic,
                             enum kafka_reading reading, struct error *error);

/* Waits until it has read to the topic's end. */
MUST_USE bool follower_finish(struct follower *follower, struct error *error);
