/*
 * A JSON value that knows how it was reached, so that a complaint can name its path. A place
 * borrows its parent, and nothing is formatted until there is something to say.
 */
#pragma once

#include "common/base/json.h"
#include "common/config/findings.h"

/* One document while it is being read. */
struct document_reading {
    struct text file;
    struct findings *findings; /* may be NULL */
    bool has_failed;
    struct error failure; /* the first, as "<path>: <message>" */
};

struct place {
    const struct json *value; /* NULL if there is nothing there */
    struct document_reading *reading;
    const struct place *parent;
    const char *name; /* NULL for an item of an array */
    size_t index;
};

struct place place_root(struct document_reading *reading, const struct json *document);
struct place place_member(const struct place *object, const char *name);
struct place place_item(const struct place *array, size_t index);
bool place_is_absent(const struct place *place);

/* A finding after which the document still has a meaning. */
void place_report(const struct place *place, enum severity severity, const char *format, ...)
    PRINTF_LIKE(3);
/* An error that fails the reading. Returns false. */
bool place_fail(const struct place *place, const char *format, ...) PRINTF_LIKE(2);

/* These fail the reading unless the value is as asked. */
bool place_expect(const struct place *place, enum json_kind kind);
/* The number of items in an array; 0 on failure. */
size_t place_list(const struct place *place, size_t count_max);
/* A string that is not empty; empty on failure. */
struct text place_name(const struct place *place, size_t bytes_max);
/* A number or a numeric string; `fallback` if it is absent, or on failure. */
double place_number(const struct place *place, double fallback);
