#include "common/formats/wire/avro_record.h"

#include "common/base/memory.h"
#include "common/formats/avro/flat_decoder.h"
#include "common/formats/wire/catalog.h"

struct avro_records {
    struct schema *schema;
    struct flat_decoder *decoder;
    struct text values[SCHEMA_MEMBERS_MAX];
    struct flat_pair pairs[SCHEMA_MEMBERS_MAX];
};

struct avro_records *avro_records_new(void)
{
    struct avro_records *records = NEW(struct avro_records);
    records->schema = catalog_current("ingress");
    records->decoder = flat_decoder_new(records->schema);
    return records;
}

void avro_records_free(struct avro_records *records)
{
    if (!records)
        return;
    flat_decoder_free(records->decoder);
    schema_free(records->schema);
    free(records);
}

enum refusal avro_records_read(struct avro_records *records, const struct schema *writer,
                               struct text value, struct flat_pairs *pairs, struct error *error)
{
    if (value.size > AVRO_RECORD_BYTES_MAX) {
        error_set(error, "an Avro record larger than %d bytes", AVRO_RECORD_BYTES_MAX);
        return REFUSAL_TOO_LARGE;
    }
    if (!flat_decoder_read(records->decoder, writer, value, records->values, error)) {
        error_prefix(error, "not a flat record in Avro");
        return REFUSAL_MALFORMED;
    }
    const struct type *type = schema_root(records->schema);
    *pairs = (struct flat_pairs){records->pairs, 0};
    for (size_t i = 0; i < type->member_count; i++) {
        if (records->values[i].size > 0)
            records->pairs[pairs->count++] =
                (struct flat_pair){type->members[i].name, records->values[i]};
    }
    return REFUSAL_NONE;
}
