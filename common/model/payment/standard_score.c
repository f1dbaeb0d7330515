#include "common/model/payment/standard_score.h"

#include "common/base/array.h"

bool standard_score_of(const struct sample_sums *sample, amount_units value,
                       struct standard_score *score)
{
    struct wide scaled = wide_times(sample->squares, (uint64_t)sample->count);
    struct wide square = wide_square(sample->sum);
    struct wide spread = {scaled.low - square.low,
                          scaled.high - square.high - (scaled.low < square.low)};
    if (spread.low == 0 && spread.high == 0)
        return false;

    amount_units excess = value * sample->count - sample->sum;
    double count = (double)sample->count;
    double divisor = count * ((double)spread.high * 0x1p128 + (double)spread.low);
    *score = (struct standard_score){(double)excess * sqrt((count - 1) / divisor), sample->count,
                                     excess, spread};
    return true;
}

int standard_score_compare(const struct standard_score *score, const struct quantity *limit)
{
    const struct fraction *exact = &limit->exact;
    if (!quantity_is_close(score->rounded, limit->rounded) || exact->denominator == 0)
        return COMPARE(score->rounded, limit->rounded);
    /* Being close, they have one sign, and their squares decide. */
    const struct wide left[] = {wide_square(score->excess), wide_of(score->count - 1),
                                wide_square(exact->denominator)};
    const struct wide right[] = {wide_square(exact->numerator), wide_of(score->count),
                                 score->spread};
    return COMPARE(score->excess, 0) * exact_compare_products(left, right, COUNT_OF(left));
}
