#include "common/base/text.h"

#include "common/base/array.h"
#include "common/base/scan.h"

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

int text_compare(struct text a, struct text b)
{
    size_t shared = MIN(a.size, b.size);
    int order = shared ? memcmp(a.data, b.data, shared) : 0;
    return order ? order : COMPARE(a.size, b.size);
}

bool text_equal_ignoring_case(struct text a, struct text b)
{
    if (a.size != b.size)
        return false;
    for (size_t i = 0; i < a.size; i++) {
        if (lower(a.data[i]) != lower(b.data[i]))
            return false;
    }
    return true;
}

bool text_ends_with(struct text text, struct text suffix)
{
    return text.size >= suffix.size && text_equal(text_from(text, text.size - suffix.size), suffix);
}

struct text text_split(struct text *rest, char separator)
{
    const char *end = rest->size ? memchr(rest->data, separator, rest->size) : NULL;
    struct text first = {rest->data, end ? (size_t)(end - rest->data) : rest->size};
    *rest = text_from(*rest, first.size + 1);
    return first;
}

size_t text_character_size(struct text text)
{
    if (text.size == 0)
        return 0;
    unsigned char lead = (unsigned char)text.data[0];
    if (lead < 0x80)
        return 1;
    size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || size > text.size)
        return 0;
    uint32_t code = lead & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if (!text_is_continuation(text.data[i]))
            return 0;
        code = code << 6 | ((unsigned char)text.data[i] & 0x3FU);
    }
    static const uint32_t shortest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= shortest[size] && code <= 0x10FFFF && !surrogate ? size : 0;
}

/* Passes over whole strides of ASCII without NUL, which is most of a document. */
static struct text skip_plain_strides(struct text text)
{
    enum {
        STRIDE_BYTES = 4 * SCAN_BYTES
    };
    size_t at = 0;
    for (; at + STRIDE_BYTES <= text.size; at += STRIDE_BYTES) {
        const char *stride = text.data + at;
        scan_block plain = (scan_load(stride) > 0) & (scan_load(stride + SCAN_BYTES) > 0) &
                           (scan_load(stride + 2 * SCAN_BYTES) > 0) &
                           (scan_load(stride + 3 * SCAN_BYTES) > 0);
        if (scan_bits(plain) != UINT16_MAX)
            break;
    }
    return text_from(text, at);
}

bool text_is_utf8(struct text text)
{
    for (text = skip_plain_strides(text);;) {
        text = text_from(text, scan_find(text, scan_is_nul_or_not_ascii));
        if (text.size == 0)
            return true;
        size_t size = text_character_size(text);
        if (size < 2)
            return false;
        text = text_from(text, size);
    }
}

struct text text_of_integer(int64_t value, char string[TEXT_INTEGER_SIZE])
{
    size_t start = TEXT_INTEGER_SIZE;
    uint64_t magnitude = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    do {
        string[--start] = (char)('0' + magnitude % 10);
        magnitude /= 10;
    } while (magnitude > 0);
    if (value < 0)
        string[--start] = '-';
    return (struct text){string + start, TEXT_INTEGER_SIZE - start};
}

bool text_to_integer(struct text text, int64_t *value)
{
    bool negative = text_starts_with(text, TEXT("-"));
    text = text_from(text, negative);
    int64_t magnitude = 0;
    for (size_t i = 0; i < text.size; i++) {
        int digit = text.data[i] - '0';
        if (digit < 0 || digit > 9 || magnitude > (INT64_MAX - digit) / 10)
            return false;
        magnitude = magnitude * 10 + digit;
    }
    *value = negative ? -magnitude : magnitude;
    return text.size > 0;
}

size_t text_space_size(struct text text)
{
    /* Unicode's white space beyond ASCII, then the characters that show as nothing. */
    static const char spaces[] = "\xC2\x85\u00A0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006"
                                 "\u2007\u2008\u2009\u200A\u2028\u2029\u202F\u205F\u3000"
                                 "\u180E\u200B\u200C\u200D\u200E\u200F\u2060\uFEFF";
    if (text.size == 0 || (unsigned char)text.data[0] < 0x80)
        return text.size > 0 && text_is_space(text.data[0]);
    size_t size = text_character_size(text);
    return size > 0 && memmem(spaces, sizeof spaces - 1, text.data, size) ? size : 0;
}

struct text text_trim_any_space(struct text text)
{
    for (size_t size; (size = text_space_size(text)) > 0;)
        text = text_from(text, size);
    while (text.size > 0) {
        size_t last = text_clip(text, text.size - 1).size;
        if (text_space_size(text_from(text, last)) != text.size - last)
            break;
        text.size = last;
    }
    return text;
}
