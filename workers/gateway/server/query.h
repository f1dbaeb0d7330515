/*
 * A request's query string, decoded, and its parameters read by type. The first thing wrong is
 * kept, in the words of Tazama's validator, so a caller reads them all and then checks once.
 */
#pragma once

#include "common/base/arena.h"

enum {
    QUERY_PARAMETERS_MAX = 512,
    QUERY_VALUE_BYTES_MAX = 1024,
};

struct query_parameter {
    struct text name; /* both UTF-8 without NUL */
    struct text value;
};

struct query {
    struct query_parameter *parameters;
    size_t count;
    bool has_failed;
    struct error failure;
};

struct range {
    int64_t min;
    int64_t max;
};

/* One segment of a path. False unless it decodes to UTF-8 without NUL. */
MUST_USE bool segment_decode(struct text encoded, struct text *decoded, struct arena *arena);

void query_parse(struct query *query, struct text encoded, struct arena *arena);
/* Notes "querystring/<name> <complaint>", unless something is noted already. */
void query_fail(struct query *query, const char *name, const char *format, ...) PRINTF_LIKE(3);

/* Trimmed, as the fields of messages are. Empty if it is absent. */
struct text query_text(struct query *query, const char *name);
/* Fails if it is absent or empty. */
struct text query_required(struct query *query, const char *name);
/* Fails only if it is absent. */
struct text query_given(struct query *query, const char *name);

/* These return `fallback` if the parameter is absent, empty or wrong. */
int64_t query_integer(struct query *query, const char *name, struct range range, int64_t fallback);
int64_t query_duration_ms(struct query *query, const char *name, struct range range,
                          int64_t fallback);
int64_t query_time_ms(struct query *query, const char *name, int64_t fallback);
/* The position among `choices`, which end with NULL. */
int query_choice(struct query *query, const char *name, const char *const *choices, int fallback);
