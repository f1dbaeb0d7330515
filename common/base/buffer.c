#include "common/base/buffer.h"

#include "common/base/memory.h"
#include "common/base/scan.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    CAPACITY_MIN = 256,
    READ_BYTES = 65536,
};

void buffer_grow(struct buffer *buffer, size_t more)
{
    ASSERT(more < SIZE_MAX / 2 - buffer->size);
    buffer->capacity = MAX(buffer->size + more + 1, MAX(buffer->capacity * 2, CAPACITY_MIN));
    buffer->data = memory_resize(buffer->data, buffer->capacity, 1);
}

const char *buffer_string(struct buffer *buffer)
{
    *buffer_reserve(buffer, 1) = '\0';
    return buffer->data;
}

void buffer_add_integer(struct buffer *buffer, int64_t value)
{
    char digits[TEXT_INTEGER_SIZE];
    if (value >= 0 && value < 10)
        buffer_add_char(buffer, (char)('0' + value));
    else
        buffer_add(buffer, text_of_integer(value, digits));
}

void buffer_add_number(struct buffer *buffer, double value)
{
    if (fabs(value) < 0x1p53 && value == (double)(int64_t)value) {
        buffer_add_integer(buffer, (int64_t)value);
        return;
    }
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtod(digits, NULL) == value)
            break;
    }
    buffer_add(buffer, text_of(digits));
}

static bool steers_terminal(struct text character)
{
    const unsigned char *bytes = (const unsigned char *)character.data;
    if (character.size == 1)
        return bytes[0] < ' ' || bytes[0] == 0x7F;
    if (character.size == 2)
        return bytes[0] == 0xC2 && bytes[1] < 0xA0;
    /* U+2028 to U+202E and U+2066 to U+2069 break lines or reorder them. */
    return bytes[0] == 0xE2 && ((bytes[1] == 0x80 && bytes[2] >= 0xA8 && bytes[2] <= 0xAE) ||
                                (bytes[1] == 0x81 && bytes[2] >= 0xA6 && bytes[2] <= 0xA9));
}

void buffer_add_harmless(struct buffer *buffer, struct text text)
{
    for (;;) {
        size_t plain = scan_find(text, scan_is_not_printable_ascii);
        buffer_add(buffer, (struct text){text.data, plain});
        text = text_from(text, plain);
        if (text.size == 0)
            return;
        struct text character = {text.data, text_character_size(text)};
        if (character.size == 0 || steers_terminal(character)) {
            buffer_format(buffer, "\\x%02x", (unsigned char)text.data[0]);
            character.size = 1;
        } else {
            buffer_add(buffer, character);
        }
        text = text_from(text, character.size);
    }
}

void buffer_format(struct buffer *buffer, const char *format, ...)
{
    for (size_t room = CAPACITY_MIN;;) {
        va_list arguments;
        va_start(arguments, format);
        int size = vsnprintf(buffer_reserve(buffer, room), room, format, arguments);
        va_end(arguments);
        ASSERT(size >= 0);
        if ((size_t)size < room) {
            buffer->size += (size_t)size;
            return;
        }
        room = (size_t)size + 1;
    }
}

bool buffer_add_file(struct buffer *buffer, const char *path, size_t limit, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(error, "%s: %s", path, strerror(errno));
    size_t total = 0;
    while (total <= limit && !feof(file) && !ferror(file)) {
        size_t size = fread(buffer_reserve(buffer, READ_BYTES), 1, READ_BYTES, file);
        buffer->size += size;
        total += size;
    }
    bool ok = !ferror(file) || FAIL(error, "%s: %s", path, strerror(errno));
    fclose(file);
    return ok && (total <= limit || FAIL(error, "%s: larger than %zu bytes", path, limit));
}

void buffer_fini(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
