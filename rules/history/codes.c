#include "rules/history/codes.h"

#include "common/base/memory.h"
#include "common/model/payment/message.h"

#define CODE_IS_HASH UINT32_C(0x80000000)

uint32_t code_of(struct text text)
{
    char upper[MESSAGE_FIELD_BYTES_MAX];
    size_t size = MIN(text.size, sizeof upper);
    uint32_t letters = 0;
    for (size_t i = 0; i < size; i++) {
        char c = text.data[i];
        upper[i] = (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
        letters = letters << 8 | (unsigned char)upper[i];
    }
    if (size <= sizeof letters && !(letters & CODE_IS_HASH))
        return letters;
    return (uint32_t)hash_text((struct text){upper, size}, 0) | CODE_IS_HASH;
}

struct status_codes status_codes_of(const struct text *successes, size_t count, struct arena *arena)
{
    struct status_codes codes = {ARENA_ARRAY(arena, uint32_t, count), .success_count = count};
    for (size_t i = 0; i < count; i++)
        codes.successes[i] = code_of(successes[i]);
    for (size_t i = 0; i < STATUS_FAILURES; i++)
        codes.failures[i] = code_of(status_failures[i]);
    codes.digest =
        hash_text((struct text){(const char *)codes.successes, count * sizeof(uint32_t)}, 0);
    return codes;
}
