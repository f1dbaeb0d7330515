#include "common/formats/avro/schema.h"

#include "common/base/arena.h"
#include "common/base/map.h"
#include "common/base/memory.h"
#include "common/formats/avro/fingerprint.h"

enum {
    NAME_BYTES_MAX = 256
};

struct schema {
    struct text definition;
    struct json *json;
    const struct type *root;
    uint64_t fingerprint;
    struct map named; /* by namespace and name */
    struct arena arena;
};

/* Where in a definition the parser is. */
struct scope {
    struct text space;
    int depth;
};

static const struct type *parse(struct schema *schema, const struct json *json, struct scope scope,
                                struct error *error);

const char *type_kind_name(enum type_kind kind)
{
    static const char *const names[] = {"null",   "boolean", "int",    "long",   "float",
                                        "double", "bytes",   "string", "record", "enum",
                                        "fixed",  "array",   "map",    "union"};
    return names[kind];
}

/* TYPE_UNION, which no definition spells, for any other word. */
static enum type_kind kind_of(struct text word)
{
    enum type_kind kind = TYPE_NULL;
    while (kind < TYPE_UNION && !text_is(word, type_kind_name(kind)))
        kind++;
    return kind;
}

/* Takes the namespace off a name that has one. */
static struct id qualify(struct text *name, struct text *space)
{
    const char *dot = name->size > 0 ? memrchr(name->data, '.', name->size) : NULL;
    if (dot) {
        *space = (struct text){name->data, (size_t)(dot - name->data)};
        *name = text_from(*name, space->size + 1);
    }
    return ID_OF(*space, *name);
}

static bool define(struct schema *schema, struct type *type, const struct json *json,
                   struct text *space, struct error *error)
{
    type->name = json_text(json_member(json, "name"));
    if (json_member(json, "namespace"))
        *space = json_text(json_member(json, "namespace"));
    struct id id = qualify(&type->name, space);
    if (type->name.size == 0 || space->size + type->name.size > NAME_BYTES_MAX)
        return FAIL(error, "a type's name is not 1 to %d bytes", NAME_BYTES_MAX);
    if (map_get(&schema->named, id))
        return FAIL(error, "%.*s is defined twice", TEXT_ARG(type->name));
    map_put(&schema->named, id, type);
    return true;
}

/* Unlike json_member(), it tells a null from nothing. */
static const struct json *default_of(const struct json *field)
{
    void *cursor = NULL;
    struct text name;
    const struct json *value;
    do
        value = json_next_member(field, &cursor, &name);
    while (value && !text_is(name, "default"));
    return value;
}

static bool parse_member(struct schema *schema, struct type *type, const struct json *json,
                         struct scope scope, struct error *error)
{
    struct type_member *member = &type->members[type->member_count];
    if (type->kind == TYPE_UNION) {
        member->type = parse(schema, json, scope, error);
        return member->type &&
               (member->type->kind != TYPE_UNION || FAIL(error, "a union holds a union"));
    }
    member->name = json_text(type->kind == TYPE_ENUM ? json : json_member(json, "name"));
    if (member->name.size == 0 || type_find(type, member->name, 0) < type->member_count)
        return FAIL(error, "a name in %.*s is missing or repeated", TEXT_ARG(type->name));
    if (type->kind == TYPE_ENUM)
        return true;
    member->fallback = default_of(json);
    member->type = parse(schema, json_member(json, "type"), scope, error);
    return member->type || FAIL_IN(error, "%.*s", TEXT_ARG(member->name));
}

static bool parse_members(struct schema *schema, struct type *type, const struct json *list,
                          struct scope scope, struct error *error)
{
    if (json_kind(list) != JSON_IS_ARRAY || json_count(list) > SCHEMA_MEMBERS_MAX)
        return FAIL(error, "%s %.*s needs a list of at most %d members", type_kind_name(type->kind),
                    TEXT_ARG(type->name), SCHEMA_MEMBERS_MAX);
    type->members = ARENA_ARRAY(&schema->arena, struct type_member, json_count(list));
    for (; type->member_count < json_count(list); type->member_count++) {
        if (!parse_member(schema, type, json_item(list, type->member_count), scope, error))
            return false;
    }
    return true;
}

static bool parse_named(struct schema *schema, struct type *type, const struct json *json,
                        struct scope scope, struct error *error)
{
    if (!define(schema, type, json, &scope.space, error))
        return false;
    if (type->kind != TYPE_FIXED) {
        type->fallback = json_text(json_member(json, "default"));
        return parse_members(schema, type,
                             json_member(json, type->kind == TYPE_ENUM ? "symbols" : "fields"),
                             scope, error);
    }
    double size;
    if (!json_number(json_member(json, "size"), &size) || size < 0 || size > INT32_MAX)
        return FAIL(error, "fixed %.*s has no valid size", TEXT_ARG(type->name));
    type->size = (int64_t)size;
    return true;
}

