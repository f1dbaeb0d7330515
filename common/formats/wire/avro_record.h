/* The flat record in Avro, from any compatible version of schemas/ingress.avsc. */
#pragma once

#include "common/formats/avro/schema.h"
#include "common/model/payment/field.h"
#include "common/model/payment/refusal.h"

enum {
    AVRO_RECORD_BYTES_MAX = 1024 * 1024
};

struct flat_pairs {
    const struct flat_pair *items;
    size_t count;
};

struct avro_records *avro_records_new(void);
void avro_records_free(struct avro_records *records);

/* The fields that have a value, which last until the next call; or a refusal and its reason. */
MUST_USE enum refusal avro_records_read(struct avro_records *records, const struct schema *writer,
                                        struct text value, struct flat_pairs *pairs,
                                        struct error *error);
