#include "offline/backtest/distribution.h"

#include "common/base/array.h"
#include "common/base/error.h"

void distribution_add(struct distribution *distribution, double score)
{
    score += 0.0; /* makes 0 of -0 */
    struct id key = {0};
    memcpy(&key.high, &score, sizeof score);
    key.low = hash_text((struct text){(const char *)&score, sizeof score}, 0);
    struct bin *bin = map_get(&distribution->counts, key);
    if (!bin) {
        bin = NEW(struct bin);
        bin->lowest = bin->highest = score;
        map_put(&distribution->counts, key, bin);
    }
    bin->count++;
    distribution->total++;
}

static int by_score(const void *a, const void *b)
{
    return COMPARE(((const struct bin *)a)->lowest, ((const struct bin *)b)->lowest);
}

static double percentile(const struct bin *sorted, int64_t total, int64_t percent)
{
    for (int64_t reached = sorted->count; reached * 100 < total * percent; reached += sorted->count)
        sorted++;
    return sorted->lowest;
}

/* In halves, since the difference of two finite scores can overflow. */
static size_t place_of(const struct spread *spread, double score)
{
    double share = (score / 2 - spread->minimum / 2) / (spread->maximum / 2 - spread->minimum / 2);
    return MIN((size_t)(share * DISTRIBUTION_BINS_MAX), DISTRIBUTION_BINS_MAX - 1);
}

struct spread distribution_spread(const struct distribution *distribution)
{
    size_t count = distribution->counts.count, cursor = 0;
    ASSERT(count > 0);
    struct bin *sorted = NEW_ARRAY(struct bin, count);
    for (size_t i = 0; i < count; i++)
        sorted[i] = *(const struct bin *)map_next(&distribution->counts, &cursor);
    array_sort(sorted, count, sizeof *sorted, by_score);

    struct spread spread = {
        .minimum = sorted[0].lowest,
        .median = percentile(sorted, distribution->total, 50),
        .p90 = percentile(sorted, distribution->total, 90),
        .p99 = percentile(sorted, distribution->total, 99),
        .maximum = sorted[count - 1].lowest,
    };
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || count <= DISTRIBUTION_BINS_MAX ||
            place_of(&spread, sorted[i].lowest) != place_of(&spread, sorted[i - 1].lowest)) {
            spread.bins[spread.bin_count++] = sorted[i];
        } else {
            spread.bins[spread.bin_count - 1].highest = sorted[i].highest;
            spread.bins[spread.bin_count - 1].count += sorted[i].count;
        }
    }
    free(sorted);
    return spread;
}

void distribution_fini(struct distribution *distribution)
{
    map_free_values(&distribution->counts);
    map_fini(&distribution->counts);
}
