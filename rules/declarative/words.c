#include "rules/declarative/words.h"

#include "rules/history/history.h"
#include "rules/parameter.h"

#include <ctype.h>

enum {
    QUOTED_BYTES_MAX = 64
};

bool words_expect_members(const struct json_path *object, const char *names)
{
    if (!json_path_expect(object, JSON_IS_OBJECT))
        return false;
    void *cursor = NULL;
    for (struct text name; json_next_member(object->value, &cursor, &name);) {
        if (parameter_find_choice(names, name) < 0)
            return json_path_fail(object, "unknown member \"%.*s\"; expected %s",
                                  TEXT_ARG(text_clip(name, QUOTED_BYTES_MAX)), names);
    }
    return true;
}

int words_choice(const struct json_path *path, const char *choices)
{
    int position = parameter_find_choice(choices, json_text(path->value));
    if (position < 0)
        json_path_fail(path, "%sexpected %s", json_path_is_absent(path) ? "is missing; " : "",
                       choices);
    return MAX(position, 0);
}

bool words_switch(const struct json_path *object, const char *name, bool fallback)
{
    struct json_path path = json_path_member(object, name);
    if (json_path_is_absent(&path) || !json_path_expect(&path, JSON_IS_BOOL))
        return fallback;
    return json_is_set(path.value);
}

amount_units words_decimal(const struct json_path *path)
{
    struct buffer spelling = {0};
    json_add_spelling(&spelling, path->value);
    struct amount amount;
    struct error error;
    bool is_read = amount_parse(buffer_text(&spelling), &amount, &error);

    /* Some programs write 0.1 as 0.10000000000000001. */
    double number;
    if (!is_read && json_kind(path->value) == JSON_IS_NUMBER && json_number(path->value, &number)) {
        spelling.size = 0;
        buffer_add_number(&spelling, number);
        is_read = amount_parse(buffer_text(&spelling), &amount, &error);
    }
    buffer_fini(&spelling);
    if (!is_read)
        json_path_fail(path, "expected a number of at most %d digits, %d of them after the point",
                       AMOUNT_DIGITS_MAX, AMOUNT_SCALE_MAX);
    return is_read ? amount_to_units(amount) : 0;
}

int64_t words_window_ms(const struct json_path *path)
{
    struct text text = json_text(path->value);
    if (text_is(text, "all"))
        return HISTORY_ALL_TIME;
    int64_t window_ms = 0;
    bool has_unit = text.size > 0 && isalpha((unsigned char)text.data[text.size - 1]);
    bool is_read = has_unit ? duration_parse(text, &window_ms) && window_ms > 0
                            : parameter_read_whole(path->value, &window_ms);
    if (!is_read)
        json_path_fail(path, "expected a duration such as \"24h\", milliseconds, or \"all\"");
    return MIN(window_ms, PARAMETER_DURATION_MAX_MS);
}
