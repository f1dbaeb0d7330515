/*
 * A worker's diagnostics: one JSON line per event on standard error. ("Log" alone means Kafka.)
 * Never pass it a secret or a message body. Safe from any thread.
 */
#pragma once

#include "common/base/error.h"

enum logger_level {
    LOGGER_INFO,
    LOGGER_WARNING,
    LOGGER_ERROR,
    LOGGER_SILENT, /* as a threshold: write nothing */
};

struct logger {
    const char *role; /* NULL in a command run by a person, who gets plain lines instead */
    enum logger_level threshold;
};

/* Plain lines on standard error, for commands that people run. */
extern const struct logger command_logger;

/* `event` is a fixed snake-case name to search for; the message is for people. */
void logger_write(const struct logger *logger, enum logger_level level, const char *event,
                  const char *format, ...) PRINTF_LIKE(4);
