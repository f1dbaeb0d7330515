#include "common/formats/file/decoding.h"

#include "common/base/memory.h"
#include "common/formats/file/source.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdio.h>

enum {
    DECLARATION_BYTES_MAX = 256,
    CHARACTER_BYTES_MAX = 16, /* some encodings have one code for several characters */
};

struct decoder {
    iconv_t converter;
    char encoding[ENCODING_NAME_SIZE];
};

static struct text declared_encoding(struct text start)
{
    start = text_trim(text_clip(start, DECLARATION_BYTES_MAX));
    if (!text_starts_with(start, TEXT("<?xml")))
        return (struct text){0};
    struct text declaration = text_split(&start, '>');
    const char *at = memmem(declaration.data, declaration.size, "encoding", strlen("encoding"));
    if (!at)
        return (struct text){0};
    struct text rest = text_from(declaration, (size_t)(at - declaration.data));
    text_split(&rest, '=');
    rest = text_from(text_trim(rest), 1);
    size_t size = 0;
    while (size < rest.size && (isalnum((unsigned char)rest.data[size]) || rest.data[size] == '-' ||
                                rest.data[size] == '_'))
        size++;
    return (struct text){rest.data, size};
}

/* Unmarked UTF-16 shows by the zeros in its first two characters. */
static const char *encoding_by_zeros(struct text start)
{
    if (start.size < 4)
        return "";
    const char *bytes = start.data;
    if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        return "UTF-16LE";
    return !bytes[0] && bytes[1] && !bytes[2] && bytes[3] ? "UTF-16BE" : "";
}

struct encoding_marks decoding_marks(struct text start)
{
    static const struct {
        struct text mark;
        struct encoding_marks marks;
    } known[] = {
        {{"\xEF\xBB\xBF", 3}, {"", 3, false}},
        {{"\xFF\xFE\0\0", 4}, {"UTF-32LE", 4, false}},
        {{"\0\0\xFE\xFF", 4}, {"UTF-32BE", 4, false}},
        {{"\xFF\xFE", 2}, {"UTF-16LE", 2, false}},
        {{"\xFE\xFF", 2}, {"UTF-16BE", 2, false}},
    };
    if (text_starts_with(start, TEXT("{\"")))
        return (struct encoding_marks){0}; /* as most documents start, and no mark does */
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (text_starts_with(start, known[i].mark))
            return known[i].marks;
    }
    struct encoding_marks marks = {0};
    struct text name = declared_encoding(start);
    /* A declaration that could be read as ASCII is not in UTF-16, whatever it says. */
    marks.is_declared = name.size > 0 && !text_equal_ignoring_case(text_clip(name, 3), TEXT("UTF"));
    if (!marks.is_declared)
        name = text_of(encoding_by_zeros(start));
    if (name.size > 0)
        memcpy(marks.encoding, name.data, MIN(name.size, sizeof marks.encoding - 1));
    return marks;
}

struct decoder *decoder_new(const char *encoding, struct error *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        error_set(error, "unknown encoding \"%s\"", encoding);
        return NULL;
    }
    struct decoder *decoder = NEW(struct decoder);
    decoder->converter = converter;
    snprintf(decoder->encoding, sizeof decoder->encoding, "%s", encoding);
    return decoder;
}

void decoder_free(struct decoder *decoder)
{
    if (decoder)
        iconv_close(decoder->converter);
    free(decoder);
}

bool decoder_add(struct decoder *decoder, struct text *bytes, struct buffer *out,
                 struct error *error)
{
    while (bytes->size > 0) {
        size_t room = bytes->size + CHARACTER_BYTES_MAX;
        char *end = buffer_reserve(out, room);
        char *from = (char *)bytes->data;
        bool stopped = iconv(decoder->converter, &from, &bytes->size, &end, &room) == SIZE_MAX;
        bytes->data = from;
        out->size = (size_t)(end - out->data);
        if (stopped && errno != E2BIG)
            return errno == EINVAL || FAIL(error, "the text is not %s", decoder->encoding);
    }
    return true;
}

bool decoding_convert(struct text *text, const char *encoding, struct buffer *scratch,
                      struct error *error)
{
    struct decoder *decoder = decoder_new(encoding, error);
    if (!decoder)
        return false;
    scratch->size = 0;
    bool ok = decoder_add(decoder, text, scratch, error) &&
              (text->size == 0 || FAIL(error, "the text ends inside a %s character", encoding));
    decoder_free(decoder);
    *text = buffer_text(scratch);
    return ok;
}

bool decoding_follow_marks(struct text *text, struct buffer *scratch, struct error *error)
{
    struct encoding_marks marks = decoding_marks(*text);
    *text = text_from(*text, marks.skipped);
    return !marks.encoding[0] || decoding_convert(text, marks.encoding, scratch, error);
}

bool decoding_read_file(struct buffer *out, const char *path, size_t limit, const char *encoding,
                        struct error *error)
{
    struct source *source = source_open(path, encoding, error);
    if (!source)
        return false;
    struct text text = {0};
    bool ok = source_at(source, limit) == SOURCE_END || FAIL(error, "larger than %zu bytes", limit);
    if (ok) {
        text = source->window;
        ok = source_check(source, error) && source_decode(source, &text, error);
    }
    if (ok)
        buffer_add(out, text);
    source_close(source);
    return ok || FAIL_IN(error, "%s", path);
}
