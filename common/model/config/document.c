#include "common/model/config/document.h"

#include "common/model/config/plan_documents.h"

#include <ctype.h>
#include <inttypes.h>

enum {
    NAME_PART_BYTES_MAX = 64,
    INDENT = 2,
};

const char *document_kind_name(enum document_kind kind)
{
    static const char *const names[DOCUMENT_KINDS] = {"rule", "typology", "map"};
    return names[kind];
}

const char *document_kind_folder(enum document_kind kind)
{
    static const char *const names[DOCUMENT_KINDS] = {"rules", "typologies", NULL};
    return names[kind];
}

static bool fits_depth(const struct json *value, int depth)
{
    if (json_kind(value) != JSON_IS_OBJECT && json_kind(value) != JSON_IS_ARRAY)
        return true;
    bool fits = depth <= DOCUMENT_DEPTH_MAX;
    for (size_t i = 0; fits && i < json_count(value); i++)
        fits = fits_depth(json_item(value, i), depth + 1);
    void *cursor = NULL;
    struct text name;
    for (const struct json *member; fits && (member = json_next_member(value, &cursor, &name));)
        fits = fits_depth(member, depth + 1);
    return fits;
}

static void read_key(struct document *document, const struct json_path *root)
{
    struct json_path tenant = json_path_member(root, "tenantId");
    struct json_path active = json_path_member(root, "active");
    struct document_key *key = &document->key;
    key->tenant =
        json_path_is_absent(&tenant) ? DEFAULT_TENANT : json_path_name(&tenant, TENANT_BYTES_MAX);
    key->cfg = plan_name(root, "cfg");
    if (key->kind != DOCUMENT_MAP)
        key->id = plan_name(root, "id");
    else if (!json_path_is_absent(&active) && json_path_expect(&active, JSON_IS_BOOL))
        document->is_active = json_is_set(active.value);
}

struct document *document_new(enum document_kind kind, struct text file, struct text source,
                              struct findings *findings)
{
    struct error error;
    struct document *document = NEW(struct document);
    document->key.kind = kind;
    document->content = json_parse(source, &error);

    struct document_reading reading = {.file = file, .findings = findings};
    struct json_path root = json_path_root(&reading, document->content);
    if (!document->content)
        json_path_fail(&root, "is not JSON: %s", error.message);
    else if (!fits_depth(document->content, 1))
        json_path_fail(&root, "is nested more than %d deep", DOCUMENT_DEPTH_MAX);
    else if (json_path_expect(&root, JSON_IS_OBJECT))
        read_key(document, &root);
    if (reading.has_failed) {
        document_free(document);
        return NULL;
    }
    document->file = file.size > 0 ? arena_copy(&document->arena, file)
                                   : document_file_name(&document->key, &document->arena);
    return document;
}

void document_free(struct document *document)
{
    if (!document)
        return;
    json_free(document->content);
    arena_fini(&document->arena);
    free(document);
}

static void put_members(struct json_writer *json, const struct document *document)
{
    json_put_text(json, "tenantId", document->key.tenant);
    void *cursor = NULL;
    struct text name;
    for (const struct json *member;
         (member = json_next_member(document->content, &cursor, &name));) {
        if (text_is(name, "tenantId") ||
            (document->key.kind == DOCUMENT_MAP && text_is(name, "active")))
            continue;
        json_put_name(json, name);
        json_put_value(json, NULL, member);
    }
}

void document_put_stored(struct json_writer *json, const char *name,
                         const struct document *document)
{
    json_open_object(json, name);
    put_members(json, document);
    json_close_object(json);
}

static void add_indented(struct buffer *out, struct text compact)
{
    int depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < compact.size; i++) {
        char c = compact.data[i];
        bool follows_opening = i > 0 && strchr("{[", compact.data[i - 1]);
        bool closes = strchr("}]", c);
        if (!in_string) {
            depth += follows_opening - closes;
            if (follows_opening != closes || (i > 0 && compact.data[i - 1] == ','))
                buffer_format(out, "\n%*s", depth * INDENT, "");
        }
        buffer_add_char(out, c);
        if (c == '\\')
            buffer_add_char(out, compact.data[++i]);
        else if (c == '"')
            in_string = !in_string;
        else if (c == ':' && !in_string)
            buffer_add_char(out, ' ');
    }
}

