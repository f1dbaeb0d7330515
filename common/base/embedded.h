/* Files compiled into the binary (see CMakeLists.txt), by their paths in the source tree. */
#pragma once

#include "common/base/text.h"

struct embedded_file {
    const char *path;
    struct text content; /* followed by a NUL */
};

/* In path order, ending with a NULL path. */
extern const struct embedded_file embedded_files[];

/* NULL if there is none. */
const struct embedded_file *embedded_find(struct text path);
