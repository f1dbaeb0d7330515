/*
 * One request, from its route to its answer. Whoever has a call must either answer it or hand it
 * on, exactly once, and may not touch it afterwards.
 */
#pragma once

#include "common/adapters/http/server.h"
#include "common/base/json.h"
#include "common/base/timestamp.h"
#include "common/formats/message/reader.h"
#include "workers/gateway/server/options.h"
#include "workers/gateway/server/query.h"
#include "workers/gateway/server/queue.h"
#include "workers/gateway/server/watch.h"

/* How long Kafka or the database may take before the client is told to come again. */
#define PATIENCE_MS (3 * SECOND_MS)
#define JSON_TYPE "application/json; charset=utf-8"
#define INVALID_JSON_MESSAGE "Body is not valid JSON but content-type is set to 'application/json'"

enum {
    CALL_SEGMENTS_MAX = 2
};

/* What all calls share. */
struct gateway {
    const struct gateway_options *options;
    struct postgres_options database; /* for connections that fail rather than wait */
    struct reader *reader;            /* these three are the server thread's */
    struct arena scratch;
    uint64_t attack_count; /* sets apart those that start in one millisecond */
    struct queue *publisher;
    struct queue *watcher;
    struct queue *database_queue;
    atomic_uint watch_count; /* of calls that the watcher has, or will get */
};

typedef void call_step(struct call *call);

struct call {
    struct gateway *gateway;
    struct http_request *request;
    struct arena *arena;
    int64_t received_ms;
    int variant; /* which of the routes that share a handler: a kind of message, and so on */
    struct text tenant;
    struct text segments[CALL_SEGMENTS_MAX]; /* the path's variable parts, decoded */
    struct query query;
    struct json *body; /* once it is parsed */
    struct buffer reply;
    struct json_writer json; /* writes `reply` */

    call_step *step;         /* what the publisher or a database thread goes on with */
    struct outgoing message; /* for the publisher */
    struct outgoing *unsent; /* those that a simulation sends after it */
    size_t unsent_count;
    struct watch watch;        /* for the watcher */
    struct postgres *postgres; /* both lent by the thread that has the call */
    struct evaluation_loader *loader;
};

extern const struct http_response call_unavailable;

struct call *call_new(struct gateway *gateway, struct http_request *request);

/* On the server's thread, before the first hand-over. False if the call was answered instead. */
MUST_USE bool call_defer(struct call *call, int64_t limit_ms);
void call_hand_to(struct call *call, struct queue *queue);

/* Sets up a watch that ends within `limit_ms`. False if the call was answered instead. */
MUST_USE bool call_reserve_watch(struct call *call, int64_t limit_ms);

/* These answer. */
void call_answer(struct call *call, const struct http_response *response);
/* With `reply`, which is JSON or empty. */
void call_reply(struct call *call, enum http_status status);
/* With {"message": ...} alone. */
void call_reply_message(struct call *call, enum http_status status, const char *message);
/* In Tazama's shape for errors. `code` may be NULL. */
void call_fail(struct call *call, enum http_status status, const char *code, const char *format,
               ...) PRINTF_LIKE(4);
void call_fail_validation(struct call *call, const char *message);
/* The cause goes to the logger, never to the client. */
void call_fail_database(struct call *call, const struct error *error);

/* These answer if they return false. */
MUST_USE bool call_check_query(struct call *call);
MUST_USE bool call_check_has_body(struct call *call);
/* Sets `body`. An empty body reads as {} if it `is_optional`. */
MUST_USE bool call_parse_body(struct call *call, bool is_optional);
