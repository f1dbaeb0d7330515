#include "common/formats/file/avro_file.h"

#include "common/base/memory.h"
#include "common/formats/avro/codec.h"
#include "common/formats/avro/compression.h"
#include "common/formats/avro/transcode.h"
#include "common/formats/wire/avro_record.h"

#include <inttypes.h>

enum {
    HEADER_BYTES_MAX = 2 * SCHEMA_BYTES_MAX,
    BLOCK_PREFIX_BYTES_MAX = 20, /* two numbers */
    SYNC_BYTES = 16,
};

struct avro_file {
    struct source *source;
    struct avro_records *records;
    struct schema *schema; /* NULL until the header is read */
    block_unpacker *unpack;
    char sync[SYNC_BYTES]; /* ends the header and every block */
    bool is_lost;

    struct buffer block;
    struct text rest; /* of the block */
    int64_t left;     /* records in it */
    int64_t passed;   /* records of the file */
    struct buffer document;
};

struct avro_file *avro_file_new(struct source *source)
{
    struct avro_file *file = NEW(struct avro_file);
    file->source = source;
    file->records = avro_records_new();
    return file;
}

void avro_file_free(struct avro_file *file)
{
    if (!file)
        return;
    avro_records_free(file->records);
    schema_free(file->schema);
    buffer_fini(&file->block);
    buffer_fini(&file->document);
    free(file);
}

/* The next bytes: at least so many, unless the file ends first. */
static struct codec look_ahead(struct avro_file *file, size_t size)
{
    source_at(file->source, size - 1);
    return (struct codec){.in = file->source->window};
}

static void advance(struct avro_file *file, const struct codec *codec)
{
    source_take(file->source, file->source->window.size - codec->in.size);
}

static bool read_header(struct avro_file *file, struct error *error)
{
    struct codec codec = look_ahead(file, HEADER_BYTES_MAX);
    struct text definition = {0}, compression = TEXT("null");
    codec_take(&codec, (int64_t)AVRO_FILE_MAGIC.size);
    for (size_t count; (count = codec_block_count(&codec, SCHEMA_MEMBERS_MAX)) > 0;) {
        for (struct text name, value; count > 0; count--) {
            codec_bytes(&codec, &name);
            codec_bytes(&codec, &value);
            if (text_is(name, "avro.schema"))
                definition = value;
            else if (text_is(name, "avro.codec"))
                compression = value;
        }
    }
    struct text sync = codec_take(&codec, SYNC_BYTES);
    if (codec.problem)
        return FAIL(error, "the Avro file's header is damaged: %s", codec.problem);
    memcpy(file->sync, sync.data, SYNC_BYTES);
    file->unpack = compression_find(compression);
    if (!file->unpack)
        return FAIL(error, "the Avro file is packed with \"%.*s\": use null, deflate or snappy",
                    TEXT_ARG(compression));
    file->schema = schema_parse(definition, error);
    advance(file, &codec);
    return file->schema != NULL;
}

static bool take_block(struct avro_file *file, struct text *packed, struct error *error)
{
    struct codec codec = look_ahead(file, BLOCK_PREFIX_BYTES_MAX);
    int64_t size;
    codec_long(&codec, &file->left);
    codec_long(&codec, &size);
    if (codec.problem || file->left < 0 || file->left > BLOCK_BYTES_MAX || size < 0 ||
        size > BLOCK_BYTES_MAX)
        return FAIL(error, "an Avro block is damaged or larger than %d bytes; the rest is not read",
                    BLOCK_BYTES_MAX);
    advance(file, &codec);
    codec = look_ahead(file, (size_t)size + SYNC_BYTES);
    *packed = codec_take(&codec, size);
    if (!text_equal(codec_take(&codec, SYNC_BYTES), (struct text){file->sync, SYNC_BYTES}))
        return FAIL(error, "the Avro file is cut short or damaged; the rest is not read");
    advance(file, &codec);
    return true;
}

static bool abandon_block(struct avro_file *file, struct error *error)
{
    error_prefix(error, "%" PRId64 " records of an Avro block are not read", file->left);
    file->passed += file->left;
    file->left = 0;
    file->rest = (struct text){0};
    return false;
}

static bool read_block(struct avro_file *file, struct error *error)
{
    if (file->rest.size > 0) {
        file->rest = (struct text){0};
        return FAIL(error, "an Avro block holds more than the records that it counts");
    }
    struct text packed;
    file->is_lost = !take_block(file, &packed, error);
    if (file->is_lost)
        return false;
    file->block.size = 0;
    if (!file->unpack(packed, &file->block) || (size_t)file->left > file->block.size) {
        error_set(error, "it is damaged or unpacks to more than %d bytes", BLOCK_BYTES_MAX);
        return abandon_block(file, error);
    }
    file->rest = buffer_text(&file->block);
    return true;
}

static bool read_record(struct avro_file *file, struct error *error)
{
    struct text value;
    if (!transcode_take(schema_root(file->schema), &file->rest, &value, error))
        return abandon_block(file, error);
    file->left--;
    file->passed++;
    struct flat_pairs pairs;
    if (avro_records_read(file->records, file->schema, value, &pairs, error))
        return false;
    file->document.size = 0;
    struct json_writer json = {.out = &file->document};
    json_open_object(&json, NULL);
    for (const struct flat_pair *pair = pairs.items; pair < pairs.items + pairs.count; pair++) {
        if (!text_is_utf8(pair->value))
            return FAIL(error, "%s is not UTF-8 text without NUL", pair->name.data);
        json_put_text(&json, pair->name.data, pair->value);
    }
    json_close_object(&json);
    return true;
}

enum input_result avro_file_next(struct avro_file *file, struct input_item *item,
                                 struct error *error)
{
    item->line = file->passed + 1;
    if (file->is_lost)
        return INPUT_END;
    file->is_lost = !file->schema && !read_header(file, error);
    if (file->is_lost)
        return INPUT_REFUSED;
    while (file->left == 0) {
        if (file->rest.size == 0 && source_at(file->source, 0) == SOURCE_END)
            return INPUT_END;
        if (!read_block(file, error))
            return INPUT_REFUSED;
    }
    if (!read_record(file, error))
        return INPUT_REFUSED;
    item->document = buffer_text(&file->document);
    return INPUT_DOCUMENT;
}
