/* How well a score tells fraud from the rest. A subject has the highest score of its payments. */
#pragma once

#include "common/base/array.h"
#include "offline/backtest/labels.h"

enum {
    SWEEP_POINTS_MAX = 100
};

struct accuracy {
    double threshold;
    int64_t true_positives;
    int64_t false_positives;
    int64_t false_negatives;
};

/* Each is NAN where its denominator is 0. */
double accuracy_precision(const struct accuracy *accuracy);
double accuracy_recall(const struct accuracy *accuracy);
double accuracy_f1(const struct accuracy *accuracy);

struct peak {
    double score; /* -INFINITY for a subject that was never scored */
    bool is_fraud;
};

/* By subject. Zeroed, it is empty. */
struct peaks {
    ARRAY(struct peak) list;
};

void peaks_raise(struct peaks *peaks, struct subject subject, double score);

/* `fraud_count` includes subjects that were never scored. */
struct accuracy peaks_at(const struct peaks *peaks, double threshold, int64_t fraud_count);

struct sweep {
    ARRAY(struct accuracy) points; /* by rising threshold; if thinned, the best is still there */
    struct accuracy best;          /* by F1, and of equals the highest threshold */
};

/* Tries every score that occurred as the threshold. The caller releases the points. */
struct sweep peaks_sweep(const struct peaks *peaks, int64_t fraud_count);
