#include "common/formats/file/source.h"

#include "common/base/inflater.h"
#include "common/base/memory.h"
#include "common/formats/file/decoding.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum {
    BLOCK_BYTES = 64 * 1024,
    MARK_BYTES_MAX = 4,
};

#define GZIP_MAGIC TEXT("\x1F\x8B")
#define UTF8_MARK TEXT("\xEF\xBB\xBF")

struct stream {
    int descriptor;
    int64_t bytes_read;
    bool has_ended;
    struct error failure; /* empty unless it ended early */

    struct inflater *inflater; /* NULL unless it is gzip */
    bool is_inside_member;
    struct buffer packed;
    struct text still_packed; /* the end of `packed` */

    const char *legacy_encoding;
    struct decoder *decoder; /* NULL if documents are converted one by one, or not at all */
    struct buffer undecoded;

    struct buffer text; /* ends with the window */
    struct buffer document;
};

static bool read_block(struct stream *stream, struct buffer *out)
{
    ssize_t size;
    do
        size = read(stream->descriptor, buffer_reserve(out, BLOCK_BYTES), BLOCK_BYTES);
    while (size < 0 && errno == EINTR);
    if (size < 0)
        return FAIL(&stream->failure, "cannot read: %s", strerror(errno));
    out->size += (size_t)size;
    stream->bytes_read += size;
    return size > 0;
}

static bool unpack_block(struct stream *stream, struct buffer *out)
{
    enum inflation result = inflater_step(stream->inflater, &stream->still_packed, out);
    if (result == INFLATION_NEEDS_INPUT) {
        stream->packed.size = 0;
        if (!read_block(stream, &stream->packed))
            return stream->is_inside_member && FAIL(&stream->failure, "the gzip data is cut short");
        stream->still_packed = buffer_text(&stream->packed);
        return true;
    }
    stream->is_inside_member = result != INFLATION_ENDED;
    return result != INFLATION_DAMAGED || FAIL(&stream->failure, "the gzip data is damaged");
}

static void add_block(struct stream *stream, struct buffer *out)
{
    stream->has_ended = !(stream->inflater ? unpack_block(stream, out) : read_block(stream, out));
}

static void keep_end(struct buffer *buffer, size_t size)
{
    if (size > 0 && size < buffer->size)
        memmove(buffer->data, buffer->data + buffer->size - size, size);
    buffer->size = size;
}

static void decode_block(struct stream *stream)
{
    struct text rest = buffer_text(&stream->undecoded);
    if (!decoder_add(stream->decoder, &rest, &stream->text, &stream->failure))
        stream->has_ended = true;
    else if (stream->has_ended && rest.size > 0 && !stream->failure.message[0])
        error_set(&stream->failure, "the text ends inside a character");
    keep_end(&stream->undecoded, rest.size);
}

static void read_start(struct stream *stream)
{
    while (!stream->has_ended && stream->text.size < MARK_BYTES_MAX)
        add_block(stream, &stream->text);
}

static void start_unpacking(struct stream *stream)
{
    stream->packed = stream->text;
    stream->text = (struct buffer){0};
    stream->still_packed = buffer_text(&stream->packed);
    stream->inflater = inflater_new(INFLATER_GZIP);
    stream->has_ended = false;
    read_start(stream);
}

static bool start_decoding(struct stream *stream, struct error *error)
{
    struct text start = buffer_text(&stream->text);
    struct encoding_marks marks = decoding_marks(start);
    if (marks.is_declared || text_starts_with(start, AVRO_FILE_MAGIC))
        return true;
    const char *encoding = marks.encoding[0] ? marks.encoding : NULL;
    /* The last character of the block may be cut, so it is no evidence. */
    if (!encoding && marks.skipped == 0 && start.size > 0 &&
        !text_is_utf8(text_clip(start, start.size - 1)))
        encoding = stream->legacy_encoding;
    keep_end(&stream->text, start.size - marks.skipped);
    if (!encoding)
        return true;
    stream->decoder = decoder_new(encoding, error);
    if (!stream->decoder)
        return false;
    stream->undecoded = stream->text;
    stream->text = (struct buffer){0};
    decode_block(stream);
    return true;
}

