/*
 * 128-bit identifiers derived from content, so that every worker, and every redelivery, names a
 * thing the same way. They are truncated SHA-256 and are stored: the derivation never changes.
 */
#pragma once

#include "common/base/text.h"

enum {
    ID_BYTES = 16,
    ID_STRING_SIZE = 37,
};

struct id {
    uint64_t high;
    uint64_t low;
};

/* `ID_OF(TEXT("account"), tenant, number)`. Parts are kept apart: "12","3" is not "1","23". */
#define ID_OF(...) id_of(TEXT_LIST(__VA_ARGS__))

struct id id_of(const struct text *parts, size_t count);

static inline bool id_equal(struct id a, struct id b)
{
    return a.high == b.high && a.low == b.low;
}

/* The zero ID stands for none. */
static inline bool id_is_set(struct id id)
{
    return (id.high | id.low) != 0;
}

static inline void id_to_bytes(struct id id, char bytes[ID_BYTES])
{
    uint64_t high = htobe64(id.high), low = htobe64(id.low);
    memcpy(bytes, &high, sizeof high);
    memcpy(bytes + sizeof high, &low, sizeof low);
}

static inline struct id id_from_bytes(const char bytes[ID_BYTES])
{
    uint64_t halves[2];
    memcpy(halves, bytes, ID_BYTES);
    return (struct id){be64toh(halves[0]), be64toh(halves[1])};
}

/* In the form of a UUID. Returns a view of `string`. */
struct text id_format(struct id id, char string[ID_STRING_SIZE]);
bool id_parse(struct text text, struct id *id);

/* A fast hash, for where a collision is harmless. Stable too: message digests are stored. */
uint64_t hash_text(struct text text, uint64_t seed);
