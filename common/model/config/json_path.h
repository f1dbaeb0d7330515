/*
 * A JSON value that knows how it was reached, so that a complaint can name its path. A site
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

struct site {
    const struct json *value; /* NULL if there is nothing there */
    struct document_reading *reading;
    const struct site *parent;
    const char *name; /* NULL for an item of an array */
    size_t index;
};

struct site site_root(struct document_reading *reading, const struct json *document);
struct site site_member(const struct site *object, const char *name);
struct site site_item(const struct site *array, size_t index);
bool site_is_absent(const struct site *site);

/* A finding after which the document still has a meaning. */
void site_report(const struct site *site, enum severity severity, const char *format, ...)
    PRINTF_LIKE(3);
/* An error that fails the reading. Returns false. */
bool site_fail(const struct site *site, const char *format, ...) PRINTF_LIKE(2);

/* These fail the reading unless the value is as asked. */
bool site_expect(const struct site *site, enum json_kind kind);
/* The number of items in an array; 0 on failure. */
size_t site_list(const struct site *site, size_t count_max);
/* A string that is not empty; empty on failure. */
struct text site_name(const struct site *site, size_t bytes_max);
/* A number or a numeric string; `fallback` if it is absent, or on failure. */
double site_number(const struct site *site, double fallback);
