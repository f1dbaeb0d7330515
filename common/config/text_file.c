#include "common/config/text_file.h"

bool text_file_read(struct buffer *out, const char *path, size_t limit, struct error *error)
{
    return buffer_add_file(out, path, limit, error);
}
