/* Points on the earth, in degrees. */
#pragma once

#include "common/model/payment/message.h"

struct point {
    double latitude;
    double longitude;
};

/* False unless both coordinates are decimal numbers within range. */
bool point_of(const struct location *location, struct point *point);

/* Along the great circle. */
double point_distance_km(struct point a, struct point b);
