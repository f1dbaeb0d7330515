#include "workers/gateway/routes/document_form.h"

#include "common/model/config/plan.h"
#include "workers/gateway/routes/shape.h"

#define NAME JSON_IS_TEXT, .bytes_max = PLAN_TEXT_BYTES_MAX

static const struct shape rule[] = {
    {"id", NAME},
    {"cfg", NAME},
    {"config", .kind = JSON_IS_OBJECT},
    {0},
};
static const struct shape workflow[] = {{"alertThreshold", .kind = JSON_IS_NUMBER}, {0}};
static const struct shape typology[] = {
    {"id", NAME},
    {"cfg", NAME},
    {"rules", .kind = JSON_IS_ARRAY},
    {"expression", .kind = JSON_IS_ARRAY},
    {"workflow", JSON_IS_OBJECT, .members = workflow},
    {0},
};
static const struct shape map[] = {
    {"active", .kind = JSON_IS_BOOL},
    {"cfg", NAME},
    {"messages", .kind = JSON_IS_ARRAY},
    {0},
};
static const struct shape *const shapes[DOCUMENT_KINDS] = {rule, typology, map};

static bool is_stamp(struct text name)
{
    return text_is(name, "tenantId") || text_is(name, "creDtTm") || text_is(name, "updDtTm");
}

static void write_stamped(const struct json *body, struct text tenant, struct buffer *out)
{
    struct json_writer json = {.out = out};
    json_open_object(&json, NULL);
    json_put_text(&json, "tenantId", tenant);
    void *cursor = NULL;
    struct text name;
    for (const struct json *member; (member = json_next_member(body, &cursor, &name));) {
        if (is_stamp(name))
            continue;
        json_put_name(&json, name);
        json_put_value(&json, NULL, member);
    }
    json_close_object(&json);
}

struct document *document_form_read(enum document_kind kind, const struct json *body,
                                    struct text tenant, const char *root, struct error *error)
{
    if (!shape_check(shapes[kind], body, root, error))
        return NULL;
    struct buffer source = {0};
    write_stamped(body, tenant, &source);
    struct findings findings = {0};
    struct document *document = NULL;
    if (source.size > DOCUMENT_BYTES_MAX)
        error_set(error, "%s must NOT have more than %d bytes", root, DOCUMENT_BYTES_MAX);
    else
        document = document_new(kind, (struct text){0}, buffer_text(&source), &findings);
    if (!document && findings.list.count > 0) {
        const struct finding *first = &findings.list.items[0];
        error_set(error, "%s%s%s %s", root, first->path.size > 0 ? "/" : "", first->path.data,
                  first->message.data);
    }
    findings_fini(&findings);
    buffer_fini(&source);
    return document;
}

static void put_member(struct json_writer *json, struct text name, const struct json *value);

static void put_value(struct json_writer *json, const struct json *value)
{
    void *cursor = NULL;
    struct text name;
    if (json_kind(value) == JSON_IS_OBJECT) {
        json_open_object(json, NULL);
        for (const struct json *member; (member = json_next_member(value, &cursor, &name));)
            put_member(json, name, member);
        json_close_object(json);
    } else if (json_kind(value) == JSON_IS_ARRAY) {
        json_open_array(json, NULL);
        for (size_t i = 0; i < json_count(value); i++)
            put_value(json, json_item(value, i));
        json_close_array(json);
    } else {
        json_put_value(json, NULL, value);
    }
}

static void put_member(struct json_writer *json, struct text name, const struct json *value)
{
    double weight;
    json_put_name(json, name);
    if (document_member_is_weight(name, value, &weight))
        json_put_number(json, NULL, weight);
    else
        put_value(json, value);
}

void document_form_put(struct json_writer *json, const char *name, const struct document *document)
{
    json_open_object(json, name);
    if (document->key.kind == DOCUMENT_MAP)
        json_put_bool(json, "active", document->is_active);
    void *cursor = NULL;
    struct text key;
    for (const struct json *each; (each = json_next_member(document->content, &cursor, &key));) {
        if (!is_stamp(key))
            put_member(json, key, each);
    }
    json_put_text(json, "tenantId", document->key.tenant);
    json_put_time(json, "creDtTm", document->stored_ms);
    json_put_time(json, "updDtTm", document->stored_ms);
    json_close_object(json);
}
