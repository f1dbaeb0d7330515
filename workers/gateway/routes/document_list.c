/* Listing configuration documents, with Tazama's filters, sorting and paging. */
#include "common/adapters/postgres/configuration_store.h"
#include "workers/gateway/routes/document_form.h"
#include "workers/gateway/routes/handlers.h"

#include <stdio.h>

enum {
    PAGE_DEFAULT = 20,
    PAGE_MAX = 100,
    PAGE_ALL = -1,
    KEYS_MAX = 200,
    KEY_FIELDS = 2,
};

struct selection {
    const char *const *fields; /* id and cfg, or for maps cfg and active */
    struct text filters[KEY_FIELDS];
    struct text keys[KEYS_MAX][KEY_FIELDS];
    size_t key_count;
    int sort_field;
    bool is_descending;
    int64_t limit;
    int64_t offset;
};

struct row {
    struct text order[KEY_FIELDS]; /* the field to sort by, then the other */
    const struct document *document;
};

static void read_keys(struct selection *selection, struct query *query)
{
    for (size_t i = 0; i <= KEYS_MAX; i++) {
        char id[sizeof "keys[200][cfg]"], cfg[sizeof id];
        snprintf(id, sizeof id, "keys[%zu][id]", i);
        snprintf(cfg, sizeof cfg, "keys[%zu][cfg]", i);
        if (query_text(query, id).size == 0 && query_text(query, cfg).size == 0)
            continue;
        if (i == KEYS_MAX) {
            query_fail(query, "keys", "must NOT have more than %d items", KEYS_MAX);
            return;
        }
        struct text *key = selection->keys[selection->key_count++];
        key[0] = query_required(query, id);
        key[1] = query_required(query, cfg);
    }
}

static void read_selection(struct selection *selection, struct call *call)
{
    static const char *const map_fields[] = {"cfg", "active", NULL};
    static const char *const other_fields[] = {"id", "cfg", NULL};
    static const char *const orders[] = {"ASC", "DESC", NULL};
    struct query *query = &call->query;
    selection->fields = call->variant == DOCUMENT_MAP ? map_fields : other_fields;
    selection->limit =
        text_is(query_text(query, "limit"), "all")
            ? PAGE_ALL
            : query_integer(query, "limit", (struct range){1, PAGE_MAX}, PAGE_DEFAULT);
    selection->offset = query_integer(
        query, "offset", (struct range){0, selection->limit == PAGE_ALL ? 0 : INT32_MAX}, 0);
    selection->sort_field = query_choice(query, "sort", selection->fields, 0);
    selection->is_descending = query_choice(query, "order", orders, 0);
    for (size_t i = 0; i < KEY_FIELDS; i++)
        selection->filters[i] =
            query_text(query, arena_format(call->arena, "filters[%s]", selection->fields[i]).data);
    if (call->variant != DOCUMENT_MAP)
        read_keys(selection, query);
}

/* An empty part of `wanted` matches anything. */
static bool matches(const struct text wanted[KEY_FIELDS], const struct text values[KEY_FIELDS])
{
    return text_equal(text_or(wanted[0], values[0]), values[0]) &&
           text_equal(text_or(wanted[1], values[1]), values[1]);
}

static bool select_row(const struct selection *selection, const struct document *document,
                       struct row *row)
{
    struct text values[KEY_FIELDS] = {document->key.id, document->key.cfg};
    if (document->key.kind == DOCUMENT_MAP) {
        values[0] = document->key.cfg;
        values[1] = text_of(document->is_active ? "true" : "false");
    }
    bool has_key = selection->key_count == 0;
    for (size_t i = 0; !has_key && i < selection->key_count; i++)
        has_key = matches(selection->keys[i], values);
    *row = (struct row){{values[selection->sort_field], values[!selection->sort_field]}, document};
    return has_key && matches(selection->filters, values);
}

static int compare_rows(const void *left, const void *right)
{
    const struct row *a = left, *b = right;
    int order = text_compare(a->order[0], b->order[0]);
    return order != 0 ? order : text_compare(a->order[1], b->order[1]);
}

static void put_page(struct call *call, const struct selection *selection,
                     const struct configuration *stored)
{
    struct row *rows = ARENA_ARRAY(call->arena, struct row, stored->documents.count);
    int64_t total = 0;
    ARRAY_EACH (document, &stored->documents) {
        if ((int)(*document)->key.kind == call->variant)
            total += select_row(selection, *document, &rows[total]);
    }
    array_sort(rows, (size_t)total, sizeof *rows, compare_rows);

    int64_t limit = selection->limit == PAGE_ALL ? total : selection->limit;
    struct json_writer *json = &call->json;
    json_open_object(json, NULL);
    json_open_array(json, "data");
    for (int64_t i = selection->offset; i < MIN(selection->offset + limit, total); i++)
        document_form_put(json, NULL, rows[selection->is_descending ? total - 1 - i : i].document);
    json_close_array(json);
    json_open_object(json, "meta");
    json_put_integer(json, "total", total);
    json_put_integer(json, "limit", limit);
    json_put_integer(json, "offset", selection->offset);
    json_close_object(json);
    json_close_object(json);
}

void documents_list(struct call *call)
{
    struct selection *selection = ARENA_NEW(call->arena, struct selection);
    read_selection(selection, call);
    if (!call_check_query(call))
        return;
    struct configuration stored = {0};
    struct error error;
    if (configuration_store_read(call->postgres, call->tenant, &stored, &error) == ANSWER_DONE) {
        put_page(call, selection, &stored);
        call_reply(call, HTTP_OK);
    } else {
        call_fail_database(call, &error);
    }
    configuration_fini(&stored);
}
