#include "rules/parameter.h"

#include "common/model/payment/exact.h"

#include <math.h>

const struct parameter parameter_range = {
    .name = "maxQueryRange",
    .kind = PARAMETER_WINDOW,
    .help = "how far back to look",
};

const struct parameter parameter_tolerance = {
    .name = "tolerance",
    .kind = PARAMETER_FRACTION,
    .help = "how far amounts may differ, 0.1 for 10%",
};

const char *parameter_expectation(const struct parameter *parameter)
{
    switch (parameter->kind) {
    case PARAMETER_WINDOW:
    case PARAMETER_DURATION:
        return "a whole number of milliseconds, 1 or more";
    case PARAMETER_COUNT:
        return "a whole number from 1 to 1000000000";
    case PARAMETER_FRACTION:
        return "a number from 0 to 10 with at most 9 decimal places";
    case PARAMETER_DISTANCE:
        return "a number of kilometres, 0 or more";
    case PARAMETER_CHOICE:
        return parameter->choices;
    case PARAMETER_OBJECT:
        return "an object";
    case PARAMETER_ARRAY:
        return "an array";
    }
    UNREACHABLE();
}

bool parameter_read_whole(const struct json *value, int64_t *whole)
{
    double number;
    if (!json_number(value, &number) || !(number >= 1) || number != floor(number))
        return false;
    /* No two times are further apart, so a longer duration means the same. */
    *whole = (int64_t)fmin(number, (double)PARAMETER_DURATION_MAX_MS);
    return true;
}

static bool read_billionths(const struct json *value, int64_t *billionths)
{
    double number;
    if (!json_number(value, &number) || !(number >= 0 && number <= PARAMETER_FRACTION_MAX))
        return false;
    *billionths = llround(number * (double)BILLION);
    return exact_ratio(*billionths, BILLION) == number;
}

int parameter_find_choice(const char *choices, struct text word)
{
    struct text rest = text_of(choices);
    for (int position = 0; rest.size > 0; position++) {
        if (text_equal(text_split(&rest, '|'), word))
            return position;
    }
    return -1;
}

static bool read_value(const struct parameter *parameter, const struct json *value,
                       struct setting *setting)
{
    switch (parameter->kind) {
    case PARAMETER_WINDOW:
    case PARAMETER_DURATION:
        return parameter_read_whole(value, &setting->whole);
    case PARAMETER_COUNT:
        return parameter_read_whole(value, &setting->whole) &&
               setting->whole <= PARAMETER_COUNT_MAX;
    case PARAMETER_FRACTION:
        return read_billionths(value, &setting->whole);
    case PARAMETER_DISTANCE:
        return json_number(value, &setting->real) && setting->real >= 0;
    case PARAMETER_CHOICE:
        setting->whole = parameter_find_choice(parameter->choices, json_text(value));
        return setting->whole >= 0;
    case PARAMETER_OBJECT:
        return json_kind(value) == JSON_IS_OBJECT;
    case PARAMETER_ARRAY:
        return json_kind(value) == JSON_IS_ARRAY;
    }
    UNREACHABLE();
}

struct setting parameter_read(const struct json_path *parameters, struct parameter_use use)
{
    const struct parameter *parameter = use.parameter;
    struct json_path path = json_path_member(parameters, parameter->name);
    struct setting setting = {0};
    if (!json_path_is_absent(&path)) {
        if (!read_value(parameter, path.value, &setting))
            json_path_fail(&path, "expected %s", parameter_expectation(parameter));
    } else if (!use.is_optional) {
        json_path_fail(&path, "missing parameter: %s", parameter->help);
    } else if (parameter->kind == PARAMETER_CHOICE) {
        struct text choices = text_of(parameter->choices);
        struct text first = text_split(&choices, '|');
        json_path_report(&path, SEVERITY_NOTE, "%s is not set, so it is %.*s rather than %.*s",
                         parameter->name, TEXT_ARG(first), TEXT_ARG(choices));
    } else {
        setting.whole = INT64_MAX;
    }
    return setting;
}
