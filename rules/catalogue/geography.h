/* The areas that rule 903 takes for cities where its document gives none. */
#pragma once

#include <stddef.h>

/* The area taken for a city, edges included. */
struct box {
    const char *city;
    double south;
    double north;
    double west; /* beyond `east` if the box crosses the 180th meridian */
    double east;
};

extern const struct box geography_default_boxes[];
extern const size_t geography_default_box_count;
