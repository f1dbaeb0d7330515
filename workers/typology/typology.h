/*
 * The typology stage: pairs the two sides' results, scores each typology as soon as its rules are
 * in, interdicts at once, and sends the completed set on.
 *
 * It commits the offset of its oldest open partial, and rebuilds by reading again. So a partial
 * whose other side lies before that offset, or that was simply sent twice, looks open for ever.
 * Such a ghost is dropped once the store has its evaluation. If one outlives the deadline even so,
 * it does no harm: an incomplete verdict interdicts only through TADP, which drops second copies.
 */
#pragma once

#include "common/runtime/stage.h"

extern const struct stage_type typology_stage;
