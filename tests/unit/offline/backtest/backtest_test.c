#include "offline/backtest/accuracy.h"
#include "offline/backtest/distribution.h"
#include "tests/unit/unit.h"

#include <float.h>
#include <math.h>

static struct spread spread_of_range(int count)
{
    struct distribution distribution = {0};
    for (int score = count; score > 0; score--)
        distribution_add(&distribution, score);
    struct spread spread = distribution_spread(&distribution);
    distribution_fini(&distribution);
    return spread;
}

TEST(backtest, percentiles_are_by_nearest_rank)
{
    struct spread spread = spread_of_range(200);
    ck_assert(spread.minimum == 1 && spread.median == 100 && spread.p90 == 180);
    ck_assert(spread.p99 == 198 && spread.maximum == 200);
    ck_assert(spread_of_range(1).p99 == 1);
}

TEST(backtest, scores_share_bins_only_past_the_limit)
{
    for (int count = DISTRIBUTION_BINS_MAX; count <= DISTRIBUTION_BINS_MAX + 1; count++) {
        struct spread spread = spread_of_range(count);
        int64_t total = 0;
        for (size_t i = 0; i < spread.bin_count; i++)
            total += spread.bins[i].count;
        ck_assert_int_eq(total, count);
        ck_assert_uint_eq(spread.bin_count, DISTRIBUTION_BINS_MAX);
    }
}

TEST(backtest, the_widest_range_of_scores_is_binned)
{
    struct distribution distribution = {0};
    for (int step = -50; step <= 50; step++)
        distribution_add(&distribution, DBL_MAX / 64 * step);
    ck_assert_uint_eq(distribution_spread(&distribution).bin_count, DISTRIBUTION_BINS_MAX);
    distribution_fini(&distribution);
}

TEST(backtest, a_subject_counts_once_at_its_highest_score)
{
    struct peaks peaks = {0};
    peaks_raise(&peaks, (struct subject){2, true}, 300);
    peaks_raise(&peaks, (struct subject){2, true}, 100);
    peaks_raise(&peaks, (struct subject){0, false}, 200);
    struct accuracy accuracy = peaks_at(&peaks, 200, 2);
    ck_assert(accuracy_precision(&accuracy) == 0.5 && accuracy_recall(&accuracy) == 0.5);
    accuracy = peaks_at(&peaks, NAN, 2);
    ck_assert(isnan(accuracy_precision(&accuracy)) && accuracy_f1(&accuracy) == 0);
    ARRAY_FINI(&peaks.list);
}

TEST(backtest, a_thinned_sweep_keeps_the_best_and_agrees_with_counting)
{
    enum {
        SUBJECTS = 1000,
        FIRST_FRAUD = 613
    };
    struct peaks peaks = {0};
    for (uint32_t i = 0; i < SUBJECTS; i++)
        peaks_raise(&peaks, (struct subject){i, i >= FIRST_FRAUD}, i);
    struct sweep sweep = peaks_sweep(&peaks, SUBJECTS - FIRST_FRAUD);
    ck_assert_uint_le(sweep.points.count, SWEEP_POINTS_MAX);
    bool has_best = false;
    ARRAY_EACH (point, &sweep.points) {
        struct accuracy counted = peaks_at(&peaks, point->threshold, SUBJECTS - FIRST_FRAUD);
        ck_assert_int_eq(point->true_positives, counted.true_positives);
        ck_assert_int_eq(point->false_positives, counted.false_positives);
        has_best |= point->threshold == FIRST_FRAUD;
    }
    ck_assert(has_best && sweep.best.threshold == FIRST_FRAUD);
    ARRAY_FINI(&sweep.points);
    ARRAY_FINI(&peaks.list);
}
