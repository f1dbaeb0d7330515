#include "common/formats/file/input.h"

#include "common/base/arena.h"
#include "common/base/array.h"
#include "common/formats/file/avro_file.h"
#include "common/formats/file/csv.h"
#include "common/formats/file/cutting.h"
#include "common/formats/file/decoding.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FOLDER_DEPTH_MAX = 16,
    RECOGNITION_BYTES_MAX = 1024 * 1024,
};

enum syntax {
    SYNTAX_JSON,
    SYNTAX_XML,
    SYNTAX_CSV,
    SYNTAX_AVRO,
};

struct input {
    struct input_options options;
    struct arena names;
    ARRAY(const char *) paths;
    size_t next_path;
    int64_t bytes_total; /* -1 if unknown */
    int64_t bytes_closed;

    const char *file;
    struct source *source; /* NULL between files */
    enum syntax syntax;
    bool in_array;
    struct csv *csv;
    struct avro_file *avro;
};

static bool add_path(struct input *input, const char *path, int depth, struct error *error);

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* In a folder of messages, notes are common and plainly not meant. */
static bool is_note(const char *name)
{
    return text_ends_with(text_of(name), TEXT(".md"));
}

static bool add_folder(struct input *input, const char *path, int depth, struct error *error)
{
    if (depth == FOLDER_DEPTH_MAX)
        return FAIL(error, "%s is more than %d folders deep", path, FOLDER_DEPTH_MAX);
    struct dirent **entries;
    int count = scandir(path, &entries, is_visible, versionsort);
    if (count < 0)
        return FAIL(error, "cannot open %s: %s", path, strerror(errno));
    const char *separator = text_ends_with(text_of(path), TEXT("/")) ? "" : "/";
    bool ok = true;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (ok && !is_note(name))
            ok = add_path(input, arena_format(&input->names, "%s%s%s", path, separator, name).data,
                          depth + 1, error);
        free(entries[i]);
    }
    free((void *)entries);
    return ok;
}

static bool add_path(struct input *input, const char *path, int depth, struct error *error)
{
    struct stat status = {0};
    if (strcmp(path, "-") != 0 && (stat(path, &status) != 0 || access(path, R_OK) != 0))
        return FAIL(error, "cannot open %s: %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return add_folder(input, path, depth, error);
    if (!S_ISREG(status.st_mode) && depth > 0)
        return true;
    bool is_measured = S_ISREG(status.st_mode) && input->bytes_total >= 0;
    input->bytes_total = is_measured ? input->bytes_total + status.st_size : -1;
    *ARRAY_PUSH(&input->paths) = path;
    return true;
}

static bool check_encoding(const char *encoding, struct error *error)
{
    struct decoder *decoder = decoder_new(encoding, error);
    bool is_known = decoder != NULL;
    decoder_free(decoder);
    return is_known;
}

struct input *input_new(const char *const *paths, size_t count, const struct input_options *options,
                        struct error *error)
{
    struct input *input = NEW(struct input);
    input->options = *options;
    bool ok = csv_check_options(options, error) &&
              (!options->encoding || check_encoding(options->encoding, error));
    for (size_t i = 0; ok && i < count; i++)
        ok = add_path(input, arena_copy(&input->names, text_of(paths[i])).data, 0, error);
    if (ok)
        return input;
    input_free(input);
    return NULL;
}

static void close_file(struct input *input)
{
    if (input->source)
        input->bytes_closed += source_bytes_read(input->source);
    csv_free(input->csv);
    input->csv = NULL;
    avro_file_free(input->avro);
    input->avro = NULL;
    source_close(input->source);
    input->source = NULL;
}

void input_free(struct input *input)
{
    if (!input)
        return;
    close_file(input);
    ARRAY_FINI(&input->paths);
    arena_fini(&input->names);
    free(input);
}

static int next_visible(struct source *source, size_t *at)
{
    for (;;) {
        int c = source_at(source, *at);
        size_t size = c != SOURCE_END && c <= ' ' ? 1 : source_space_size(source, *at);
        if (size == 0 || *at >= RECOGNITION_BYTES_MAX)
            return c;
        *at += size;
    }
}

static enum syntax recognise(struct source *source)
{
    if (source_has(source, 0, AVRO_FILE_MAGIC))
        return SYNTAX_AVRO;
    size_t at = 0;
    int first = next_visible(source, &at);
    if (first == '<')
        return SYNTAX_XML;
    if (first == '{' || first == SOURCE_END)
        return SYNTAX_JSON;
    at++;
    int second = next_visible(source, &at);
    if (first == '[' && (second == '{' || second == '[' || second == ']'))
        return SYNTAX_JSON;
    /* JSON lines whose first is broken. Only what has come is searched: a pipe may be slow. */
    while (at < RECOGNITION_BYTES_MAX && source_at(source, at) != SOURCE_END &&
           source_at(source, at) != '\n')
        at++;
    struct text rest = text_from(source->window, at);
    return rest.size > 0 && memmem(rest.data, rest.size, "\n{\"", 3) ? SYNTAX_JSON : SYNTAX_CSV;
}

static bool open_file(struct input *input, struct error *error)
{
    const char *path = input->paths.items[input->next_path++];
    input->file = strcmp(path, "-") == 0 ? "standard input" : path;
    input->source = source_open(path, input->options.encoding, error);
    if (!input->source)
        return false;
    input->source->offers_encoding = true;
    input->syntax = recognise(input->source);
    input->in_array = false;
    if (input->syntax == SYNTAX_CSV)
        input->csv = csv_new(input->source, &input->options);
    if (input->syntax == SYNTAX_AVRO)
        input->avro = avro_file_new(input->source);
    return true;
}

/* The document is UTF-8 by now, so a declaration of another encoding would mislead its readers. */
static struct text without_stale_declaration(struct text document)
{
    if (decoding_marks(document).is_declared)
        text_split(&document, '>');
    return document;
}

static enum input_result cut(struct input *input, struct input_item *item, struct error *error)
{
    if (input->syntax == SYNTAX_CSV)
        return csv_next(input->csv, item, error);
    if (input->syntax == SYNTAX_AVRO)
        return avro_file_next(input->avro, item, error);
    enum input_result result = input->syntax == SYNTAX_XML
                                   ? cut_xml(input->source, item, error)
                                   : cut_json(input->source, &input->in_array, item, error);
    if (result != INPUT_DOCUMENT)
        return result;
    if (!source_decode(input->source, &item->document, error))
        return INPUT_REFUSED;
    item->document = without_stale_declaration(item->document);
    return INPUT_DOCUMENT;
}

enum input_result input_next(struct input *input, struct input_item *item, struct error *error)
{
    while (input->source || input->next_path < input->paths.count) {
        bool is_open = input->source || open_file(input, error);
        *item = (struct input_item){.file = input->file, .line = 1};
        if (!is_open)
            return INPUT_REFUSED;
        enum input_result result = cut(input, item, error);
        if (result != INPUT_END)
            return result;
        item->line = input->source->line;
        bool is_whole = source_check(input->source, error);
        close_file(input);
        if (!is_whole)
            return INPUT_REFUSED;
    }
    return INPUT_END;
}

double input_progress(const struct input *input)
{
    if (input->bytes_total <= 0)
        return input->bytes_total < 0 ? -1 : 1;
    int64_t done = input->bytes_closed + (input->source ? source_bytes_read(input->source) : 0);
    return MIN((double)done / (double)input->bytes_total, 1.0);
}
