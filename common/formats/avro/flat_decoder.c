#include "common/formats/avro/flat_decoder.h"

#include "common/base/arena.h"
#include "common/base/memory.h"
#include "common/formats/avro/transcode.h"

#include <avro.h>

struct flat_decoder {
    const struct type *type;
    avro_schema_t schema;
    avro_value_iface_t *class;
    avro_value_t record;
    avro_reader_t input;
    struct buffer checked;
    struct arena numbers;
};

struct flat_decoder *flat_decoder_new(const struct schema *reader)
{
    struct flat_decoder *decoder = NEW(struct flat_decoder);
    struct text definition = schema_definition(reader);
    decoder->type = schema_root(reader);
    ASSERT(avro_schema_from_json_length(definition.data, definition.size, &decoder->schema) == 0);
    decoder->class = avro_generic_class_from_schema(decoder->schema);
    decoder->input = avro_reader_memory(NULL, 0);
    ASSERT(decoder->class && decoder->input);
    ASSERT(avro_generic_value_new(decoder->class, &decoder->record) == 0);
    return decoder;
}

void flat_decoder_free(struct flat_decoder *decoder)
{
    if (!decoder)
        return;
    avro_reader_free(decoder->input);
    avro_value_decref(&decoder->record);
    avro_value_iface_decref(decoder->class);
    avro_schema_decref(decoder->schema);
    buffer_fini(&decoder->checked);
    arena_fini(&decoder->numbers);
    free(decoder);
}

static struct text text_of_field(struct flat_decoder *decoder, size_t index)
{
    avro_value_t field, value;
    ASSERT(avro_value_get_by_index(&decoder->record, index, &field, NULL) == 0);
    value = field;
    if (avro_value_get_type(&field) == AVRO_UNION)
        ASSERT(avro_value_get_current_branch(&field, &value) == 0);
    if (avro_value_get_type(&value) == AVRO_NULL)
        return (struct text){0};
    if (avro_value_get_type(&value) == AVRO_INT32) {
        int32_t number;
        ASSERT(avro_value_get_int(&value, &number) == 0);
        return arena_format(&decoder->numbers, "%d", number);
    }
    struct text text;
    ASSERT(avro_value_get_string(&value, &text.data, &text.size) == 0);
    text.size--; /* it counts a final NUL */
    return text;
}

bool flat_decoder_read(struct flat_decoder *decoder, const struct schema *writer, struct text value,
                       struct text *fields, struct error *error)
{
    struct buffer *checked = &decoder->checked;
    checked->size = 0;
    if (!transcode(schema_root(writer), decoder->type, value, checked, error))
        return false;
    avro_reader_memory_set_source(decoder->input, checked->data, (int64_t)checked->size);
    ASSERT(avro_value_read(decoder->input, &decoder->record) == 0);
    arena_reset(&decoder->numbers);
    for (size_t i = 0; i < decoder->type->member_count; i++)
        fields[i] = text_of_field(decoder, i);
    return true;
}
