/*
 * One block or override on an account or an entity. Its stored form is the body that Tazama's API
 * takes, with `condId` and `tenantId` added:
 *
 *     {"condId":"...","tenantId":"DEFAULT","evtTp":["all"],"condTp":"overridable-block",
 *      "prsptv":"debtor","condRsn":"R001","usr":"bob","ntty":{"id":"7","schmeNm":{"prtry":"EID"}}}
 */
#pragma once

#include "common/model/config/condition_subject.h"
#include "common/model/config/json_path.h"

#define CONDITION_NO_START INT64_MIN
#define CONDITION_NO_END INT64_MAX

enum {
    CONDITION_EVENTS_MAX = 8,
    CONDITION_REASON_BYTES_MAX = 1024,
};

/* Where several apply, the last of these decides. */
enum condition_type {
    CONDITION_OVERRIDABLE_BLOCK,
    CONDITION_OVERRIDE,
    CONDITION_NON_OVERRIDABLE_BLOCK,
};

enum perspective {
    PERSPECTIVE_DEBTOR = SIDE_DEBTOR,
    PERSPECTIVE_CREDITOR = SIDE_CREDITOR,
    PERSPECTIVE_BOTH,
};

/* Texts are borrowed from the JSON that it was read from. */
struct condition {
    struct id id;
    struct text tenant;
    enum condition_type type;
    enum perspective perspective;
    struct text events[CONDITION_EVENTS_MAX]; /* evtTp as written */
    size_t event_count;
    unsigned families; /* a bit for each message_family that they cover */
    int64_t start_ms;  /* both included; one that was ended before it began never applies */
    int64_t end_ms;
    bool holds_from_arrival; /* a block that an earlier date in the message does not escape */
    struct text reason;
    struct text user;
    struct condition_subject subject;
};

/* A body or a stored form. `tenant` serves where it names none. False if the reading failed. */
MUST_USE bool condition_read(struct condition *condition, const struct json_path *body,
                             struct text tenant);
/* Reads a stored form. The caller frees the JSON that is returned; NULL on failure. */
struct json *condition_parse(struct condition *condition, struct text document,
                             struct error *error);
void condition_write(const struct condition *condition, struct buffer *out);

/* The same for the same content, whatever `id` holds. */
struct id condition_derive_id(const struct condition *condition);

const char *condition_type_name(enum condition_type type);
const char *perspective_name(enum perspective perspective);
