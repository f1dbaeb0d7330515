/*
 * Where each field stands in a message, in JSON, XML and the flat record alike: the outline of the
 * messages and the paths in fields.h, compiled into a tree of names. The tree never changes, and
 * can be read from any thread.
 */
#pragma once

#include "common/base/arena.h"
#include "common/base/buffer.h"
#include "common/model/payment/field.h"

/*
 * A path fills a slot. Each field has the slot of its own number. A transaction's own location has
 * further ones, because it counts only where the message as a whole gives none.
 */
enum {
    LOCATION_SLOTS = FIELD_message_status - FIELD_location_latitude,
    INNER_LOCATION_SHIFT = FIELDS - FIELD_location_latitude,
    SLOTS = FIELDS + LOCATION_SLOTS,
};

/* What an element's own text is. */
enum path_content {
    CONTENT_NONE,
    CONTENT_FREE,       /* cut when long; the first of several counts */
    CONTENT_IDENTIFIER, /* refused when long or repeated */
    CONTENT_UNIQUE,     /* an identifier whose other spellings must agree with it */
};

enum path_role {
    ROLE_NONE,
    ROLE_FIRST_OF_LIST,
    ROLE_FLAT, /* a member of the flat record */
    ROLE_HEADER,
    ROLE_BODY,
    ROLE_GROUP, /* PmtInf, OrgnlGrpInfAndSts */
    ROLE_TRANSACTION,
};

struct path {
    struct text name;
    uint64_t first_word; /* of the name, which tells most siblings apart */
    struct path *next_sibling;
    struct path *first_child;
    struct path *parent;
    size_t index; /* below the tree's count */
    enum path_role role;
    enum message_family family; /* of a body */
    enum path_content content;
    int slot;
    size_t bytes_max;
    int rank;               /* of two paths to one slot, the lower wins */
    bool holds_identifiers; /* here or below, so it must not be ambiguous */
};

struct paths {
    struct path *root;        /* members of the outermost element only */
    struct path *envelope;    /* found at any depth outside a message */
    struct path *rootless[2]; /* bodies that are the outermost JSON object, as Mojaloop's are */
    size_t count;
};

struct paths paths_compile(struct arena *arena);

/* The rootless body whose transactions have this name, or NULL. */
const struct path *paths_rootless_with(const struct paths *paths, struct text member);
/* Whether it is the root element of a message that is read. */
bool paths_name_a_body(struct text name);

/* NULL if there is none. */
static inline const struct path *path_child(const struct path *parent, struct text name)
{
    uint64_t first_word = text_first_word(name);
    const struct path *child = parent->first_child;
    while (child &&
           !(child->first_word == first_word && text_equal_past_first_word(child->name, name)))
        child = child->next_sibling;
    return child;
}

/* The preferred path to `slot` from `top`, or NULL. */
const struct path *path_to_slot(const struct path *top, int slot);

/* As FIToFICstmrCdtTrf.GrpHdr.MsgId. */
struct text path_format(const struct path *path, struct arena *arena);
