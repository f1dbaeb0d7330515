/* What is wrong with a configuration, and where. A zeroed list is empty. */
#pragma once

#include "common/base/arena.h"
#include "common/base/array.h"
#include "common/base/map.h"

enum severity {
    SEVERITY_NOTE,
    SEVERITY_WARNING,
    SEVERITY_ERROR,
};

struct finding {
    enum severity severity;
    struct text file;
    struct text path; /* config.bands[1].lowerLimit; empty for the whole document */
    struct text message;
};

struct findings {
    ARRAY(struct finding) list;
    struct map seen;
    struct arena arena;
};

/* Copies its texts, and drops a repeat. `findings` may be NULL, for a caller that wants none. */
void findings_add(struct findings *findings, enum severity severity, struct text file,
                  const char *path, const char *format, ...) PRINTF_LIKE(5);
size_t findings_count(const struct findings *findings, enum severity severity);
void findings_fini(struct findings *findings);

const char *severity_name(enum severity severity);