static const struct type *find_named(const struct schema *schema, struct text name,
                                     struct text space, struct error *error)
{
    const struct type *type = map_get(&schema->named, qualify(&name, &space));
    if (!type)
        error_set(error, "type \"%.*s\" is not defined", TEXT_ARG(name));
    return type;
}

static const struct type *parse(struct schema *schema, const struct json *json, struct scope scope,
                                struct error *error)
{
    if (++scope.depth > SCHEMA_DEPTH_MAX) {
        error_set(error, "more than %d levels deep", SCHEMA_DEPTH_MAX);
        return NULL;
    }
    struct text word = text_or(json_text(json), json_text(json_member(json, "type")));
    enum type_kind kind = kind_of(word);
    if (kind == TYPE_UNION && json_kind(json) != JSON_IS_ARRAY)
        return find_named(schema, word, scope.space, error);

    struct type *type = ARENA_NEW(&schema->arena, struct type);
    type->kind = kind;
    type->logical = json_text(json_member(json, "logicalType"));
    if (kind == TYPE_UNION)
        return parse_members(schema, type, json, scope, error) ? type : NULL;
    if (kind == TYPE_ARRAY || kind == TYPE_MAP) {
        type->items =
            parse(schema, json_member(json, kind == TYPE_MAP ? "values" : "items"), scope, error);
        return type->items ? type : NULL;
    }
    return kind < TYPE_RECORD || parse_named(schema, type, json, scope, error) ? type : NULL;
}

struct schema *schema_parse(struct text definition, struct error *error)
{
    if (definition.size > SCHEMA_BYTES_MAX) {
        error_set(error, "the Avro schema is larger than %d bytes", SCHEMA_BYTES_MAX);
        return NULL;
    }
    struct schema *schema = NEW(struct schema);
    schema->definition = arena_copy(&schema->arena, definition);
    schema->json = json_parse(definition, error);
    schema->root = schema->json ? parse(schema, schema->json, (struct scope){0}, error) : NULL;
    map_fini(&schema->named);
    if (schema->root) {
        schema->fingerprint = fingerprint_of(schema->json);
        return schema;
    }
    error_prefix(error, "the Avro schema");
    schema_free(schema);
    return NULL;
}

void schema_free(struct schema *schema)
{
    if (!schema)
        return;
    json_free(schema->json);
    arena_fini(&schema->arena);
    free(schema);
}

const struct type *schema_root(const struct schema *schema)
{
    return schema->root;
}

struct text schema_definition(const struct schema *schema)
{
    return schema->definition;
}

uint64_t schema_fingerprint(const struct schema *schema)
{
    return schema->fingerprint;
}

size_t type_find(const struct type *type, struct text name, size_t likely)
{
    if (likely < type->member_count && text_equal(type->members[likely].name, name))
        return likely;
    size_t index = 0;
    while (index < type->member_count && !text_equal(type->members[index].name, name))
        index++;
    return index;
}

static bool is_promoted(const struct type *writer, enum type_kind to)
{
    enum type_kind from = writer->kind;
    /* A decimal's bytes can happen to spell digits, and would be read as another number. */
    if (from == TYPE_BYTES)
        return to == TYPE_STRING && writer->logical.size == 0;
    return (from == TYPE_STRING && to == TYPE_BYTES) ||
           (from >= TYPE_INT && from < to && to <= TYPE_DOUBLE);
}

static bool is_same_kind(const struct type *writer, const struct type *reader)
{
    return writer->kind == reader->kind && writer->size == reader->size;
}

/* Names matter only between a union's branches: tools make up their own for the rest. */
const struct type *type_resolve(const struct type *writer, const struct type *reader,
                                size_t *branch)
{
    if (reader->kind != TYPE_UNION)
        return is_same_kind(writer, reader) || is_promoted(writer, reader->kind) ? reader : NULL;
    for (*branch = 0; *branch < reader->member_count; ++*branch) {
        const struct type *type = reader->members[*branch].type;
        if (is_same_kind(writer, type) && text_equal(writer->name, type->name))
            return type;
    }
    for (*branch = 0; *branch < reader->member_count; ++*branch) {
        if (is_promoted(writer, reader->members[*branch].type->kind))
            return reader->members[*branch].type;
    }
    return NULL;
}