void document_write_file(const struct document *document, struct buffer *out)
{
    struct buffer compact = {0};
    struct json_writer json = {.out = &compact};
    json_open_object(&json, NULL);
    if (document->key.kind == DOCUMENT_MAP)
        json_put_bool(&json, "active", document->is_active);
    put_members(&json, document);
    json_close_object(&json);

    size_t start = out->size;
    add_indented(out, buffer_text(&compact));
    buffer_add_char(out, '\n');
    if (out->size - start > DOCUMENT_BYTES_MAX) { /* it must be possible to read it back */
        out->size = start;
        buffer_add(out, buffer_text(&compact));
    }
    buffer_fini(&compact);
}

bool document_member_is_weight(struct text name, const struct json *value, double *weight)
{
    return text_is(name, "wght") && json_number(value, weight);
}

/* Whether `whole` has all that `part` has. Both are values of members of that name. */
static bool value_is_within(struct text name, const struct json *part, const struct json *whole)
{
    double weight, other;
    if (document_member_is_weight(name, part, &weight))
        return json_number(whole, &other) && weight == other;
    enum json_kind kind = json_kind(part);
    if (kind != JSON_IS_OBJECT && kind != JSON_IS_ARRAY)
        return json_same(part, whole);
    bool is = kind == json_kind(whole);
    for (size_t i = 0; is && i < json_count(part); i++)
        is = value_is_within(TEXT(""), json_item(part, i), json_item(whole, i));
    void *cursor = NULL;
    for (const struct json *member; is && (member = json_next_member(part, &cursor, &name));)
        is = value_is_within(name, member, json_member(whole, name.data));
    return is;
}

static bool is_within(const struct document *part, const struct document *whole)
{
    void *cursor = NULL;
    struct text name;
    for (const struct json *member; (member = json_next_member(part->content, &cursor, &name));) {
        bool is_content = !text_is(name, "tenantId") && !text_is(name, "active") &&
                          !text_is(name, "creDtTm") && !text_is(name, "updDtTm");
        if (is_content && !value_is_within(name, member, json_member(whole->content, name.data)))
            return false;
    }
    return true;
}

bool document_same(const struct document *a, const struct document *b)
{
    return is_within(a, b) && is_within(b, a);
}

struct id document_key_id(const struct document_key *key)
{
    return ID_OF(key->tenant, text_of(document_kind_name(key->kind)), key->id, key->cfg);
}

struct text document_key_describe(const struct document_key *key, struct arena *arena)
{
    return arena_format(arena, "%s %.*s%s%.*s of tenant %.*s", document_kind_name(key->kind),
                        TEXT_ARG(key->id), key->id.size > 0 ? " cfg " : "", TEXT_ARG(key->cfg),
                        TEXT_ARG(key->tenant));
}

/* False if the part had to be changed. */
static bool add_name_part(struct buffer *name, struct text part)
{
    bool is_intact = part.size <= NAME_PART_BYTES_MAX;
    for (size_t i = 0; i < MIN(part.size, NAME_PART_BYTES_MAX); i++) {
        char c = part.data[i];
        bool is_safe = isalnum((unsigned char)c) || (i > 0 && (c == '.' || c == '@' || c == '-'));
        buffer_add_char(name, (char)(is_safe ? c : '+'));
        is_intact &= is_safe;
    }
    return is_intact;
}

struct text document_file_name(const struct document_key *key, struct arena *arena)
{
    struct buffer name = {0};
    bool is_intact = true;
    if (key->kind == DOCUMENT_MAP) {
        buffer_add(&name, TEXT("network-map"));
    } else {
        buffer_format(&name, "%s/", document_kind_folder(key->kind));
        is_intact &= add_name_part(&name, key->id);
    }
    buffer_add_char(&name, '_');
    is_intact &= add_name_part(&name, key->cfg);
    if (!text_equal(key->tenant, DEFAULT_TENANT)) {
        buffer_add_char(&name, '_');
        is_intact &= add_name_part(&name, key->tenant);
    }
    if (!is_intact)
        buffer_format(&name, "+%016" PRIx64, document_key_id(key).low);
    struct text path = arena_format(arena, "%s.json", buffer_string(&name));
    buffer_fini(&name);
    return path;
}
