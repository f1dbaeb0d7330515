#include "common/formats/message/record_reader.h"

#include "common/formats/file/decoding.h"
#include "common/formats/wire/avro_record.h"

struct record_reader {
    struct wire *wire;
    struct reader *documents;
    struct avro_records *avro; /* NULL until one comes */
};

struct record_reader *record_reader_new(struct reader *documents, struct wire *wire)
{
    struct record_reader *reader = NEW(struct record_reader);
    reader->wire = wire;
    reader->documents = documents;
    return reader;
}

void record_reader_free(struct record_reader *reader)
{
    avro_records_free(reader->avro);
    free(reader);
}

bool record_reader_read(struct record_reader *reader, struct text value, struct text tenant,
                        struct readings *readings, struct arena *arena, struct error *error)
{
    struct frame frame;
    if (!frame_read(value, &frame) || decoding_marks(value).encoding[0]) {
        *readings = reader_read(reader->documents, value, tenant, arena);
        return true;
    }
    const struct schema *schema;
    enum lookup lookup = wire_find_schema(reader->wire, frame.key, &schema, error);
    if (lookup == LOOKUP_FAILED)
        return false;
    if (!reader->avro)
        reader->avro = avro_records_new();
    struct flat_pairs pairs;
    enum refusal refusal = lookup == LOOKUP_FOUND
                               ? avro_records_read(reader->avro, schema, frame.body, &pairs, error)
                               : REFUSAL_UNKNOWN_SCHEMA;
    *readings = refusal
                    ? reader_refuse(reader->documents, refusal, error->message, tenant, arena)
                    : reader_read_flat(reader->documents, pairs.items, pairs.count, tenant, arena);
    return true;
}
