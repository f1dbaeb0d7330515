/* The four stages, in the order in which a payment passes through them. */
#pragma once

#include "common/runtime/stage.h"

enum {
    STAGES = 4
};

extern const struct stage_type *const stages[STAGES];
