/* Any bytes, as every type of record and in both framings: what is read writes back as itself. */
#include "common/formats/wire/wire.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char *const names[] = {
#define X(type, schema) schema,
    WIRE_RECORDS(X)
#undef X
};

/* An ID is a position among the names. Records that have one go through the transcoder. */
static enum lookup find(void *context, struct schema_key key, struct schema **schema,
                        struct error *error)
{
    (void)context, (void)error;
    if (!key.is_registry_id || key.value >= COUNT_OF(names))
        return LOOKUP_UNKNOWN;
    *schema = catalog_current(names[key.value]);
    return LOOKUP_FOUND;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct wire *wire;
    if (!wire)
        wire = wire_new_with((struct schema_source){.find = find});
    struct text bytes = {(const char *)data, size};
    struct arena arena = {0};
    struct error error;
#define X(type, schema)                                                                   \
    struct type type##_value;                                                             \
    if (wire_read_##type(wire, bytes, &type##_value, &arena, &error)) {                   \
        struct text written = arena_copy(&arena, wire_write_##type(wire, &type##_value)); \
        ASSERT(wire_read_##type(wire, written, &type##_value, &arena, &error));           \
        ASSERT(text_equal(wire_write_##type(wire, &type##_value), written));              \
    }
    WIRE_RECORDS(X)
#undef X
    arena_fini(&arena);
    return 0;
}
