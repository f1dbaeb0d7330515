#include "common/formats/file/configuration_folder.h"

#include "common/formats/file/decoding.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#define MAIN_MAP_FILE "network-map.json"

struct folder {
    const char *path;
    struct configuration *configuration;
    struct findings *findings;
    struct map active; /* maps, by ID_OF(tenant) */
    size_t file_count;
    struct arena arena;
};

static int is_entry(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

/* Hidden files are editors' and Kubernetes' own. */
static int is_document(const struct dirent *entry)
{
    const char *extension = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && text_equal_ignoring_case(text_of(extension), TEXT(".json"));
}

static int is_map(const struct dirent *entry)
{
    return is_document(entry) && text_starts_with(text_of(entry->d_name), TEXT("network-map"));
}

/* The main map comes first, since it wins. */
static int compare_entries(const struct dirent **a, const struct dirent **b)
{
    int by_rank =
        COMPARE(strcmp((*a)->d_name, MAIN_MAP_FILE) != 0, strcmp((*b)->d_name, MAIN_MAP_FILE) != 0);
    return by_rank ? by_rank : strcmp((*a)->d_name, (*b)->d_name);
}

static void free_entries(struct dirent **entries, int count)
{
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free((void *)entries);
}

static struct document *read_document(struct folder *folder, enum document_kind kind,
                                      struct text file)
{
    const char *path = arena_format(&folder->arena, "%s/%s", folder->path, file.data).data;
    struct buffer source = {0};
    struct document *document = NULL;
    struct error error;
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        findings_add(folder->findings, SEVERITY_ERROR, file, "", "is not a regular file");
    else if (!decoding_read_file(&source, path, DOCUMENT_BYTES_MAX, NULL, &error))
        findings_add(folder->findings, SEVERITY_ERROR, file, "", "cannot read %s", error.message);
    else
        document = document_new(kind, file, buffer_text(&source), folder->findings);
    buffer_fini(&source);
    return document;
}

/* Leaves a map active only if it is its tenant's first. True if it yields to the main map. */
static bool settle_activity(struct folder *folder, struct document *map)
{
    const struct document *rival = map_get(&folder->active, ID_OF(map->key.tenant));
    if (!rival)
        return false;
    bool yields = text_is(rival->file, MAIN_MAP_FILE);
    if (map->is_active && yields) {
        findings_add(folder->findings, SEVERITY_NOTE, map->file, "active",
                     "is not taken as active, because " MAIN_MAP_FILE " is");
    } else if (map->is_active) {
        findings_add(folder->findings, SEVERITY_ERROR, map->file, "active",
                     "%s is active for this tenant too; choose one, or name it " MAIN_MAP_FILE,
                     rival->file.data);
        folder->configuration->refused[DOCUMENT_MAP]++;
    }
    map->is_active = false;
    return yields;
}

static void report_twin(struct folder *folder, const struct document *document,
                        const struct document *twin, bool yields)
{
    bool is_harmless = yields || (document_same(twin, document) && !document->is_active);
    findings_add(folder->findings, is_harmless ? SEVERITY_WARNING : SEVERITY_ERROR, document->file,
                 "cfg", "is left out, because %s is %s already", twin->file.data,
                 document_key_describe(&twin->key, &folder->arena).data);
    folder->configuration->refused[document->key.kind] += !is_harmless;
}

static void add_file(struct folder *folder, enum document_kind kind, struct text file)
{
    folder->file_count++;
    struct document *document = read_document(folder, kind, file);
    if (!document) {
        folder->configuration->refused[kind]++;
        return;
    }
    bool yields = kind == DOCUMENT_MAP && settle_activity(folder, document);
    const struct document *twin = configuration_find(folder->configuration, &document->key);
    if (twin) {
        report_twin(folder, document, twin, yields && twin->is_active);
        document_free(document);
        return;
    }
    if (document->is_active)
        map_put(&folder->active, ID_OF(document->key.tenant), document);
    configuration_add(folder->configuration, document);
}

static bool add_files(struct folder *folder, enum document_kind kind, struct error *error)
{
    const char *inner = document_kind_folder(kind);
    const char *prefix = inner ? arena_format(&folder->arena, "%s/", inner).data : "";
    const char *path =
        inner ? arena_format(&folder->arena, "%s/%s", folder->path, inner).data : folder->path;
    struct dirent **entries;
    int count = scandir(path, &entries, inner ? is_document : is_map, compare_entries);
    if (count < 0)
        return (inner && errno == ENOENT) || FAIL(error, "%s: %s", path, strerror(errno));
    bool ok = count <= CONFIGURATION_FILES_MAX ||
              FAIL(error, "%s: more than %d documents", path, CONFIGURATION_FILES_MAX);
    for (int i = 0; ok && i < count; i++)
        add_file(folder, kind, arena_format(&folder->arena, "%s%s", prefix, entries[i]->d_name));
    free_entries(entries, count);
    return ok;
}

bool configuration_folder_read(struct configuration *configuration, const char *path,
                               struct findings *findings, struct error *error)
{
    struct folder folder = {.path = path, .configuration = configuration, .findings = findings};
    bool ok = add_files(&folder, DOCUMENT_MAP, error) &&
              add_files(&folder, DOCUMENT_TYPOLOGY, error) &&
              add_files(&folder, DOCUMENT_RULE, error);
    if (ok && folder.file_count == 0)
        ok = FAIL(error, "%s: no network-map*.json, typologies/*.json or rules/*.json", path);
    map_fini(&folder.active);
    arena_fini(&folder.arena);
    return ok;
}

static bool make_empty_folder(const char *path, struct error *error)
{
    if (mkdir(path, ACCESSPERMS) == 0)
        return true;
    struct dirent **entries;
    int count = errno == EEXIST ? scandir(path, &entries, is_entry, NULL) : -1;
    if (count < 0)
        return FAIL(error, "%s: %s", path, strerror(errno));
    free_entries(entries, count);
    return count == 0 || FAIL(error, "%s: the folder is not empty", path);
}

static bool write_document(const struct document *document, const char *path, struct error *error)
{
    FILE *file = fopen(path, "wxe");
    if (!file)
        return FAIL(error, "%s: %s", path, strerror(errno));
    struct buffer content = {0};
    document_write_file(document, &content);
    bool ok = fwrite(content.data, 1, content.size, file) == content.size;
    ok = (fclose(file) == 0 && ok) || FAIL(error, "%s: %s", path, strerror(errno));
    buffer_fini(&content);
    return ok;
}

bool configuration_folder_write(const struct configuration *configuration, const char *folder,
                                struct error *error)
{
    struct arena arena = {0};
    bool ok = make_empty_folder(folder, error);
    for (enum document_kind kind = 0; ok && kind != DOCUMENT_MAP; kind++)
        ok = make_empty_folder(
            arena_format(&arena, "%s/%s", folder, document_kind_folder(kind)).data, error);
    ARRAY_EACH (document, &configuration->documents) {
        struct text name = document_file_name(&(*document)->key, &arena);
        const char *path = arena_format(&arena, "%s/%s", folder, name.data).data;
        ok = ok && write_document(*document, path, error);
    }
    arena_fini(&arena);
    return ok;
}
