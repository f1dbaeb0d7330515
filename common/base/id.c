#include "common/base/id.h"

/* EVP allocates on every digest, which costs more than hashing these short inputs. */
#define OPENSSL_API_COMPAT 10101
#include <openssl/sha.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <endian.h>

static const char hex_digits[] = "0123456789abcdef";

struct id id_of(const struct text *parts, size_t count)
{
    SHA256_CTX state;
    SHA256_Init(&state);
    for (size_t i = 0; i < count; i++) {
        uint32_t size = htobe32((uint32_t)parts[i].size);
        SHA256_Update(&state, &size, sizeof size);
        SHA256_Update(&state, parts[i].data, parts[i].size);
    }
    unsigned char digest[SHA256_DIGEST_LENGTH];
    SHA256_Final(digest, &state);
    return id_from_bytes((const char *)digest);
}

void id_to_bytes(struct id id, char bytes[ID_BYTES])
{
    uint64_t halves[] = {htobe64(id.high), htobe64(id.low)};
    memcpy(bytes, halves, ID_BYTES);
}

struct id id_from_bytes(const char bytes[ID_BYTES])
{
    uint64_t halves[2];
    memcpy(halves, bytes, ID_BYTES);
    return (struct id){be64toh(halves[0]), be64toh(halves[1])};
}

static bool is_dash_position(size_t i)
{
    return i == 8 || i == 13 || i == 18 || i == 23;
}

struct text id_format(struct id id, char string[ID_STRING_SIZE])
{
    for (size_t i = 0; i < ID_STRING_SIZE - 1; i++) {
        if (is_dash_position(i)) {
            string[i] = '-';
            continue;
        }
        string[i] = hex_digits[id.high >> 60];
        id = (struct id){id.high << 4 | id.low >> 60, id.low << 4};
    }
    string[ID_STRING_SIZE - 1] = '\0';
    return (struct text){string, ID_STRING_SIZE - 1};
}

bool id_parse(struct text text, struct id *id)
{
    *id = (struct id){0};
    if (text.size != ID_STRING_SIZE - 1)
        return false;
    for (size_t i = 0; i < text.size; i++) {
        char c = text.data[i];
        if (is_dash_position(i) && c == '-')
            continue;
        const char *digit = memchr(hex_digits, c >= 'A' && c <= 'F' ? c - 'A' + 'a' : c, 16);
        if (!digit || is_dash_position(i))
            return false;
        *id = (struct id){id->high << 4 | id->low >> 60,
                          id->low << 4 | (uint64_t)(digit - hex_digits)};
    }
    return true;
}

uint64_t hash_text(struct text text, uint64_t seed)
{
    return XXH3_64bits_withSeed(text.data, text.size, seed);
}
