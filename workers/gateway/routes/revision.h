/*
 * One call's change to its tenant's configuration: all or nothing, under the store's lock. The
 * first failure is kept, and the steps after it do nothing.
 */
#pragma once

#include "common/adapters/postgres/configuration_store.h"
#include "workers/gateway/server/call.h"

struct revision {
    struct call *call;
    struct configuration stored; /* as of the beginning, or of the last revision_reread() */
    enum answer answer;
    struct error error;
};

/* The key that the call's path names. */
struct document_key revision_key(const struct call *call);

void revision_begin(struct revision *revision, struct call *call);
void revision_reread(struct revision *revision);
/* NULL, and a failure, if it is not stored. */
const struct document *revision_find(struct revision *revision, const struct document_key *key);
/* NULL if there is none. */
const struct document *revision_active_map(const struct revision *revision);
void revision_set_active(struct revision *revision, const struct document_key *map, bool is_active);
/* Answers the call: with its `reply` if all went well. */
void revision_end(struct revision *revision, enum http_status status);

static inline bool revision_is_sound(const struct revision *revision)
{
    return revision->answer == ANSWER_DONE;
}
