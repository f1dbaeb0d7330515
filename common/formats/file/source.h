/*
 * One file as a window that slides over its text: unpacked if it is gzip, and converted if it is
 * in an encoding that is not like ASCII. The window holds what was looked at and not yet taken.
 */
#pragma once

#include "common/base/buffer.h"

/* A file that starts with this is binary, and is never converted. */
#define AVRO_FILE_MAGIC TEXT("Obj\x01")

enum {
    SOURCE_END = -1
};

struct source {
    struct text window;
    int64_t line;         /* of the window's start, from 1 */
    size_t column;        /* in bytes, from 0 */
    char line_end;        /* a line feed, unless the file starts with carriage returns alone */
    bool offers_encoding; /* set by an owner that has the --encoding flag, for refusals to name */
    struct stream *stream;
};

/* "-" is standard input. `encoding` is as in struct input_options. */
struct source *source_open(const char *path, const char *encoding, struct error *error);
void source_close(struct source *source);

/* Lengthens the window, which can move it. False at the end of the file, or of what can be read. */
bool source_extend(struct source *source);

/* The byte at an offset into the window, or SOURCE_END. */
static inline int source_at(struct source *source, size_t offset)
{
    while (offset >= source->window.size) {
        if (!source_extend(source))
            return SOURCE_END;
    }
    return (unsigned char)source->window.data[offset];
}

bool source_has(struct source *source, size_t offset, struct text expected);

/* As text_space_size(), of what starts at an offset into the window. */
size_t source_space_size(struct source *source, size_t offset);

/* Takes bytes that were looked at off the window. They last until it is next lengthened. */
struct text source_take(struct source *source, size_t size);
/* Takes spaces of any kind and byte-order marks, and returns the byte after them. */
int source_skip_space(struct source *source);
void source_skip_line(struct source *source);

/* Makes valid UTF-8 of a document taken from the window. It lasts until the next call. */
MUST_USE bool source_decode(struct source *source, struct text *document, struct error *error);

/* False if the text ended early, because the file could not be read further. */
MUST_USE bool source_check(const struct source *source, struct error *error);

/* Bytes read from the file, as it is stored. */
int64_t source_bytes_read(const struct source *source);
