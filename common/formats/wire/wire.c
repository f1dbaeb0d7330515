#include "common/formats/wire/wire.h"

#include "common/formats/avro/transcode.h"
#include "common/formats/wire/last_payment.h"
#include "common/formats/wire/layouts.h"

enum record_type {
#define X(type, schema) RECORD_##type,
    WIRE_RECORDS(X)
#undef X
};

static const struct {
    const char *name;
    codec_layout *layout;
    size_t size;
} types[] = {
#define X(type, schema) {schema, type##_layout, sizeof(struct type)},
    WIRE_RECORDS(X)
#undef X
};

struct wire {
    struct schema *schemas[COUNT_OF(types)];
    char headers[COUNT_OF(types)][FRAME_HEADER_BYTES_MAX];
    struct catalog *catalog;
    bool is_cut_off;
    struct buffer written;
    struct buffer transcoded;
    struct last_payment last_payment;
};

struct wire *wire_new(void)
{
    return wire_new_with((struct schema_source){0});
}

struct wire *wire_new_with(struct schema_source source)
{
    struct wire *wire = NEW(struct wire);
    wire->catalog = catalog_new(source);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        wire->schemas[i] = catalog_current(types[i].name);
        frame_header((struct schema_key){.value = schema_fingerprint(wire->schemas[i])},
                     wire->headers[i]);
    }
    return wire;
}

void wire_free(struct wire *wire)
{
    if (!wire)
        return;
    for (size_t i = 0; i < COUNT_OF(types); i++)
        schema_free(wire->schemas[i]);
    catalog_free(wire->catalog);
    buffer_fini(&wire->written);
    buffer_fini(&wire->transcoded);
    last_payment_fini(&wire->last_payment);
    free(wire);
}

enum lookup wire_find_schema(struct wire *wire, struct schema_key key, const struct schema **schema,
                             struct error *error)
{
    return catalog_find(wire->catalog, key, schema, error);
}

bool wire_is_cut_off(const struct wire *wire)
{
    return wire->is_cut_off;
}

static struct text header_of(const struct wire *wire, enum record_type type)
{
    return (struct text){wire->headers[type], FRAME_HEADER_BYTES_MAX};
}

static struct text write_record(struct wire *wire, enum record_type type, const void *value)
{
    wire->written.size = 0;
    buffer_add(&wire->written, header_of(wire, type));
    types[type].layout(&(struct codec){.out = &wire->written}, (void *)value);
    return buffer_text(&wire->written);
}

struct text wire_add_document(struct wire *wire, struct text document)
{
    /* The document is the last field, and an empty one is a zero. */
    struct text written = buffer_text(&wire->written);
    ASSERT(text_starts_with(written, header_of(wire, RECORD_evaluation)) &&
           written.data[written.size - 1] == 0);
    wire->written.size--;
    codec_write_bytes(&wire->written, document);
    return buffer_text(&wire->written);
}

/* The body as this version would have written it. */
static bool translate(struct wire *wire, enum record_type type, struct text bytes,
                      struct text *body, struct arena *arena, struct error *error)
{
    struct frame frame;
    if (!frame_read(bytes, &frame))
        return FAIL(error, "it is not framed Avro");
    const struct schema *schema;
    enum lookup lookup = catalog_find(wire->catalog, frame.key, &schema, error);
    wire->is_cut_off = lookup == LOOKUP_FAILED;
    if (lookup != LOOKUP_FOUND)
        return false;
    const struct type *writer = schema_root(schema), *reader = schema_root(wire->schemas[type]);
    if (!text_equal(writer->name, reader->name))
        return FAIL(error, "it has another schema, %.*s", TEXT_ARG(writer->name));
    wire->transcoded.size = 0;
    if (!transcode(writer, reader, frame.body, &wire->transcoded, error))
        return false;
    *body = arena_copy(arena, buffer_text(&wire->transcoded));
    return true;
}

static inline bool read_record(struct wire *wire, enum record_type type, struct text bytes,
                               void *value, struct arena *arena, struct error *error)
{
    wire->is_cut_off = false;
    if (type == RECORD_payment && last_payment_recall(&wire->last_payment, bytes, value))
        return true;
    memset(value, 0, types[type].size);
    struct codec codec = {.in = text_from(bytes, FRAME_HEADER_BYTES_MAX), .arena = arena};
    bool is_current = text_starts_with(bytes, header_of(wire, type));
    if (!is_current && !translate(wire, type, bytes, &codec.in, arena, error))
        return wire->is_cut_off ? false : FAIL_IN(error, "not a valid %s", types[type].name);
    types[type].layout(&codec, value);
    codec_require(&codec, codec.in.size == 0, "bytes follow its end");
    if (codec.problem)
        return FAIL(error, "not a valid %s: %s", types[type].name, codec.problem);
    if (type == RECORD_payment && is_current)
        last_payment_keep(&wire->last_payment, bytes, value);
    return true;
}

#define X(type, schema)                                                             \
    struct text wire_write_##type(struct wire *wire, const struct type *value)      \
    {                                                                               \
        return write_record(wire, RECORD_##type, value);                            \
    }                                                                               \
    bool wire_read_##type(struct wire *wire, struct text bytes, struct type *value, \
                          struct arena *arena, struct error *error)                 \
    {                                                                               \
        return read_record(wire, RECORD_##type, bytes, value, arena, error);        \
    }
WIRE_RECORDS(X)
#undef X
