/* The messages that Doria does not read: what they are called, and which of them to skip. */
#pragma once

#include "common/base/arena.h"

enum {
    IGNORED_KINDS_MAX = 64
};

/* Either or both can be unknown. */
struct other_kind {
    struct text type; /* camt.056.001.08, or camt.056 */
    struct text root; /* FIToFIPmtCxlReq */
};

/* The camt.056.001.08 or camt.056 in a namespace or the like. A header's type does not count. */
struct text type_named_in(struct text text);
/* The type of a well-known root element that is not read; else empty. */
struct text other_kind_of_root(struct text root);
/* Why it is refused. */
struct text other_kind_reason(struct other_kind kind, struct arena *arena);

/* Each is a business area (camt), a type with or without its version, or a root element. */
struct ignored_kinds {
    struct text names[IGNORED_KINDS_MAX];
    size_t count;
};

/* How many messages have been skipped under each of those names. */
struct skipped_kinds {
    size_t counts[IGNORED_KINDS_MAX];
};

/* Adds names between commas, which it borrows. Refuses one that covers a message that is read. */
MUST_USE bool ignored_kinds_add(struct ignored_kinds *ignored, struct text names,
                                struct error *error);
/* Whether it is among them, and as which. */
bool ignored_kinds_find(const struct ignored_kinds *ignored, struct other_kind kind,
                        size_t *number);
