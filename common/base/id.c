#include "common/base/id.h"

/* EVP allocates on every digest, which costs more than hashing these short inputs. */
#define OPENSSL_API_COMPAT 10101
#include <openssl/sha.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <endian.h>

static const char hex_digits[] = "0123456789abcdef";

/* Fills and pads SHA-256's blocks, as OpenSSL takes longer to do that than to hash them. */
struct hasher {
    SHA256_CTX state;
    unsigned char block[SHA256_CBLOCK];
    uint64_t size;
};

static inline void hasher_add(struct hasher *hasher, struct text bytes)
{
    size_t used = hasher->size % SHA256_CBLOCK;
    hasher->size += bytes.size;
    for (; bytes.size >= SHA256_CBLOCK - used; used = 0) {
        memcpy(hasher->block + used, bytes.data, SHA256_CBLOCK - used);
        SHA256_Transform(&hasher->state, hasher->block);
        memset(hasher->block, 0, sizeof hasher->block);
        bytes = text_from(bytes, SHA256_CBLOCK - used);
    }
    if (bytes.size > 0)
        memcpy(hasher->block + used, bytes.data, bytes.size);
}

static struct id hasher_finish(struct hasher *hasher)
{
    uint64_t bits = htobe64(8 * hasher->size);
    size_t used = hasher->size % SHA256_CBLOCK, bits_at = SHA256_CBLOCK - sizeof bits;
    hasher->block[used] = 0x80;
    if (used >= bits_at) {
        SHA256_Transform(&hasher->state, hasher->block);
        memset(hasher->block, 0, sizeof hasher->block);
    }
    memcpy(hasher->block + bits_at, &bits, sizeof bits);
    SHA256_Transform(&hasher->state, hasher->block);
    const SHA_LONG *words = hasher->state.h;
    return (struct id){(uint64_t)words[0] << 32 | words[1], (uint64_t)words[2] << 32 | words[3]};
}

struct id id_of(const struct text *parts, size_t count)
{
    struct hasher hasher;
    SHA256_Init(&hasher.state);
    memset(hasher.block, 0, sizeof hasher.block);
    hasher.size = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t size = htobe32((uint32_t)parts[i].size);
        hasher_add(&hasher, (struct text){(const char *)&size, sizeof size});
        hasher_add(&hasher, parts[i]);
    }
    return hasher_finish(&hasher);
}

/* Where each byte's two digits stand in a UUID. */
static const uint8_t digit_places[ID_BYTES] = {0,  2,  4,  6,  9,  11, 14, 16,
                                               19, 21, 24, 26, 28, 30, 32, 34};

struct text id_format(struct id id, char string[ID_STRING_SIZE])
{
    char bytes[ID_BYTES];
    id_to_bytes(id, bytes);
    memset(string, '-', ID_STRING_SIZE - 1);
    for (size_t i = 0; i < ID_BYTES; i++) {
        string[digit_places[i]] = hex_digits[(unsigned char)bytes[i] >> 4];
        string[digit_places[i] + 1] = hex_digits[bytes[i] & 0xF];
    }
    string[ID_STRING_SIZE - 1] = '\0';
    return (struct text){string, ID_STRING_SIZE - 1};
}

bool id_parse(struct text text, struct id *id)
{
    *id = (struct id){0};
    if (text.size != ID_STRING_SIZE - 1 || text.data[8] != '-' || text.data[13] != '-' ||
        text.data[18] != '-' || text.data[23] != '-')
        return false;
    char bytes[ID_BYTES];
    for (size_t i = 0; i < ID_BYTES; i++) {
        int high = text_hex_digit(text.data[digit_places[i]]);
        int low = text_hex_digit(text.data[digit_places[i] + 1]);
        if (high < 0 || low < 0)
            return false;
        bytes[i] = (char)(high << 4 | low);
    }
    *id = id_from_bytes(bytes);
    return true;
}

static __attribute__((noinline)) uint64_t hash_any(struct text text, uint64_t seed)
{
    return XXH3_64bits_withSeed(text.data, text.size, seed);
}

/* Knowing that a text is short, the compiler drops most of XXH3 and needs no stack for the rest. */
__attribute__((flatten)) uint64_t hash_text(struct text text, uint64_t seed)
{
    return text.size <= 16 ? XXH3_64bits_withSeed(text.data, text.size, seed)
                           : hash_any(text, seed);
}
