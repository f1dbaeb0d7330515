#include "common/model/config/condition_file.h"

struct collector {
    struct condition_documents *documents;
    struct text tenant;
    struct map seen;
};

static bool read_wrapped(struct condition *condition, const struct json_path *entry,
                         struct text tenant)
{
    struct json_path kind = json_path_member(entry, "kind");
    struct json_path named = json_path_member(entry, "tenantId");
    struct json_path body = json_path_member(entry, "body");
    if (!json_path_is_absent(&named))
        tenant = json_path_name(&named, TENANT_BYTES_MAX);
    if (!condition_read(condition, &body, tenant))
        return false;
    if (!json_path_is_absent(&named) && !text_equal(condition->tenant, tenant))
        return json_path_fail(&named, "differs from the body's");
    const char *expected = condition->subject.is_account ? "account" : "entity";
    return json_path_is_absent(&kind) || text_is(json_text(kind.value), expected) ||
           json_path_fail(&kind, "must be \"%s\" for this body", expected);
}

static bool collect(struct collector *collector, const struct json_path *entry)
{
    struct condition condition;
    bool is_wrapped = json_member(entry->value, "body") || json_member(entry->value, "kind");
    if (!(is_wrapped ? read_wrapped(&condition, entry, collector->tenant)
                     : condition_read(&condition, entry, collector->tenant)))
        return false;
    condition.id = condition_derive_id(&condition);
    if (map_get(&collector->seen, condition.id))
        return true;
    struct condition_documents *documents = collector->documents;
    if (documents->list.count == CONDITION_FILE_COUNT_MAX)
        return json_path_fail(entry, "more than %d conditions", CONDITION_FILE_COUNT_MAX);
    map_put(&collector->seen, condition.id, collector);
    condition_documents_add(documents, &condition);
    return true;
}

static bool collect_value(struct collector *collector, struct text source, struct error *error)
{
    struct json *value = json_parse(source, error);
    if (!value)
        return false;
    struct document_reading reading = {0};
    struct json_path root = json_path_root(&reading, value);
    bool ok = json_kind(value) == JSON_IS_ARRAY || collect(collector, &root);
    for (size_t i = 0; ok && i < json_count(value); i++) {
        struct json_path item = json_path_item(&root, i);
        ok = collect(collector, &item);
    }
    if (!ok)
        *error = reading.failure;
    json_free(value);
    return ok;
}

static bool collect_lines(struct collector *collector, struct text rest, struct error *error)
{
    for (size_t number = 1; rest.size > 0; number++) {
        struct text line = text_split(&rest, '\n');
        if (text_trim(line).size > 0 && !collect_value(collector, line, error))
            return FAIL_IN(error, "line %zu", number);
    }
    return true;
}

/* Unless the first line is the start of something longer, every line stands alone. */
static bool is_json_lines(struct text source)
{
    struct text rest = text_trim(source);
    struct text first = text_split(&rest, '\n');
    if (rest.size == 0)
        return first.size == 0;
    struct error ignored;
    struct json *value = json_parse(first, &ignored);
    bool is_whole = value != NULL;
    json_free(value);
    return is_whole;
}

bool condition_documents_parse(struct condition_documents *documents, struct text source,
                               struct text tenant, struct error *error)
{
    struct collector collector = {.documents = documents, .tenant = tenant};
    bool ok = is_json_lines(source) ? collect_lines(&collector, source, error)
                                    : collect_value(&collector, source, error);
    map_fini(&collector.seen);
    return ok;
}

struct text condition_documents_add(struct condition_documents *documents,
                                    const struct condition *condition)
{
    struct buffer written = {0};
    condition_write(condition, &written);
    struct text document = arena_copy(&documents->arena, buffer_text(&written));
    buffer_fini(&written);
    *ARRAY_PUSH(&documents->list) = document;
    return document;
}

void condition_documents_fini(struct condition_documents *documents)
{
    ARRAY_FINI(&documents->list);
    arena_fini(&documents->arena);
}
