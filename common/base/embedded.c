#include "common/base/embedded.h"

const struct embedded_file *embedded_find(struct text path)
{
    for (const struct embedded_file *file = embedded_files; file->path; file++) {
        if (text_is(path, file->path))
            return file;
    }
    return NULL;
}
