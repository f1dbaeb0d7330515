#include "common/model/config/configuration.h"

struct bundler {
    const struct configuration *configuration;
    struct text tenant;
    struct json_writer json;
    struct map included;
};

void configuration_add(struct configuration *configuration, struct document *document)
{
    ASSERT(!configuration_find(configuration, &document->key));
    map_put(&configuration->by_key, document_key_id(&document->key), document);
    *ARRAY_PUSH(&configuration->documents) = document;
}

struct document *configuration_find(const struct configuration *configuration,
                                    const struct document_key *key)
{
    return map_get(&configuration->by_key, document_key_id(key));
}

static void put_entry(struct json_writer *json, const char *name, const struct document *document)
{
    json_open_object(json, name);
    json_put_text(json, "file", document->file);
    document_put_stored(json, "document", document);
    json_close_object(json);
}

static void include(struct bundler *bundler, enum document_kind kind, const struct json *mention)
{
    struct document_key key = {bundler->tenant, kind, json_text(json_member(mention, "id")),
                               json_text(json_member(mention, "cfg"))};
    struct document *document = configuration_find(bundler->configuration, &key);
    struct id id = document_key_id(&key);
    if (!document || map_get(&bundler->included, id))
        return;
    map_put(&bundler->included, id, document);
    put_entry(&bundler->json, NULL, document);
}

static void include_all(struct bundler *bundler, enum document_kind kind, const struct json *map)
{
    json_open_array(&bundler->json, document_kind_folder(kind));
    const struct json *messages = json_member(map, "messages");
    for (size_t m = 0; m < json_count(messages); m++) {
        const struct json *typologies = json_member(json_item(messages, m), "typologies");
        for (size_t t = 0; t < json_count(typologies); t++) {
            const struct json *rules = json_member(json_item(typologies, t), "rules");
            if (kind == DOCUMENT_TYPOLOGY)
                include(bundler, kind, json_item(typologies, t));
            for (size_t r = 0; kind == DOCUMENT_RULE && r < json_count(rules); r++)
                include(bundler, kind, json_item(rules, r));
        }
    }
    json_close_array(&bundler->json);
}

void configuration_bundle(const struct configuration *configuration, const struct document *map,
                          struct buffer *bundle, struct map *named)
{
    struct bundler bundler = {configuration, map->key.tenant, .json = {.out = bundle}};
    json_open_object(&bundler.json, NULL);
    put_entry(&bundler.json, "map", map);
    include_all(&bundler, DOCUMENT_TYPOLOGY, map->content);
    include_all(&bundler, DOCUMENT_RULE, map->content);
    json_close_object(&bundler.json);

    size_t cursor = 0;
    for (struct document *document; named && (document = map_next(&bundler.included, &cursor));)
        map_put(named, document_key_id(&document->key), document);
    map_fini(&bundler.included);
}

void configuration_fini(struct configuration *configuration)
{
    ARRAY_EACH (document, &configuration->documents)
        document_free(*document);
    ARRAY_FINI(&configuration->documents);
    map_fini(&configuration->by_key);
}

void bundles_fini(struct bundles *bundles)
{
    ARRAY_FINI(&bundles->list);
    arena_fini(&bundles->arena);
}
