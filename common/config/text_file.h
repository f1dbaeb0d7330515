/* Files that people write and Doria reads whole. */
#pragma once

#include "common/base/buffer.h"

/* Appends the file as UTF-8, however it is encoded or compressed, up to `limit` bytes of that. */
MUST_USE bool text_file_read(struct buffer *out, const char *path, size_t limit,
                             struct error *error);
