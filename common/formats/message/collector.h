/*
 * Takes a document as events, whatever its syntax, and keeps the values that paths.h names, sorted
 * into the parts of the message where they stood. One thread at a time.
 */
#pragma once

#include "common/formats/message/paths.h"
#include "common/formats/message/reader.h"

struct fault {
    enum refusal refusal;
    struct text reason;
};

struct value {
    const struct path *path;
    struct text text;
    struct value *next;
};

/* A header, body, group or transaction, or what lies outside them all. */
struct part {
    const struct path *path;
    struct part *header;    /* of a body, or NULL */
    struct part *next;      /* the next body, group or transaction in the document */
    uint64_t serial;        /* tells it from every other that its collector has made */
    struct value *values;   /* the first from each path */
    struct text type;       /* of a body, if its namespace names one */
    uint64_t digest;        /* of what is not in an inner part */
    uint64_t spaces_digest; /* the share in that of Unicode spaces around and between values */
    bool is_indented;       /* with such spaces, where members are due */
    struct fault fault;     /* the first */
};

/* An element outside any message, which holds none that is read. */
struct other_message {
    struct other_kind kind;
    struct part *header; /* or NULL */
    struct other_message *next;
};

struct collection {
    struct fault fault; /* if set, the rest is incomplete */
    const struct paths *paths;
    struct part root;
    struct part flat;
    struct part *first; /* a body, or NULL */
    size_t body_count;
    struct other_message *others; /* ISO 20022's, by their root or their Document's namespace */
    size_t other_count;
    struct other_message whole;  /* what the document says of its kind, should it have neither */
    const struct path *rootless; /* set if the outermost JSON object has a body's transactions */
    struct text stop_time;       /* see collector_stop_at_time(); if set, the rest is incomplete */
};

struct collector *collector_new(void);
void collector_free(struct collector *collector);

/* What is collected lives in `arena`, and points into `document` where it can. */
void collector_start(struct collector *collector, struct text document, struct arena *arena);
/* While this is on, it takes no element after the first message's time. */
void collector_stop_at_time(struct collector *collector, bool stops);
/* Starts again, and takes the outermost object for the collection's `rootless` body. */
void collector_restart_rootless(struct collector *collector);
const struct collection *collector_finish(struct collector *collector);

/*
 * `name` must last until the element closes. `is_listed` says that the syntax lets the element
 * follow one of the same name. False once the whole document is refused, or it has stopped.
 */
bool collector_open(struct collector *collector, struct text name, bool is_listed);
void collector_close(struct collector *collector);
/* A whole element, which is rejected unless `is_text`: its content is UTF-8 without NUL. */
bool collector_add(struct collector *collector, struct text name, bool is_listed,
                   struct text content, bool is_text);

/* These concern the open element. Text must be valid UTF-8. */
void collector_text(struct collector *collector, struct text written);
void collector_attribute(struct collector *collector, struct text name, struct text text);
void collector_namespace(struct collector *collector, struct text uri);
/* Refuses the part that holds it: "<its path> <problem>". */
void collector_reject(struct collector *collector, enum refusal refusal, const char *problem);

/* Refuses the whole document, unless it is already. Returns false. */
bool collector_refuse(struct collector *collector, enum refusal refusal, const char *format, ...)
    PRINTF_LIKE(3);

/* The pacs.008.001.08 in a namespace or the like, if it is of this family. */
struct text type_within(struct text text, enum message_family family);
