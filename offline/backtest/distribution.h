/* How often each score occurred. Memory grows with the distinct scores, which weights make few. */
#pragma once

#include "common/base/map.h"

enum {
    DISTRIBUTION_BINS_MAX = 24
};

/* Zeroed, it is empty. */
struct distribution {
    struct map counts;
    int64_t total;
};

/* The lowest and highest score that fell into it. */
struct bin {
    double lowest;
    double highest;
    int64_t count;
};

struct spread {
    double minimum;
    double median; /* percentiles are by nearest rank */
    double p90;
    double p99;
    double maximum;
    /* One for each score where they are few; else those of equal widths that are not empty. */
    struct bin bins[DISTRIBUTION_BINS_MAX];
    size_t bin_count;
};

void distribution_add(struct distribution *distribution, double score);
/* Of one that is not empty. */
struct spread distribution_spread(const struct distribution *distribution);
void distribution_fini(struct distribution *distribution);
