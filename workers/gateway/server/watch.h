/*
 * A wait for what becomes of a message: first until ingest has stored it, then until each of its
 * routed transactions has an evaluation. It does no I/O; the watcher shows it what is stored.
 */
#pragma once

#include "common/base/json_writer.h"
#include "common/base/map.h"
#include "common/formats/tazama/evaluation_json.h"

struct call;

enum watch_state {
    WATCH_FOR_INGEST,
    WATCH_FOR_VERDICTS,
    /* The rest are ends. */
    WATCH_JUDGED,
    WATCH_UNROUTED,
    WATCH_CONFLICT, /* other content is stored under the identity of what was sent */
    WATCH_TIMED_OUT,
};

/* One transaction that was sent. */
struct expected {
    struct id id;
    struct id content;
    bool is_group_status;
};

struct routed {
    struct id id;
    int32_t position;
};

struct watch {
    bool is_set;
    struct text tenant;
    struct text message_id; /* empty for a mere pause */
    ARRAY(struct expected)
    sent; /* if the call itself sent the message, only this content will do */
    enum evaluation_style style;
    void (*end)(struct call *call); /* takes the call, on the watcher's thread */

    enum watch_state state;
    int64_t started_ms; /* all on the steady clock */
    int64_t deadline_ms;
    int64_t next_look_ms;
    ARRAY(struct routed) routed; /* in the message's order */

    /* Of the evaluations, once it is judged. */
    size_t verdict_count;
    enum decision decision; /* the gravest */
    struct buffer gravest;  /* the first evaluation with that decision, as JSON */
    struct buffer verdicts; /* each one in brief, as the items of a JSON array */
};

/* Stored transactions, found by what watches know of them. Zeroed, it has none. */
struct admissions {
    struct map by_id;
    struct map by_message;
    struct map by_content;
};

void admissions_add(struct admissions *admissions, const struct payment *payment,
                    struct arena *arena);
void admissions_fini(struct admissions *admissions);

void watch_init(struct watch *watch, struct text tenant, int64_t limit_ms);
void watch_expect(struct watch *watch, const struct message *sent);
void watch_see_admissions(struct watch *watch, struct admissions *admissions);
void watch_see_evaluation(struct watch *watch, const struct evaluation *evaluation);
/* Writes `evaluations`, the brief list. */
void watch_put_verdicts(const struct watch *watch, struct json_writer *json);
void watch_fini(struct watch *watch);
