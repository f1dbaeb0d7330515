/* Text as people save it, turned into UTF-8. Encodings go by their iconv names. */
#pragma once

#include "common/base/buffer.h"

enum {
    ENCODING_NAME_SIZE = 41
};

/* What the first bytes say: a byte-order mark, the zeros of UTF-16, or an XML declaration. */
struct encoding_marks {
    char encoding[ENCODING_NAME_SIZE]; /* empty for UTF-8, and where nothing is said */
    size_t skipped;                    /* bytes of the byte-order mark */
    bool is_declared;                  /* so it holds for one document only */
};

struct encoding_marks decoding_marks(struct text start);

/* Takes off a byte-order mark. Text marked as another encoding is converted, into `scratch`. */
MUST_USE bool decoding_follow_marks(struct text *text, struct buffer *scratch, struct error *error);

/* Replaces the text by its conversion, in `scratch`. */
MUST_USE bool decoding_convert(struct text *text, const char *encoding, struct buffer *scratch,
                               struct error *error);

/*
 * Appends a whole file as UTF-8, unpacked if it is gzip, and refuses more than `limit` bytes of it.
 * `encoding` is for a file that neither marks its own nor is UTF-8; NULL refuses such a file.
 */
MUST_USE bool decoding_read_file(struct buffer *out, const char *path, size_t limit,
                                 const char *encoding, struct error *error);

/* Converts a stream piece by piece. NULL if the encoding is unknown. */
struct decoder *decoder_new(const char *encoding, struct error *error);
void decoder_free(struct decoder *decoder);
/* Takes whole characters off the front of `bytes`. False at bytes that are not in the encoding. */
MUST_USE bool decoder_add(struct decoder *decoder, struct text *bytes, struct buffer *out,
                          struct error *error);
