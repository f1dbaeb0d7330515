/* How many standard deviations a value lies above the mean of a sample, which divide by n - 1. */
#pragma once

#include "common/model/payment/quantity.h"

/* A sample, as what its mean and standard deviation follow from. */
struct sample_sums {
    int64_t count;
    amount_units sum;
    struct wide squares;
};

/* The score is excess * sqrt((count - 1) / (count * spread)). */
struct standard_score {
    double rounded;
    int64_t count;
    amount_units excess; /* count * value - sum */
    struct wide spread;  /* count * squares - sum^2 */
};

/* False if all members are equal, as a single one is. */
bool standard_score_of(const struct sample_sums *sample, amount_units value,
                       struct standard_score *score);

/* -1, 0 or 1, without rounding. */
int standard_score_compare(const struct standard_score *score, const struct quantity *limit);
