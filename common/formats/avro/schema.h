/*
 * An Avro schema as a graph, with the defaults and logical types that avro-c drops. Any text is
 * safe to parse. Once made it never changes.
 */
#pragma once

#include "common/base/json.h"

enum {
    SCHEMA_BYTES_MAX = 1024 * 1024,
    SCHEMA_DEPTH_MAX = 32,     /* of a schema, and of a value: a record may contain itself */
    SCHEMA_MEMBERS_MAX = 1024, /* fields, branches or symbols of one type */
};

enum type_kind {
    TYPE_NULL,
    TYPE_BOOLEAN,
    TYPE_INT,
    TYPE_LONG,
    TYPE_FLOAT,
    TYPE_DOUBLE,
    TYPE_BYTES,
    TYPE_STRING,
    TYPE_RECORD,
    TYPE_ENUM,
    TYPE_FIXED,
    TYPE_ARRAY,
    TYPE_MAP,
    TYPE_UNION,
};

/* A record's field, an enum's symbol (no type) or a union's branch (no name). */
struct type_member {
    struct text name;
    const struct type *type;
    const struct json *fallback; /* a field's default; NULL if it has none */
};

struct type {
    enum type_kind kind;
    struct text name;    /* without its namespace */
    struct text logical; /* such as decimal */
    struct type_member *members;
    size_t member_count;
    const struct type *items; /* of an array or a map */
    int64_t size;             /* of a fixed */
    struct text fallback;     /* an enum's symbol for those that it lacks */
};

/* Copies the definition. NULL unless it is a schema within the limits. */
struct schema *schema_parse(struct text definition, struct error *error);
void schema_free(struct schema *schema);

/* These last as long as the schema. */
const struct type *schema_root(const struct schema *schema);
struct text schema_definition(const struct schema *schema);
uint64_t schema_fingerprint(const struct schema *schema);

const char *type_kind_name(enum type_kind kind);

/* The member's position, or `member_count`. It looks at `likely` first. */
size_t type_find(const struct type *type, struct text name, size_t likely);

/*
 * What a value that was written as `writer`, which is no union, is read as: `reader` or one of its
 * branches, whose position is then in `*branch`. NULL if Avro does not allow it.
 */
const struct type *type_resolve(const struct type *writer, const struct type *reader,
                                size_t *branch);
