/* What a JSON body must look like, checked in the order and the words of Tazama's validator. */
#pragma once

#include "common/base/json.h"

/* Tables of these end with a zeroed row. */
struct shape {
    const char *name;
    enum json_kind kind;
    bool is_optional;
    bool may_be_blank;           /* a string */
    size_t bytes_max;            /* of a string; 0 for no limit */
    const char *const *choices;  /* ends with NULL; an array must have some, each at most once */
    const struct shape *members; /* of an object; others are ignored */
};

/* The error is "<path> <complaint>", where the path starts with `root`. */
MUST_USE bool shape_check(const struct shape *members, const struct json *object, const char *root,
                          struct error *error);
