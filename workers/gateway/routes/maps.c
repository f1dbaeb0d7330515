/*
 * Activating network maps. Workers learn of a change from the next message, so Tazama's reload
 * modes are accepted and make no difference.
 */
#include "rules/engine/ruleset.h"
#include "workers/gateway/routes/block_warnings.h"
#include "workers/gateway/routes/document_form.h"
#include "workers/gateway/routes/handlers.h"
#include "workers/gateway/routes/revision.h"
#include "workers/gateway/routes/shape.h"

enum {
    FINDINGS_SHOWN_MAX = 100
};

/* Tazama activates a map whatever it names, so its errors are shown rather than refused. */
static void put_errors(struct revision *revision, const struct document *map)
{
    struct call *call = revision->call;
    struct buffer bundle = {0};
    struct findings findings = {0};
    configuration_bundle(&revision->stored, map, &bundle, NULL);
    ruleset_check_bundle(buffer_text(&bundle), &findings);

    size_t shown = 0;
    json_open_array(&call->json, "errors");
    ARRAY_EACH (finding, &findings.list) {
        if (finding->severity == SEVERITY_ERROR && shown++ < FINDINGS_SHOWN_MAX)
            json_put_text(&call->json, NULL,
                          arena_format(call->arena, "%s: %s%s%s", finding->file.data,
                                       finding->path.data, finding->path.size > 0 ? ": " : "",
                                       finding->message.data));
    }
    json_close_array(&call->json);
    if (shown > 0)
        logger_write(call->gateway->options->logger, LOGGER_WARNING, "map_has_errors",
                     "%s has %zu errors, and is active",
                     document_key_describe(&map->key, call->arena).data, shown);
    findings_fini(&findings);
    buffer_fini(&bundle);
}

static const struct document *set_active(struct revision *revision, struct call *call,
                                         bool is_active)
{
    struct document_key key = revision_key(call);
    revision_begin(revision, call);
    revision_find(revision, &key);
    revision_set_active(revision, &key, is_active);
    revision_reread(revision);
    return revision_find(revision, &key);
}

void maps_activate(struct call *call)
{
    static const char *const modes[] = {"broadcast", "cascade", "none", NULL};
    static const struct shape members[] = {
        {"reloadMode", JSON_IS_TEXT, .is_optional = true, .choices = modes},
        {0},
    };
    struct error error;
    if (!call_parse_body(call, true))
        return;
    if (!shape_check(members, call->body, "body", &error)) {
        call_fail_validation(call, error.message);
        return;
    }
    bool is_announced = !text_is(json_text(json_member(call->body, "reloadMode")), "none");
    struct revision revision;
    const struct document *map = set_active(&revision, call, true);
    if (map) {
        struct json_writer *json = &call->json;
        json_open_object(json, NULL);
        document_form_put(json, "data", map);
        json_open_object(json, "reloadDispatched");
        json_put_bool(json, "status", is_announced);
        json_put_string(json, "outcome", is_announced ? "published" : "suppressed");
        json_close_object(json);
        put_errors(&revision, map);
        revision.answer = answer_of(block_warnings_put(call, &revision.error));
        json_close_object(json);
    }
    revision_end(&revision, HTTP_OK);
}

void maps_deactivate(struct call *call)
{
    struct revision revision;
    const struct document *map = set_active(&revision, call, false);
    if (map)
        document_form_put(&call->json, NULL, map);
    revision_end(&revision, HTTP_OK);
}

void maps_reload(struct call *call)
{
    if (!call_parse_body(call, true))
        return;
    struct text mode = json_text(json_member(call->body, "reloadMode"));
    if (!text_is(mode, "broadcast") && !text_is(mode, "cascade")) {
        call_reply_message(call, HTTP_BAD_REQUEST, "reloadMode must be broadcast or cascade");
        return;
    }
    struct revision revision;
    revision_begin(&revision, call);
    bool has_map = revision_active_map(&revision);
    buffer_add(&call->reply, has_map ? TEXT("{\"event\":\"org.tazama.network-map.activated\","
                                            "\"dispatched\":true,\"outcome\":\"published\"}")
                                     : TEXT("{\"message\":\"No active network map\"}"));
    revision_end(&revision, has_map ? HTTP_OK : HTTP_NOT_FOUND);
}
