/* Reading, storing and deleting rules, typologies and network maps. */
#include "workers/gateway/routes/document_form.h"
#include "workers/gateway/routes/handlers.h"
#include "workers/gateway/routes/revision.h"

enum {
    BATCH_DOCUMENTS_MAX = 200
};

struct upload {
    struct document *documents[BATCH_DOCUMENTS_MAX];
    size_t count;
    bool is_batch;
};

void documents_get(struct call *call)
{
    struct configuration stored = {0};
    struct error error;
    enum answer answer = configuration_store_read(call->postgres, call->tenant, &stored, &error);
    struct document_key key = revision_key(call);
    const struct document *document = configuration_find(&stored, &key);
    if (answer != ANSWER_DONE) {
        call_fail_database(call, &error);
    } else if (document) {
        document_form_put(&call->json, NULL, document);
        call_reply(call, HTTP_OK);
    } else {
        call_reply_message(call, HTTP_NOT_FOUND, "Not found");
    }
    configuration_fini(&stored);
}

static bool read_upload(struct upload *upload, struct call *call, struct error *error)
{
    size_t count = upload->is_batch ? json_count(call->body) : 1;
    if (count == 0 || count > BATCH_DOCUMENTS_MAX)
        return FAIL(error, "body must have 1 to %d items", BATCH_DOCUMENTS_MAX);
    for (size_t i = 0; i < count; i++) {
        const struct json *body = upload->is_batch ? json_item(call->body, i) : call->body;
        struct document *document = document_form_read((enum document_kind)call->variant, body,
                                                       call->tenant, "body", error);
        if (!document)
            return upload->is_batch && FAIL_IN(error, "item[%zu]", i);
        upload->documents[upload->count++] = document;
    }
    return true;
}

static void upload_fini(struct upload *upload)
{
    for (size_t i = 0; i < upload->count; i++)
        document_free(upload->documents[i]);
}

static void put(struct revision *revision, const struct document *document)
{
    if (!revision_is_sound(revision))
        return;
    enum put_effect effect;
    revision->answer = configuration_store_put(revision->call->postgres, document, false, &effect,
                                               &revision->error);
    if (revision->answer != ANSWER_CONFLICT)
        return;
    struct error cause = revision->error;
    error_set(&revision->error,
              "A stored version never changes. POST the document under a new cfg, then activate a "
              "network map that names it: %s",
              cause.message);
}

/* Only the route for that may swap the active map, as it has a privilege of its own. */
static void follow_active_flag(struct revision *revision, const struct document *map,
                               bool may_deactivate)
{
    const struct document *active = revision_active_map(revision);
    if (revision_is_sound(revision) && map->is_active && active &&
        !text_equal(active->key.cfg, map->key.cfg)) {
        revision->answer = ANSWER_CONFLICT;
        error_set(&revision->error,
                  "Another network map is active. Store this one with \"active\": "
                  "false, then POST to network_map/<cfg>/activate.");
    }
    if (map->is_active || may_deactivate)
        revision_set_active(revision, &map->key, map->is_active);
}

static void store(struct revision *revision, const struct upload *upload, bool is_replacement)
{
    for (size_t i = 0; i < upload->count; i++)
        put(revision, upload->documents[i]);
    const struct document *active = revision_active_map(revision);
    if (revision->call->variant == DOCUMENT_MAP)
        follow_active_flag(revision, upload->documents[0], is_replacement);
    else if (active) /* it may have been waiting for these very documents */
        revision_set_active(revision, &active->key, true);

    revision_reread(revision);
    struct json_writer *json = &revision->call->json;
    if (upload->is_batch)
        json_open_array(json, NULL);
    for (size_t i = 0; i < upload->count; i++) {
        const struct document *stored = revision_find(revision, &upload->documents[i]->key);
        if (stored)
            document_form_put(json, NULL, stored);
    }
    if (upload->is_batch)
        json_close_array(json);
}

void documents_create(struct call *call)
{
    if (!call_parse_body(call, false))
        return;
    struct upload upload = {.is_batch = call->variant != DOCUMENT_MAP &&
                                        json_kind(call->body) == JSON_IS_ARRAY};
    struct error error;
    if (read_upload(&upload, call, &error)) {
        struct revision revision;
        revision_begin(&revision, call);
        store(&revision, &upload, false);
        revision_end(&revision, HTTP_CREATED);
    } else {
        call_fail_validation(call, error.message);
    }
    upload_fini(&upload);
}

void documents_replace(struct call *call)
{
    if (!call_parse_body(call, false))
        return;
    struct upload upload = {0};
    struct error error;
    if (!read_upload(&upload, call, &error)) {
        call_fail_validation(call, error.message);
        return;
    }
    struct document_key key = revision_key(call);
    struct revision revision;
    revision_begin(&revision, call);
    if (revision_find(&revision, &key) &&
        !id_equal(document_key_id(&key), document_key_id(&upload.documents[0]->key))) {
        revision.answer = ANSWER_CONFLICT;
        error_set(&revision.error, "A stored version keeps its id and cfg. POST the new version.");
    }
    store(&revision, &upload, true);
    revision_end(&revision, HTTP_OK);
    upload_fini(&upload);
}

void documents_delete(struct call *call)
{
    struct document_key key = revision_key(call);
    struct revision revision;
    revision_begin(&revision, call);
    const struct document *document = revision_find(&revision, &key);
    if (document)
        revision.answer =
            configuration_store_delete(call->postgres, &revision.stored, document, &revision.error);
    buffer_add(&call->reply, TEXT("{\"success\":true}"));
    revision_end(&revision, HTTP_OK);
}
