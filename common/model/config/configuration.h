/*
 * A set of documents, each key once, and the bundles that plans are made from. A bundle holds a map
 * and those documents that it names, in the order in which it first names them:
 *
 *     {"map":         {"file": "network-map.json", "document": {...}},
 *      "typologies": [{"file": "typologies/999.json", "document": {...}}],
 *      "rules":      [{"file": "rules/901.json", "document": {...}}]}
 *
 * Bundles are stored for ever: members may be added to this form, but none changed.
 */
#pragma once

#include "common/model/config/document.h"

/* Zeroed, it is empty. */
struct configuration {
    ARRAY(struct document *) documents;
    struct map by_key;
    /* What reading a folder had to leave out, as unreadable or in conflict. */
    size_t refused[DOCUMENT_KINDS];
};

/* Takes the document, whose key must be new. */
void configuration_add(struct configuration *configuration, struct document *document);
/* NULL if there is none. */
struct document *configuration_find(const struct configuration *configuration,
                                    const struct document_key *key);

/* Appends a map's bundle. `named`, unless NULL, gains its documents, by document_key_id(). */
void configuration_bundle(const struct configuration *configuration, const struct document *map,
                          struct buffer *bundle, struct map *named);

void configuration_fini(struct configuration *configuration);

/* The bundle of each tenant's active map. Zeroed, it has none. */
struct bundles {
    ARRAY(struct text) list;
    struct arena arena;
};

void bundles_fini(struct bundles *bundles);
