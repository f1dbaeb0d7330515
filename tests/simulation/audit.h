/* Holds what a simulated fleet published to what a fault-free replay of each map decides. */
#pragma once

#include "tests/simulation/world.h"

/* Adds the number of evaluations that it checked to `*audited`. */
MUST_USE bool audit(const struct scenario *scenario, const struct memory_broker *broker,
                    int64_t *audited, struct error *error);
