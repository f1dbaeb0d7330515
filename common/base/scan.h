/*
 * Looks through text sixteen bytes at a time, with the compiler's vectors. A test is written as if
 * for one signed char: `bytes < ' '` holds for controls and for all that is not ASCII.
 */
#pragma once

#include "common/base/text.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    SCAN_BYTES = 16
};

typedef signed char scan_block __attribute__((vector_size(SCAN_BYTES)));
typedef scan_block scan_test(scan_block bytes);

static inline scan_block scan_load(const char *bytes)
{
    scan_block block;
    memcpy(&block, bytes, sizeof block);
    return block;
}

/* A bit for each byte that passed a test, the first byte lowest. */
static inline uint32_t scan_bits(scan_block passed)
{
#ifdef __SSE2__
    return (uint32_t)_mm_movemask_epi8((__m128i)passed);
#else
    uint64_t halves[2];
    memcpy(halves, &passed, sizeof halves);
    uint32_t bits = 0;
    for (int i = 0; i < 2; i++) {
        uint64_t one_in_each = le64toh(halves[i]) & UINT64_C(0x8040201008040201);
        bits |= (uint32_t)(one_in_each * UINT64_C(0x0101010101010101) >> 56) << 8 * i;
    }
    return bits;
#endif
}

/* Fewer bytes than a block, padded with zeros. */
static inline scan_block scan_load_short(struct text text)
{
    typedef uint64_t words __attribute__((vector_size(SCAN_BYTES)));
    return (scan_block)(words){htole64(text_first_word(text)),
                               htole64(text_first_word(text_from(text, sizeof(uint64_t))))};
}

/* The position of the first byte that passes, or the text's size. */
static inline __attribute__((always_inline)) size_t scan_find(struct text text, scan_test *test)
{
    if (text.size < SCAN_BYTES)
        return (size_t)__builtin_ctz(scan_bits(test(scan_load_short(text))) | 1U << text.size);
    size_t last = text.size - SCAN_BYTES;
    for (size_t at = 0; at < last; at += SCAN_BYTES) {
        uint32_t bits = scan_bits(test(scan_load(text.data + at)));
        if (bits)
            return at + (size_t)__builtin_ctz(bits);
    }
    uint32_t bits = scan_bits(test(scan_load(text.data + last)));
    return last + (size_t)__builtin_ctz(bits | 1U << SCAN_BYTES);
}

/* Copies the text, and up to a block of zeros after it. False, and unfinished, if a byte passes. */
static inline __attribute__((always_inline)) bool scan_copy_unless(char *to, struct text text,
                                                                   scan_test *test)
{
    if (text.size < SCAN_BYTES) {
        scan_block block = scan_load_short(text);
        memcpy(to, &block, sizeof block);
        return (scan_bits(test(block)) & ((1U << text.size) - 1)) == 0;
    }
    size_t last = text.size - SCAN_BYTES;
    scan_block block = scan_load(text.data + last), passed = test(block);
    memcpy(to + last, &block, sizeof block);
    for (size_t at = 0; at < last; at += SCAN_BYTES) {
        block = scan_load(text.data + at);
        passed |= test(block);
        memcpy(to + at, &block, sizeof block);
    }
    return scan_bits(passed) == 0;
}

static inline scan_block scan_is_nul_or_not_ascii(scan_block bytes)
{
    return bytes <= 0;
}

static inline scan_block scan_is_not_printable_ascii(scan_block bytes)
{
    return (bytes < ' ') | (bytes == 0x7F);
}
