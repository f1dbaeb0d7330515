#include "common/base/scan.h"
#include "common/formats/file/cutting.h"
#include "common/model/payment/message.h"

/* The offset of the quote that ends a string, or of whatever breaks it off. */
static size_t string_end(struct source *source, size_t at)
{
    static const bool stops[UINT8_MAX + 1] = {['"'] = true, ['\\'] = true, ['\n'] = true};
    while (at <= MESSAGE_BYTES_MAX && source_at(source, at) != SOURCE_END) {
        struct text window = source->window;
        while (at < window.size && !stops[(unsigned char)window.data[at]])
            at++;
        if (at == window.size)
            continue;
        if (window.data[at] != '\\')
            break;
        at += source_at(source, at + 1) == '\n' ? 1 : 2;
    }
    return at;
}

/* Whether each opening brace but the first follows a colon or a bracket, and at most one space. */
static bool has_only_inner_objects(struct text line)
{
    size_t at = 1;
    for (; at + SCAN_BYTES <= line.size; at += SCAN_BYTES) {
        scan_block before = scan_load(line.data + at - 1);
        scan_block is_doubtful =
            (scan_load(line.data + at) == '{') & (before != ':') & (before != '[');
        if (scan_bits(is_doubtful))
            break;
    }
    const char *end = line.data + line.size;
    for (const char *brace = line.data + at - 1;
         (brace = memchr(brace + 1, '{', (size_t)(end - brace - 1)));) {
        char before = brace[brace[-1] == ' ' ? -2 : -1];
        if (before != ':' && before != '[')
            return false;
    }
    return true;
}

/*
 * The size of the first line, if at a glance it is one object: it ends with a brace, the next line
 * starts with one, and every other object in it follows a colon or a bracket. Else 0.
 */
static size_t measure_plain_line(struct text window)
{
    struct text line = text_trim(text_split(&window, '\n'));
    bool is_plain = text_starts_with(window, TEXT("{")) && text_ends_with(line, TEXT("}")) &&
                    line.size <= MESSAGE_BYTES_MAX && has_only_inner_objects(line);
    return is_plain ? line.size : 0;
}

static bool measure_object(struct source *source, size_t *size, struct error *error)
{
    int depth = 0;
    int previous = ':';
    bool starts_line = false;
    for (size_t at = 0; at < MESSAGE_BYTES_MAX; at++) {
        int c = source_at(source, at);
        if (c == '"') {
            at = string_end(source, at + 1);
            if (at < MESSAGE_BYTES_MAX && source_at(source, at) != '"')
                return FAIL(error, "not JSON: a string in this object is never closed");
        } else if (c == '{' || c == '[') {
            if (starts_line && previous != ':' && previous != '[' && previous != ',')
                return FAIL(error, "not JSON: this object is never closed");
            if (++depth > MESSAGE_DEPTH_MAX)
                return FAIL(error, "nested more than %d levels deep", MESSAGE_DEPTH_MAX);
        } else if (c == '}' || c == ']') {
            *size = at + 1;
            if (--depth == 0)
                return true;
        } else if (c == SOURCE_END) {
            return FAIL(error, "not JSON: this object is never closed");
        } else if (c <= ' ') {
            starts_line |= c == '\n';
            continue;
        } else if (c >= 0x80 && source_space_size(source, at) > 0) {
            at += source_space_size(source, at) - 1;
            continue;
        }
        previous = c;
        starts_line = false;
    }
    return FAIL(error, "larger than %d bytes", MESSAGE_BYTES_MAX);
}

/* Skips a line, and those after it that by their indentation or first character go on with it. */
static void skip_broken_object(struct source *source)
{
    size_t column = source->column;
    size_t at = 1;
    while (at < MESSAGE_BYTES_MAX &&
           (source_at(source, at) == ' ' || source_at(source, at) == '\r'))
        at++;
    bool is_spread = source_at(source, at) == '\n';
    int first;
    do {
        source_skip_line(source);
        first = source_skip_space(source);
    } while (first != SOURCE_END &&
             (source->column > column || first == '}' || (is_spread && first == '"')));
}

enum input_result cut_json(struct source *source, bool *in_array, struct input_item *item,
                           struct error *error)
{
    enum {
        RECORD_SEPARATOR = 0x1E /* RFC 7464 */
    };
    int c;
    while ((c = source_skip_space(source)) == ',' || c == '[' || c == ']' ||
           c == RECORD_SEPARATOR) {
        *in_array = c == '[' || (*in_array && c != ']');
        source_take(source, 1);
    }
    item->line = source->line;
    size_t size = c == '{' && source->column == 0 ? measure_plain_line(source->window) : 0;
    if (size > 0 || (c == '{' && measure_object(source, &size, error))) {
        item->document = source_take(source, size);
        return INPUT_DOCUMENT;
    }
    if (c == '{') {
        skip_broken_object(source);
    } else if (c != SOURCE_END) {
        error_set(error, "not JSON: a message starts with {");
        source_skip_line(source);
    } else if (*in_array) {
        error_set(error, "not JSON: the file ends before its array does");
    } else {
        return INPUT_END;
    }
    *in_array = false;
    return INPUT_REFUSED;
}
