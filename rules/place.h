/* Points on the earth, in degrees. */
#pragma once

#include "common/payment/message.h"

struct place {
    double latitude;
    double longitude;
};

/* False unless both coordinates are decimal numbers within range. */
bool place_of(const struct location *location, struct place *place);

/* Along the great circle. */
double place_distance_km(struct place a, struct place b);
