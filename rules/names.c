#include "rules/names.h"

#include "common/model/payment/message.h"

#include <ctype.h>

static int compare_names(const void *first, const void *second)
{
    const struct text *a = first;
    const struct text *b = second;
    if (a->size != b->size)
        return COMPARE(a->size, b->size);
    for (size_t i = 0; i < a->size; i++) {
        int difference = toupper((unsigned char)a->data[i]) - toupper((unsigned char)b->data[i]);
        if (difference != 0)
            return difference;
    }
    return 0;
}

/* Trimmed, as the texts of messages are. */
static struct text read_name(const struct json_path *name)
{
    return text_trim(json_path_name(name, MESSAGE_DESCRIPTION_BYTES_MAX));
}

struct names names_read(const struct json_path *list, struct arena *arena)
{
    size_t count = json_path_list(list, NAMES_MAX);
    struct text *names = ARENA_ARRAY(arena, struct text, count);
    for (size_t i = 0; i < count; i++) {
        struct json_path item = json_path_item(list, i);
        names[i] = read_name(&item);
        if (names[i].size == 0)
            return (struct names){0};
    }
    array_sort(names, count, sizeof *names, compare_names);
    return (struct names){names, count};
}

struct names names_read_one(const struct json_path *name, struct arena *arena)
{
    struct text *only = ARENA_NEW(arena, struct text);
    *only = read_name(name);
    return (struct names){only, 1};
}

bool names_include(struct names names, struct text name)
{
    return names.count > 0 && bsearch(&name, names.sorted, names.count, sizeof name, compare_names);
}
