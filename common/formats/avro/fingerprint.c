#include "common/formats/avro/fingerprint.h"

#include "common/base/memory.h"

#define CRC_EMPTY UINT64_C(0xC15D213AA4D7A795)

static void put_schema(struct json_writer *json, const char *member, const struct json *schema,
                       struct text space);

static bool is_complex(struct text word)
{
    return text_is(word, "record") || text_is(word, "enum") || text_is(word, "fixed") ||
           text_is(word, "array") || text_is(word, "map");
}

static bool is_primitive(struct text name)
{
    static const char *const primitives[] = {"null",  "boolean", "int",   "long",
                                             "float", "double",  "bytes", "string"};
    for (size_t i = 0; i < COUNT_OF(primitives); i++) {
        if (text_is(name, primitives[i]))
            return true;
    }
    return false;
}

static const char *last_dot(struct text name)
{
    return name.size > 0 ? memrchr(name.data, '.', name.size) : NULL;
}

static void put_full_name(struct json_writer *json, const char *member, struct text name,
                          struct text space)
{
    struct buffer full = {0};
    if (space.size > 0 && !last_dot(name) && !is_primitive(name))
        buffer_format(&full, "%.*s.", TEXT_ARG(space));
    buffer_add(&full, name);
    json_put_text(json, member, buffer_text(&full));
    buffer_fini(&full);
}

static void put_fields(struct json_writer *json, const struct json *fields, struct text space)
{
    json_open_array(json, "fields");
    for (size_t i = 0; i < json_count(fields); i++) {
        json_open_object(json, NULL);
        json_put_text(json, "name", json_text(json_member(json_item(fields, i), "name")));
        put_schema(json, "type", json_member(json_item(fields, i), "type"), space);
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_complex(struct json_writer *json, const char *member, const struct json *schema,
                        struct text space)
{
    struct text type = json_text(json_member(schema, "type"));
    struct text name = json_text(json_member(schema, "name"));
    if (last_dot(name))
        space = (struct text){name.data, (size_t)(last_dot(name) - name.data)};
    else if (json_member(schema, "namespace"))
        space = json_text(json_member(schema, "namespace"));

    json_open_object(json, member);
    if (!text_is(type, "array") && !text_is(type, "map"))
        put_full_name(json, "name", name, space);
    json_put_text(json, "type", type);
    if (text_is(type, "array"))
        put_schema(json, "items", json_member(schema, "items"), space);
    else if (text_is(type, "map"))
        put_schema(json, "values", json_member(schema, "values"), space);
    else if (text_is(type, "enum"))
        json_put_value(json, "symbols", json_member(schema, "symbols"));
    else if (text_is(type, "fixed"))
        json_put_value(json, "size", json_member(schema, "size"));
    else
        put_fields(json, json_member(schema, "fields"), space);
    json_close_object(json);
}

static void put_schema(struct json_writer *json, const char *member, const struct json *schema,
                       struct text space)
{
    struct text type = json_text(json_member(schema, "type"));
    if (json_kind(schema) == JSON_IS_ARRAY) {
        json_open_array(json, member);
        for (size_t i = 0; i < json_count(schema); i++)
            put_schema(json, NULL, json_item(schema, i), space);
        json_close_array(json);
    } else if (is_complex(type)) {
        put_complex(json, member, schema, space);
    } else {
        put_full_name(json, member, text_or(type, json_text(schema)), space);
    }
}

static uint64_t crc_of(struct text text)
{
    uint64_t crc = CRC_EMPTY;
    for (size_t i = 0; i < text.size; i++) {
        crc ^= (unsigned char)text.data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? CRC_EMPTY : 0);
    }
    return crc;
}

uint64_t fingerprint_of(const struct json *schema)
{
    struct buffer canonical = {0};
    put_schema(&(struct json_writer){.out = &canonical}, NULL, schema, (struct text){0});
    uint64_t fingerprint = crc_of(buffer_text(&canonical));
    buffer_fini(&canonical);
    return fingerprint;
}
