#include "workers/gateway/routes/revision.h"

struct document_key revision_key(const struct call *call)
{
    enum document_kind kind = (enum document_kind)call->variant;
    return kind == DOCUMENT_MAP
               ? (struct document_key){call->tenant, kind, .cfg = call->segments[0]}
               : (struct document_key){call->tenant, kind, call->segments[0], call->segments[1]};
}

void revision_begin(struct revision *revision, struct call *call)
{
    *revision = (struct revision){.call = call};
    revision->answer = change_begin(call->postgres, &revision->error);
    revision_reread(revision);
}

void revision_reread(struct revision *revision)
{
    configuration_fini(&revision->stored);
    revision->stored = (struct configuration){0};
    if (revision_is_sound(revision))
        revision->answer = configuration_store_read(
            revision->call->postgres, revision->call->tenant, &revision->stored, &revision->error);
}

const struct document *revision_find(struct revision *revision, const struct document_key *key)
{
    if (!revision_is_sound(revision))
        return NULL;
    const struct document *document = configuration_find(&revision->stored, key);
    if (!document)
        revision->answer = ANSWER_NOT_FOUND;
    return document;
}

const struct document *revision_active_map(const struct revision *revision)
{
    ARRAY_EACH (document, &revision->stored.documents) {
        if ((*document)->is_active)
            return *document;
    }
    return NULL;
}

void revision_set_active(struct revision *revision, const struct document_key *map, bool is_active)
{
    if (!revision_is_sound(revision))
        return;
    struct postgres *postgres = revision->call->postgres;
    bool is_changed;
    revision->answer =
        is_active ? configuration_store_activate(postgres, map, &is_changed, &revision->error)
                  : configuration_store_deactivate(postgres, map, &revision->error);
}

void revision_end(struct revision *revision, enum http_status status)
{
    struct call *call = revision->call;
    configuration_fini(&revision->stored);
    switch (change_end(call->postgres, revision->answer, &revision->error)) {
    case ANSWER_DONE:
        call_reply(call, status);
        break;
    case ANSWER_NOT_FOUND:
        call_reply_message(call, HTTP_NOT_FOUND, "Not found");
        break;
    case ANSWER_CONFLICT:
        call_fail(call, HTTP_CONFLICT, NULL, "%s", revision->error.message);
        break;
    case ANSWER_UNAVAILABLE:
        call_fail_database(call, &revision->error);
        break;
    }
}
