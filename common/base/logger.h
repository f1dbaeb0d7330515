/*
 * A worker's diagnostics: one JSON line per event on standard error. ("Log" means Kafka here.)
 * Never pass it a secret or a message body. Safe from any thread.
 */
#pragma once

#include "common/base/error.h"

enum journal_level {
    JOURNAL_INFO,
    JOURNAL_WARNING,
    JOURNAL_ERROR,
    JOURNAL_SILENT, /* as a threshold: write nothing */
};

struct journal {
    const char *role; /* NULL in a command run by a person, who gets plain lines instead */
    enum journal_level threshold;
};

/* Plain lines on standard error, for commands that people run. */
extern const struct journal command_journal;

/* `event` is a fixed snake-case name to search for; the message is for people. */
void journal_write(const struct journal *journal, enum journal_level level, const char *event,
                   const char *format, ...) PRINTF_LIKE(4);
