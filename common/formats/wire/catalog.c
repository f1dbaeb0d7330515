#include "common/formats/wire/catalog.h"

#include "common/base/map.h"
#include "common/base/memory.h"

#include <inttypes.h>

enum {
    FOREIGN_BYTES_MAX = 4 * SCHEMA_BYTES_MAX /* of definitions; then they are looked up afresh */
};

struct catalog {
    struct schema_source source;
    struct map embedded; /* empty until it is first needed */
    struct map foreign;
    size_t foreign_bytes;
};

static struct id id_of_key(struct schema_key key)
{
    return ID_OF(frame_header(key, (char[FRAME_HEADER_BYTES_MAX]){0}));
}

static struct schema *parse_embedded(const struct embedded_file *file)
{
    struct error error;
    struct schema *schema = file ? schema_parse(file->content, &error) : NULL;
    ASSERT(schema);
    return schema;
}

struct schema *catalog_current(const char *name)
{
    struct buffer path = {0};
    buffer_format(&path, "schemas/%s.avsc", name);
    struct schema *schema = parse_embedded(embedded_find(buffer_text(&path)));
    buffer_fini(&path);
    return schema;
}

bool catalog_is_schema(const struct embedded_file *file)
{
    return text_ends_with(text_of(file->path), TEXT(".avsc"));
}

static void forget(struct map *schemas)
{
    size_t cursor = 0;
    for (struct schema *schema; (schema = map_next(schemas, &cursor));)
        schema_free(schema);
    map_fini(schemas);
}

struct catalog *catalog_new(struct schema_source source)
{
    struct catalog *catalog = NEW(struct catalog);
    catalog->source = source;
    return catalog;
}

void catalog_free(struct catalog *catalog)
{
    if (!catalog)
        return;
    forget(&catalog->embedded);
    forget(&catalog->foreign);
    free(catalog);
}

static void load_embedded(struct catalog *catalog)
{
    for (const struct embedded_file *file = embedded_files; file->path; file++) {
        if (!catalog_is_schema(file))
            continue;
        struct schema *schema = parse_embedded(file);
        struct id id = id_of_key((struct schema_key){.value = schema_fingerprint(schema)});
        schema_free(map_remove(&catalog->embedded, id));
        map_put(&catalog->embedded, id, schema);
    }
}

static void keep(struct catalog *catalog, struct id id, struct schema *schema)
{
    if (catalog->foreign_bytes > FOREIGN_BYTES_MAX) {
        forget(&catalog->foreign);
        catalog->foreign_bytes = 0;
    }
    catalog->foreign_bytes += schema_definition(schema).size;
    map_put(&catalog->foreign, id, schema);
}

enum lookup catalog_find(struct catalog *catalog, struct schema_key key,
                         const struct schema **schema, struct error *error)
{
    if (catalog->embedded.count == 0)
        load_embedded(catalog);
    struct id id = id_of_key(key);
    *schema = map_get(&catalog->embedded, id);
    if (!*schema)
        *schema = map_get(&catalog->foreign, id);
    if (*schema)
        return LOOKUP_FOUND;

    struct schema *found = NULL;
    error_set(error, "it is not known");
    enum lookup lookup = catalog->source.find
                             ? catalog->source.find(catalog->source.context, key, &found, error)
                             : LOOKUP_UNKNOWN;
    if (lookup == LOOKUP_FOUND)
        keep(catalog, id, found);
    else if (key.is_registry_id)
        error_prefix(error, "the schema with ID %" PRIu64, key.value);
    else
        error_prefix(error, "the schema with fingerprint %016" PRIx64, key.value);
    *schema = found;
    return lookup;
}
