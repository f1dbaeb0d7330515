#include "common/read/json_events.h"

#include "common/read/decoding.h"

#include <yajl/yajl_parse.h>

enum {
    ESCAPE_BYTES = sizeof "\\uD800" - 1
};

struct container {
    struct text name; /* of the member that is being read, or that the array belongs to */
    bool is_array;
    bool has_items;
};

struct events {
    struct collector *collector;
    struct arena *arena;
    yajl_handle parser;
    struct text document;
    bool is_utf8;
    size_t lone_surrogate; /* where the next one is: yajl would turn it into other characters */
    size_t depth;
    struct container containers[MESSAGE_DEPTH_MAX + 1];
};

static bool starts_with_surrogate(struct text text, const char *second_digits)
{
    return text.size >= ESCAPE_BYTES && text_starts_with(text, TEXT("\\u")) &&
           (text.data[2] == 'd' || text.data[2] == 'D') && text.data[3] &&
           strchr(second_digits, text.data[3]);
}

static size_t find_lone_surrogate(struct text document, size_t at)
{
    while (at < document.size) {
        const char *escape = memchr(document.data + at, '\\', document.size - at);
        if (!escape)
            break;
        at = (size_t)(escape - document.data);
        if (starts_with_surrogate(text_from(document, at), "89abAB") &&
            !starts_with_surrogate(text_from(document, at + ESCAPE_BYTES), "cdefCDEF"))
            return at;
        at += 2;
    }
    return SIZE_MAX;
}

static bool is_borrowed(const struct events *events, struct text string)
{
    return (uintptr_t)string.data - (uintptr_t)events->document.data < events->document.size;
}

static bool is_text(struct events *events, struct text string)
{
    if (is_borrowed(events, string))
        return events->is_utf8 || text_is_utf8(string);
    size_t end = yajl_get_bytes_consumed(events->parser);
    if (events->lone_surrogate >= end)
        return text_is_utf8(string);
    events->lone_surrogate = find_lone_surrogate(events->document, end);
    return false;
}

static bool open_element(struct events *events)
{
    struct container *container = &events->containers[events->depth];
    bool is_listed = container->is_array && container->has_items;
    container->has_items = true;
    return collector_open(events->collector, container->name, is_listed);
}

static int on_scalar(struct events *events, struct text text, bool is_valid)
{
    if (!open_element(events))
        return false;
    if (is_valid)
        collector_text(events->collector, text);
    else
        collector_reject(events->collector, REFUSAL_INVALID, "is not UTF-8 text without NUL");
    collector_close(events->collector);
    return true;
}

static int on_null(void *context)
{
    return on_scalar(context, (struct text){0}, true);
}

static int on_boolean(void *context, int value)
{
    return on_scalar(context, value ? TEXT("true") : TEXT("false"), true);
}

static int on_number(void *context, const char *digits, size_t size)
{
    return on_scalar(context, (struct text){digits, size}, true);
}

static int on_string(void *context, const unsigned char *bytes, size_t size)
{
    struct text string = {(const char *)bytes, size};
    return on_scalar(context, string, is_text(context, string));
}

static int on_name(void *context, const unsigned char *bytes, size_t size)
{
    struct events *events = context;
    struct text name = {(const char *)bytes, size};
    if (!is_text(events, name))
        return collector_refuse(events->collector, REFUSAL_MALFORMED,
                                "a member's name is not UTF-8 text without NUL");
    events->containers[events->depth].name =
        is_borrowed(events, name) ? name : arena_copy(events->arena, name);
    return true;
}

static bool enter(struct events *events, struct container container)
{
    if (events->depth == MESSAGE_DEPTH_MAX)
        return collector_refuse(events->collector, REFUSAL_TOO_LARGE,
                                "nested more than %d levels deep", MESSAGE_DEPTH_MAX);
    events->containers[++events->depth] = container;
    return true;
}

static int on_object(void *context)
{
    return open_element(context) && enter(context, (struct container){0});
}

static int on_object_end(void *context)
{
    struct events *events = context;
    events->depth--;
    collector_close(events->collector);
    return true;
}

static int on_array(void *context)
{
    struct events *events = context;
    return enter(events, (struct container){.name = events->containers[events->depth].name,
                                            .is_array = true});
}

static int on_array_end(void *context)
{
    struct events *events = context;
    events->depth--;
    return true;
}

static void refuse_syntax(const struct events *events, size_t offset)
{
    unsigned char *message = yajl_get_error(events->parser, false, NULL, 0);
    struct text cause = text_of((const char *)message);
    text_split(&cause, ':');
    cause = text_trim(cause);
    collector_refuse(events->collector, REFUSAL_MALFORMED, "not JSON at byte %zu: %.*s", offset,
                     TEXT_ARG(cause));
    yajl_free_error(events->parser, message);
}

void json_events_feed(struct collector *collector, struct text document, struct arena *arena)
{
    static const yajl_callbacks callbacks = {
        .yajl_null = on_null,
        .yajl_boolean = on_boolean,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_object,
        .yajl_map_key = on_name,
        .yajl_end_map = on_object_end,
        .yajl_start_array = on_array,
        .yajl_end_array = on_array_end,
    };
    struct events events = {.collector = collector,
                            .arena = arena,
                            .document = document,
                            .is_utf8 = decoding_is_utf8(document),
                            .lone_surrogate = find_lone_surrogate(document, 0)};
    events.parser = yajl_alloc(&callbacks, NULL, &events);
    ASSERT(events.parser);
    yajl_config(events.parser, yajl_dont_validate_strings, 1);
    if (yajl_parse(events.parser, (const unsigned char *)document.data, document.size))
        refuse_syntax(&events, yajl_get_bytes_consumed(events.parser));
    else if (yajl_complete_parse(events.parser))
        refuse_syntax(&events, document.size);
    yajl_free(events.parser);
}
