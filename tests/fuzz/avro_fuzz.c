/*
 * A writer's schema, a line feed and a value: as a flat record, and the value as a packed block.
 * Container files are input_fuzz's.
 */
#include "common/base/memory.h"
#include "common/formats/avro/compression.h"
#include "common/formats/wire/avro_record.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void unpack(struct text codec, struct text block)
{
    struct buffer out = {0};
    ASSERT(!compression_find(codec)(block, &out) || out.size <= BLOCK_BYTES_MAX);
    buffer_fini(&out);
}

static struct avro_records *records;

/* avro-c keeps pointers unaligned, where the leak checker does not see them. */
static void free_records(void)
{
    avro_records_free(records);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!records) {
        records = avro_records_new();
        atexit(free_records);
    }
    struct text value = {(const char *)data, size};
    struct error error;
    struct schema *writer = schema_parse(text_split(&value, '\n'), &error);
    struct flat_pairs pairs;
    if (!writer || avro_records_read(records, writer, value, &pairs, &error))
        ASSERT(text_is_utf8(text_of(error.message)));
    else
        for (size_t i = 0; i < pairs.count; i++)
            ASSERT(pairs.items[i].value.size <= MAX(value.size, sizeof "-2147483648"));
    schema_free(writer);
    unpack(TEXT("snappy"), value);
    unpack(TEXT("deflate"), value);
    return 0;
}
