#include "offline/backtest/accuracy.h"

#include <math.h>

static double share(int64_t part, int64_t rest)
{
    return part + rest > 0 ? (double)part / (double)(part + rest) : NAN;
}

double accuracy_precision(const struct accuracy *accuracy)
{
    return share(accuracy->true_positives, accuracy->false_positives);
}

double accuracy_recall(const struct accuracy *accuracy)
{
    return share(accuracy->true_positives, accuracy->false_negatives);
}

double accuracy_f1(const struct accuracy *accuracy)
{
    return share(2 * accuracy->true_positives,
                 accuracy->false_positives + accuracy->false_negatives);
}

void peaks_raise(struct peaks *peaks, struct subject subject, double score)
{
    while (peaks->list.count <= subject.number)
        *ARRAY_PUSH(&peaks->list) = (struct peak){.score = -INFINITY};
    struct peak *peak = &peaks->list.items[subject.number];
    *peak = (struct peak){MAX(peak->score, score), subject.is_fraud};
}

static void flag(struct accuracy *accuracy, const struct peak *peak)
{
    accuracy->true_positives += peak->is_fraud;
    accuracy->false_negatives -= peak->is_fraud;
    accuracy->false_positives += !peak->is_fraud;
}

struct accuracy peaks_at(const struct peaks *peaks, double threshold, int64_t fraud_count)
{
    struct accuracy accuracy = {threshold, .false_negatives = fraud_count};
    ARRAY_EACH (peak, &peaks->list) {
        if (peak->score >= threshold)
            flag(&accuracy, peak);
    }
    return accuracy;
}

static int by_falling_score(const void *a, const void *b)
{
    return COMPARE(((const struct peak *)b)->score, ((const struct peak *)a)->score);
}

static int by_threshold(const void *a, const void *b)
{
    return COMPARE(((const struct accuracy *)a)->threshold,
                   ((const struct accuracy *)b)->threshold);
}

static void thin(struct sweep *sweep)
{
    size_t count = sweep->points.count, kept = 0;
    if (count <= SWEEP_POINTS_MAX)
        return;
    /* Room is left for the last and the best. */
    size_t stride = count / (SWEEP_POINTS_MAX - 2) + 1;
    for (size_t i = 0; i < count; i++) {
        struct accuracy point = sweep->points.items[i];
        if (i % stride == 0 || i == count - 1 || point.threshold == sweep->best.threshold)
            sweep->points.items[kept++] = point;
    }
    sweep->points.count = kept;
}

struct sweep peaks_sweep(const struct peaks *peaks, int64_t fraud_count)
{
    struct peaks sorted = {0};
    ARRAY_EACH (peak, &peaks->list) {
        if (isfinite(peak->score))
            *ARRAY_PUSH(&sorted.list) = *peak;
    }
    ARRAY_SORT(&sorted.list, by_falling_score);

    struct accuracy running = {NAN, .false_negatives = fraud_count};
    struct sweep sweep = {.best = running};
    for (size_t i = 0; i < sorted.list.count; i++) {
        const struct peak *peak = &sorted.list.items[i];
        flag(&running, peak);
        if (i + 1 < sorted.list.count && peak[1].score == peak->score)
            continue;
        running.threshold = peak->score;
        if (sweep.points.count == 0 || accuracy_f1(&running) > accuracy_f1(&sweep.best))
            sweep.best = running;
        *ARRAY_PUSH(&sweep.points) = running;
    }
    ARRAY_FINI(&sorted.list);
    ARRAY_SORT(&sweep.points, by_threshold);
    thin(&sweep);
    return sweep;
}
