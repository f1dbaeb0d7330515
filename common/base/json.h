/*
 * Parsed JSON documents, for configuration; messages are read as events instead. Every accessor
 * takes NULL and the wrong type, so lookups chain. Values live as long as their root, which is
 * never changed and can be read from any thread.
 */
#pragma once

#include "common/base/json_writer.h"

struct json;

enum json_kind {
    JSON_IS_ABSENT, /* a missing member, or null */
    JSON_IS_OBJECT,
    JSON_IS_ARRAY,
    JSON_IS_TEXT,
    JSON_IS_NUMBER,
    JSON_IS_BOOL,
};

/* NULL, with line and column in `error`, unless `source` is one value with no repeated names. */
struct json *json_parse(struct text source, struct error *error);
void json_free(struct json *root);

enum json_kind json_kind(const struct json *value);
const struct json *json_member(const struct json *object, const char *name);
const struct json *json_item(const struct json *array, size_t index);
/* Items of an array; 0 for anything else. */
size_t json_count(const struct json *array);

/* Each member in turn, then NULL. Start with `*cursor` at NULL. */
const struct json *json_next_member(const struct json *object, void **cursor, struct text *name);

/* Empty unless the value is a string. A NUL follows it. */
struct text json_text(const struct json *value);
/* A number, or a string that spells one, as Tazama's documents have both. */
bool json_number(const struct json *value, double *number);
/* Appends a string, or a number with the value that was written, even if no double has it. */
void json_add_spelling(struct buffer *out, const struct json *value);
bool json_is_set(const struct json *value); /* true only for `true` */

/* The same content, whatever the order of members. */
bool json_same(const struct json *a, const struct json *b);
void json_put_value(struct json_writer *writer, const char *name, const struct json *value);
