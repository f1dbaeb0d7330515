#include "common/model/payment/point.h"

#include <math.h>
#include <stdlib.h>

#define EARTH_RADIUS_KM 6371.0
#define RADIANS_PER_DEGREE (M_PI / 180)

static bool read_degrees(struct text text, double limit, double *degrees)
{
    char string[MESSAGE_FIELD_BYTES_MAX + 1];
    if (text.size == 0 || text.size >= sizeof string)
        return false;
    memcpy(string, text.data, text.size);
    string[text.size] = '\0';
    if (strspn(string, "0123456789+-.eE") != text.size)
        return false;
    char *end;
    *degrees = strtod(string, &end);
    return *end == '\0' && fabs(*degrees) <= limit;
}

bool point_of(const struct location *location, struct point *point)
{
    return read_degrees(location->latitude, 90, &point->latitude) &&
           read_degrees(location->longitude, 180, &point->longitude);
}

static double haversine(double degrees)
{
    double sine = sin(degrees * RADIANS_PER_DEGREE / 2);
    return sine * sine;
}

double point_distance_km(struct point a, struct point b)
{
    double narrowing = cos(a.latitude * RADIANS_PER_DEGREE) * cos(b.latitude * RADIANS_PER_DEGREE);
    double h =
        haversine(b.latitude - a.latitude) + narrowing * haversine(b.longitude - a.longitude);
    return 2 * EARTH_RADIUS_KM * asin(sqrt(fmin(h, 1)));
}