static char line_end_of(struct text start)
{
    bool has_only_returns = start.size > 1 && memchr(start.data, '\r', start.size - 1) &&
                            !memchr(start.data, '\n', start.size);
    return has_only_returns ? '\r' : '\n';
}

struct source *source_open(const char *path, const char *encoding, struct error *error)
{
    int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        error_set(error, "cannot open %s: %s", path, strerror(errno));
        return NULL;
    }
    struct stream *stream = NEW(struct stream);
    stream->descriptor = descriptor;
    stream->legacy_encoding = encoding;
    struct source *source = NEW(struct source);
    *source = (struct source){.line = 1, .stream = stream};

    read_start(stream);
    if (text_starts_with(buffer_text(&stream->text), GZIP_MAGIC))
        start_unpacking(stream);
    if (!start_decoding(stream, error)) {
        source_close(source);
        return NULL;
    }
    source->window = buffer_text(&stream->text);
    source->line_end = line_end_of(source->window);
    return source;
}

void source_close(struct source *source)
{
    if (!source)
        return;
    struct stream *stream = source->stream;
    close(stream->descriptor);
    inflater_free(stream->inflater);
    decoder_free(stream->decoder);
    buffer_fini(&stream->packed);
    buffer_fini(&stream->undecoded);
    buffer_fini(&stream->text);
    buffer_fini(&stream->document);
    free(stream);
    free(source);
}

bool source_extend(struct source *source)
{
    struct stream *stream = source->stream;
    if (stream->has_ended)
        return false;
    keep_end(&stream->text, source->window.size);
    add_block(stream, stream->decoder ? &stream->undecoded : &stream->text);
    if (stream->decoder)
        decode_block(stream);
    source->window = buffer_text(&stream->text);
    return true;
}

bool source_has(struct source *source, size_t offset, struct text expected)
{
    for (size_t i = 0; i < expected.size; i++) {
        if (source_at(source, offset + i) != (unsigned char)expected.data[i])
            return false;
    }
    return true;
}

struct text source_take(struct source *source, size_t size)
{
    ASSERT(size <= source->window.size);
    struct text taken = {source->window.data, size};
    source->window = text_from(source->window, size);
    for (struct text rest = taken; rest.size > 0;) {
        size_t left = rest.size;
        size_t length = text_split(&rest, source->line_end).size;
        source->line += length < left;
        source->column = length < left ? 0 : source->column + length;
    }
    return taken;
}

size_t source_space_size(struct source *source, size_t offset)
{
    if (source_at(source, offset) >= 0x80)
        source_at(source, offset + UTF8_MARK.size - 1); /* no space is longer */
    return text_space_size(text_from(source->window, offset));
}

int source_skip_space(struct source *source)
{
    for (size_t size; (size = source_space_size(source, 0)) > 0;)
        source_take(source, size);
    return source_at(source, 0);
}

void source_skip_line(struct source *source)
{
    for (int64_t line = source->line; line == source->line && source_at(source, 0) != SOURCE_END;) {
        struct text rest = source->window;
        size_t length = text_split(&rest, source->line_end).size;
        source_take(source, MIN(length + 1, source->window.size));
    }
}

bool source_decode(struct source *source, struct text *document, struct error *error)
{
    struct stream *stream = source->stream;
    if (!stream->decoder) {
        struct encoding_marks marks = decoding_marks(*document);
        if (!marks.is_declared && text_is_utf8(*document))
            return true;
        const char *encoding = marks.is_declared ? marks.encoding : stream->legacy_encoding;
        if (encoding && !decoding_convert(document, encoding, &stream->document, error))
            return false;
    }
    if (text_is_utf8(*document))
        return true;
    if (memchr(document->data, '\0', document->size))
        return FAIL(error, "not text: it holds a NUL byte");
    return FAIL(error, "not UTF-8: save it as UTF-8%s",
                source->offers_encoding ? ", or name its encoding, as in --encoding windows-1252"
                                        : "");
}

bool source_check(const struct source *source, struct error *error)
{
    const char *failure = source->stream->failure.message;
    return !failure[0] || FAIL(error, "%s", failure);
}

int64_t source_bytes_read(const struct source *source)
{
    return source->stream->bytes_read;
}
