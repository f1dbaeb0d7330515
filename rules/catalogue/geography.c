/* How risky the place is that a payment came from. */
#include "rules/catalogue/geography.h"

#include "rules/catalogue/catalogue.h"
#include "rules/names.h"

#include <math.h>

enum {
    BOXES_MAX = 1000
};

enum risk {
    RISK_HIGH,
    RISK_MEDIUM,
    RISK_LOW,
};
enum {
    RISKS = RISK_LOW + 1
};

struct zone {
    struct names cities;
    struct names regions;
};

struct geography {
    struct zone zones[RISK_LOW];
    struct text outcomes[RISKS];
    const struct box *boxes;
    size_t box_count;
};

const struct box geography_default_boxes[] = {
    {"Jakarta", -6.4, -6.1, 106.7, 107.0},  {"Tangerang", -6.3, -6.1, 106.6, 106.8},
    {"Surabaya", -7.4, -7.2, 112.6, 112.8}, {"Bandung", -7.0, -6.8, 107.5, 107.7},
    {"Semarang", -7.1, -6.9, 110.3, 110.5}, {"Denpasar", -8.7, -8.6, 115.1, 115.3},
};
const size_t geography_default_box_count = COUNT_OF(geography_default_boxes);

static const struct parameter parameter_zones = {
    .name = "riskZones",
    .kind = PARAMETER_OBJECT,
    .help = "the cities and regions of high and of medium risk",
};

static const struct parameter parameter_boxes = {
    .name = "boxes",
    .kind = PARAMETER_ARRAY,
    .help = "the coordinates that each city covers; six Indonesian cities by default",
};

static struct names read_names(const struct json_path *list, struct arena *arena)
{
    return json_path_is_absent(list) ? (struct names){0} : names_read(list, arena);
}

/* A plain list serves for both cities and regions. */
static struct zone read_zone(const struct json_path *zones, const char *name, struct arena *arena)
{
    struct json_path zone = json_path_member(zones, name);
    if (json_kind(zone.value) != JSON_IS_OBJECT) {
        struct names names = read_names(&zone, arena);
        return (struct zone){names, names};
    }
    struct json_path cities = json_path_member(&zone, "cities");
    struct json_path regions = json_path_member(&zone, "regions");
    return (struct zone){read_names(&cities, arena), read_names(&regions, arena)};
}

static double read_edge(const struct json_path *box, const char *name, int limit)
{
    struct json_path edge = json_path_member(box, name);
    double degrees = 0;
    if (!json_number(edge.value, &degrees) || fabs(degrees) > limit)
        json_path_fail(&edge, "expected degrees from -%d to %d", limit, limit);
    return degrees;
}

static struct box read_box(const struct json_path *path)
{
    struct json_path city = json_path_member(path, "city");
    struct box box = {.city = json_path_name(&city, MESSAGE_FIELD_BYTES_MAX).data};
    box.south = read_edge(path, "south", 90);
    box.north = read_edge(path, "north", 90);
    box.west = read_edge(path, "west", 180);
    box.east = read_edge(path, "east", 180);
    if (box.south > box.north)
        json_path_fail(path, "south is greater than north");
    return box;
}

static void read_boxes(struct geography *geography, const struct json_path *list,
                       struct arena *arena)
{
    if (json_kind(list->value) != JSON_IS_ARRAY) {
        geography->boxes = geography_default_boxes;
        geography->box_count = geography_default_box_count;
        return;
    }
    geography->box_count = json_path_list(list, BOXES_MAX);
    struct box *boxes = ARENA_ARRAY(arena, struct box, geography->box_count);
    for (size_t i = 0; i < geography->box_count; i++) {
        struct json_path item = json_path_item(list, i);
        boxes[i] = read_box(&item);
    }
    geography->boxes = boxes;
}

static const void *prepare(const struct plan_rule *document, const struct json_path *config,
                           struct arena *arena)
{
    struct json_path parameters = json_path_member(config, "parameters");
    struct json_path zones = json_path_member(&parameters, parameter_zones.name);
    struct json_path boxes = json_path_member(&parameters, parameter_boxes.name);
    struct geography *geography = ARENA_NEW(arena, struct geography);
    geography->zones[RISK_HIGH] = read_zone(&zones, "high", arena);
    geography->zones[RISK_MEDIUM] = read_zone(&zones, "medium", arena);
    read_boxes(geography, &boxes, arena);

    size_t band_count = 0;
    for (size_t i = 0; i < document->outcome_count && band_count < RISKS; i++) {
        if (document->outcomes[i].kind == OUTCOME_BAND)
            geography->outcomes[band_count++] = document->outcomes[i].ref;
    }
    struct json_path bands = json_path_member(config, "bands");
    if (band_count < RISKS)
        json_path_fail(&bands, "expected three bands: for high, medium and low risk");
    return geography;
}

static struct text city_at(const struct geography *geography, struct point point)
{
    for (size_t i = 0; i < geography->box_count; i++) {
        const struct box *box = &geography->boxes[i];
        bool from_west = point.longitude >= box->west;
        bool to_east = point.longitude <= box->east;
        if (point.latitude >= box->south && point.latitude <= box->north &&
            (box->west <= box->east ? from_west && to_east : from_west || to_east))
            return text_of(box->city);
    }
    return (struct text){0};
}

static struct measure place_risk(const struct rule_context *context)
{
    const struct geography *geography = context->bound->prepared;
    const struct location *location = &context->transfer->location;
    struct text city = location->city;
    struct text region = location->region;
    struct point point;
    if (point_of(location, &point)) {
        city = city_at(geography, point);
        region = (struct text){0};
    } else if (city.size == 0 && region.size == 0) {
        return measure_exit(EXIT_NO_LOCATION);
    }

    size_t risk = RISK_HIGH;
    while (risk < RISK_LOW && !names_include(geography->zones[risk].cities, city) &&
           !names_include(geography->zones[risk].regions, region))
        risk++;
    return (struct measure){
        .kind = MEASURE_OUTCOME,
        .value = quantity_of_double((double)risk),
        .text = geography->outcomes[risk],
        .remark = text_or(city, region),
    };
}

const struct rule rule_903 = {
    .name = "903",
    .title = "Risk of the place that the payment came from",
    .side = SIDE_DEBTOR,
    .exits = EXIT_NO_LOCATION,
    .parameters = {{.parameter = &parameter_zones},
                   {.parameter = &parameter_boxes, .is_optional = true}},
    .prepare = prepare,
    .measure = place_risk,
};
