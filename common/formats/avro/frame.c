#include "common/formats/avro/frame.h"

#include <endian.h>

#define SINGLE_OBJECT_MARKER TEXT("\xC3\x01")
#define CONFLUENT_MARKER TEXT("\0")

enum {
    CONFLUENT_HEADER_BYTES = 5
};

bool frame_read(struct text bytes, struct frame *frame)
{
    if (bytes.size >= FRAME_HEADER_BYTES_MAX && text_starts_with(bytes, SINGLE_OBJECT_MARKER)) {
        uint64_t fingerprint;
        memcpy(&fingerprint, bytes.data + SINGLE_OBJECT_MARKER.size, sizeof fingerprint);
        *frame =
            (struct frame){{false, le64toh(fingerprint)}, text_from(bytes, FRAME_HEADER_BYTES_MAX)};
        return true;
    }
    if (bytes.size >= CONFLUENT_HEADER_BYTES && text_starts_with(bytes, CONFLUENT_MARKER)) {
        uint32_t id;
        memcpy(&id, bytes.data + CONFLUENT_MARKER.size, sizeof id);
        *frame = (struct frame){{true, be32toh(id)}, text_from(bytes, CONFLUENT_HEADER_BYTES)};
        return true;
    }
    return false;
}

struct text frame_header(struct schema_key key, char header[FRAME_HEADER_BYTES_MAX])
{
    if (key.is_registry_id) {
        uint32_t id = htobe32((uint32_t)key.value);
        memcpy(header, CONFLUENT_MARKER.data, CONFLUENT_MARKER.size);
        memcpy(header + CONFLUENT_MARKER.size, &id, sizeof id);
        return (struct text){header, CONFLUENT_HEADER_BYTES};
    }
    uint64_t fingerprint = htole64(key.value);
    memcpy(header, SINGLE_OBJECT_MARKER.data, SINGLE_OBJECT_MARKER.size);
    memcpy(header + SINGLE_OBJECT_MARKER.size, &fingerprint, sizeof fingerprint);
    return (struct text){header, FRAME_HEADER_BYTES_MAX};
}
