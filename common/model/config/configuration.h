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

enum {
    CONFIGURATION_FILES_MAX = 10000 /* of one kind, in a folder */
};

/* Zeroed, it is empty. */
struct configuration {
    ARRAY(struct document *) documents;
    struct map by_key;
    /* What reading a folder had to leave out, as unreadable or in conflict. */
    size_t refused[DOCUMENT_KINDS];
};

/*
 * Reads rules/NAME.json, typologies/NAME.json and network-map*.json, and leaves at most one map of
 * each tenant active. False only if the folder cannot be listed or has no such file.
 */
MUST_USE bool configuration_read_folder(struct configuration *configuration, const char *folder,
                                        struct findings *findings, struct error *error);
/* The folder must be new or empty. */
MUST_USE bool configuration_write_folder(const struct configuration *configuration,
                                         const char *folder, struct error *error);

/* Takes the document, whose key must be new. */
void configuration_add(struct configuration *configuration, struct document *document);
/* NULL if there is none. */
struct document *configuration_find(const struct configuration *configuration,
                                    const struct document_key *key);

/* Appends a map's bundle. `named`, unless NULL, gains its documents, by document_key_id(). */
void configuration_bundle(const struct configuration *configuration, const struct document *map,
                          struct buffer *bundle, struct map *named);

void configuration_fini(struct configuration *configuration);
