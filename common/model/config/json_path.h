/*
 * A JSON value with the path that leads to it, so that a complaint can name its place. A path
 * borrows its parent, and nothing is formatted until there is something to say.
 */
#pragma once

#include "common/base/json.h"
#include "common/model/config/findings.h"

/* One document while it is being read. */
struct document_reading {
    struct text file;
    struct findings *findings; /* may be NULL */
    bool has_failed;
    struct error failure; /* the first, as "<path>: <message>" */
};

struct json_path {
    const struct json *value; /* NULL if there is nothing there */
    struct document_reading *reading;
    const struct json_path *parent;
    const char *name; /* NULL for an item of an array */
    size_t index;
};

struct json_path json_path_root(struct document_reading *reading, const struct json *document);
struct json_path json_path_member(const struct json_path *object, const char *name);
struct json_path json_path_item(const struct json_path *array, size_t index);
bool json_path_is_absent(const struct json_path *path);

/* A finding after which the document still has a meaning. */
void json_path_report(const struct json_path *path, enum severity severity, const char *format, ...)
    PRINTF_LIKE(3);
/* An error that fails the reading. Returns false. */
bool json_path_fail(const struct json_path *path, const char *format, ...) PRINTF_LIKE(2);

/* These fail the reading unless the value is as asked. */
bool json_path_expect(const struct json_path *path, enum json_kind kind);
/* The number of items in an array; 0 on failure. */
size_t json_path_list(const struct json_path *path, size_t count_max);
/* A string that is not empty; empty on failure. */
struct text json_path_name(const struct json_path *path, size_t bytes_max);
/* A number or a numeric string; `fallback` if it is absent, or on failure. */
double json_path_number(const struct json_path *path, double fallback);
