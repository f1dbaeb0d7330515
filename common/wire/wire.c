#include "common/wire/wire.h"

#include "common/base/embedded.h"
#include "common/wire/fingerprint.h"
#include "common/wire/layouts.h"

#include <endian.h>

#define SINGLE_OBJECT_MARKER TEXT("\xC3\x01")

enum {
    HEADER_BYTES = 10
};

enum schema {
#define X(type, schema) SCHEMA_##type,
    WIRE_RECORDS(X)
#undef X
};

static const struct {
    const char *name;
    const char *path;
    codec_layout *layout;
} schemas[] = {
#define X(type, schema) {schema, "schemas/" schema ".avsc", type##_layout},
    WIRE_RECORDS(X)
#undef X
};

struct wire {
    char headers[COUNT_OF(schemas)][HEADER_BYTES];
    struct buffer written;
};

struct wire *wire_new(void)
{
    struct wire *wire = NEW(struct wire);
    for (size_t i = 0; i < COUNT_OF(schemas); i++) {
        uint64_t fingerprint;
        struct error error;
        ASSERT(
            fingerprint_of(embedded_find(text_of(schemas[i].path))->content, &fingerprint, &error));
        fingerprint = htole64(fingerprint);
        memcpy(wire->headers[i], SINGLE_OBJECT_MARKER.data, SINGLE_OBJECT_MARKER.size);
        memcpy(wire->headers[i] + SINGLE_OBJECT_MARKER.size, &fingerprint, sizeof fingerprint);
    }
    return wire;
}

void wire_free(struct wire *wire)
{
    if (!wire)
        return;
    buffer_fini(&wire->written);
    free(wire);
}

static struct text header_of(const struct wire *wire, enum schema schema)
{
    return (struct text){wire->headers[schema], HEADER_BYTES};
}

static struct text write_record(struct wire *wire, enum schema schema, const void *value)
{
    wire->written.size = 0;
    buffer_add(&wire->written, header_of(wire, schema));
    schemas[schema].layout(&(struct codec){.out = &wire->written}, (void *)value);
    return buffer_text(&wire->written);
}

static bool read_record(const struct wire *wire, enum schema schema, struct text bytes, void *value,
                        struct arena *arena, struct error *error)
{
    struct codec codec = {.in = text_from(bytes, HEADER_BYTES), .arena = arena};
    codec_require(&codec, text_starts_with(bytes, SINGLE_OBJECT_MARKER), "it is not framed Avro");
    codec_require(&codec, text_starts_with(bytes, header_of(wire, schema)),
                  "it has another schema");
    schemas[schema].layout(&codec, value);
    codec_require(&codec, codec.in.size == 0, "bytes follow its end");
    return !codec.problem || FAIL(error, "not a valid %s: %s", schemas[schema].name, codec.problem);
}

#define X(type, schema)                                                             \
    struct text wire_write_##type(struct wire *wire, const struct type *value)      \
    {                                                                               \
        return write_record(wire, SCHEMA_##type, value);                            \
    }                                                                               \
    bool wire_read_##type(struct wire *wire, struct text bytes, struct type *value, \
                          struct arena *arena, struct error *error)                 \
    {                                                                               \
        *value = (struct type){0};                                                  \
        return read_record(wire, SCHEMA_##type, bytes, value, arena, error);        \
    }
WIRE_RECORDS(X)
#undef X
