/* How risky the place is that a payment came from. */
#include "rules/registry.h"

#define ZONES_PATH PARAMETERS_PATH ".riskZones"
#define BOXES_PATH PARAMETERS_PATH ".boxes"

enum risk {
    RISK_HIGH,
    RISK_MEDIUM,
    RISK_LOW,
};
enum {
    RISKS = RISK_LOW + 1
};

/* The area taken for a city, edges included. */
struct box {
    const char *city;
    double south;
    double north;
    double west; /* beyond `east` if the box crosses the 180th meridian */
    double east;
};

/* Arrays of names, or NULL. */
struct zone {
    const struct json *cities;
    const struct json *regions;
};

struct geography {
    struct zone zones[RISK_LOW];
    struct text outcomes[RISKS];
    const struct box *boxes;
    size_t box_count;
};

static const struct box default_boxes[] = {
    {"Jakarta", -6.4, -6.1, 106.7, 107.0},  {"Tangerang", -6.3, -6.1, 106.6, 106.8},
    {"Surabaya", -7.4, -7.2, 112.6, 112.8}, {"Bandung", -7.0, -6.8, 107.5, 107.7},
    {"Semarang", -7.1, -6.9, 110.3, 110.5}, {"Denpasar", -8.7, -8.6, 115.1, 115.3},
};

static const struct parameter parameter_zones = {
    .name = "riskZones",
    .kind = PARAMETER_STRUCTURE,
    .help = "the cities and regions of high and of medium risk",
};

static const struct parameter parameter_boxes = {
    .name = "boxes",
    .kind = PARAMETER_STRUCTURE,
    .help = "the coordinates that each city covers; six Indonesian cities by default",
};

static const struct json *read_names(struct setup *setup, const struct json *names,
                                     const char *path)
{
    if (json_kind(names) != JSON_IS_ARRAY && json_kind(names) != JSON_IS_ABSENT)
        setup_fault(setup, path, "must be an array of names");
    for (size_t i = 0; i < json_count(names); i++) {
        if (json_text(json_item(names, i)).size == 0)
            setup_fault(setup, setup_item_path(setup, path, i), "must be a name");
    }
    return names;
}

static struct zone read_zone(struct setup *setup, const struct json *zones, const char *name)
{
    const struct json *zone = json_member(zones, name);
    const char *path = setup_member_path(setup, ZONES_PATH, name);
    if (json_kind(zone) != JSON_IS_OBJECT)
        return (struct zone){read_names(setup, zone, path), zone};
    return (struct zone){
        read_names(setup, json_member(zone, "cities"), setup_member_path(setup, path, "cities")),
        read_names(setup, json_member(zone, "regions"), setup_member_path(setup, path, "regions")),
    };
}

static double read_edge(struct setup *setup, const struct json *box, const char *path,
                        const char *name, int limit)
{
    double degrees = 0;
    if (!json_number(json_member(box, name), &degrees) || degrees < -limit || degrees > limit)
        setup_fault(setup, setup_member_path(setup, path, name), "must be degrees from -%d to %d",
                    limit, limit);
    return degrees;
}

static struct box read_box(struct setup *setup, const struct json *value, const char *path)
{
    struct text city = json_text(json_member(value, "city"));
    if (city.size == 0)
        setup_fault(setup, setup_member_path(setup, path, "city"), "must be a name");
    struct box box = {.city = city.data};
    box.south = read_edge(setup, value, path, "south", 90);
    box.north = read_edge(setup, value, path, "north", 90);
    box.west = read_edge(setup, value, path, "west", 180);
    box.east = read_edge(setup, value, path, "east", 180);
    if (box.south > box.north)
        setup_fault(setup, path, "south must not be greater than north");
    return box;
}

static void read_boxes(struct setup *setup, struct geography *geography)
{
    const struct json *values = parameter_value(setup, &parameter_boxes);
    if (json_kind(values) == JSON_IS_ABSENT) {
        geography->boxes = default_boxes;
        geography->box_count = COUNT_OF(default_boxes);
        return;
    }
    if (json_kind(values) == JSON_IS_OBJECT)
        setup_fault(setup, BOXES_PATH, "must be an array");
    geography->box_count = json_count(values);
    struct box *boxes = ARENA_ARRAY(setup->arena, struct box, geography->box_count);
    for (size_t i = 0; i < geography->box_count; i++)
        boxes[i] = read_box(setup, json_item(values, i), setup_item_path(setup, BOXES_PATH, i));
    geography->boxes = boxes;
}

static const void *prepare(struct setup *setup)
{
    struct geography *geography = ARENA_NEW(setup->arena, struct geography);
    const struct json *zones = parameter_value(setup, &parameter_zones);
    if (json_kind(zones) == JSON_IS_ARRAY)
        setup_fault(setup, ZONES_PATH, "must be an object with the zones high and medium");
    geography->zones[RISK_HIGH] = read_zone(setup, zones, "high");
    geography->zones[RISK_MEDIUM] = read_zone(setup, zones, "medium");
    read_boxes(setup, geography);

    size_t bands = 0;
    for (size_t i = 0; i < setup->document->outcome_count && bands < RISKS; i++) {
        if (setup->document->outcomes[i].kind == OUTCOME_BAND)
            geography->outcomes[bands++] = setup->document->outcomes[i].ref;
    }
    if (bands < RISKS)
        setup_fault(setup, "config.bands", "needs three bands: for high, medium and low risk");
    return geography;
}

static struct text city_at(const struct geography *geography, struct place place)
{
    for (size_t i = 0; i < geography->box_count; i++) {
        const struct box *box = &geography->boxes[i];
        bool from_west = place.longitude >= box->west;
        bool to_east = place.longitude <= box->east;
        if (place.latitude >= box->south && place.latitude <= box->north &&
            (box->west <= box->east ? from_west && to_east : from_west || to_east))
            return text_of(box->city);
    }
    return (struct text){0};
}

static bool is_listed(const struct json *names, struct text name)
{
    for (size_t i = 0; name.size > 0 && i < json_count(names); i++) {
        if (text_equal_ignoring_case(json_text(json_item(names, i)), name))
            return true;
    }
    return false;
}

static struct measure place_risk(const struct trial *trial)
{
    const struct geography *geography = trial->binding->prepared;
    const struct location *location = &trial->transfer->location;
    struct text city = location->city;
    struct text region = location->region;
    struct place place;
    if (place_of(location, &place)) {
        city = city_at(geography, place);
        region = (struct text){0};
    } else if (city.size == 0 && region.size == 0) {
        return measure_exit(EXIT_NO_LOCATION);
    }

    size_t risk = RISK_HIGH;
    while (risk < RISK_LOW && !is_listed(geography->zones[risk].cities, city) &&
           !is_listed(geography->zones[risk].regions, region))
        risk++;
    struct text name = text_clip(text_or(city, region), MESSAGE_FIELD_BYTES_MAX);
    return (struct measure){
        .kind = MEASURE_OUTCOME,
        .value = (double)risk,
        .text = geography->outcomes[risk],
        .remark = name.size > 0 ? arena_copy(trial->arena, name) : name,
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
