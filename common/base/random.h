/* Seeded pseudo-random numbers (SplitMix64), the same on every platform. Not for secrets. */
#pragma once

#include "common/base/id.h"

struct random {
    uint64_t state; /* the seed, at first */
};

uint64_t random_next(struct random *random);
/* From `low` to `high`, both included. */
int64_t random_between(struct random *random, int64_t low, int64_t high);
/* True one time in `n`. */
bool random_one_in(struct random *random, int64_t n);

/* A version 4 UUID from the system's entropy. */
struct id random_id(void);
