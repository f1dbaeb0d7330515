#include "common/base/logger.h"

#include "common/base/clock.h"
#include "common/base/json_writer.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    MESSAGE_BYTES_MAX = 1024
};

const struct logger command_logger = {.threshold = LOGGER_INFO};

static void add_json_line(struct buffer *line, const char *role, enum logger_level level,
                          const char *event, const char *message)
{
    static const char *const levels[] = {"info", "warning", "error"};
    struct json_writer json = {.out = line};
    json_open_object(&json, NULL);
    json_put_time(&json, "time", clock_now_ms(&system_clock));
    json_put_string(&json, "level", levels[level]);
    json_put_string(&json, "role", role);
    json_put_string(&json, "event", event);
    json_put_string(&json, "message", message);
    json_close_object(&json);
}

void logger_write(const struct logger *logger, enum logger_level level, const char *event,
                  const char *format, ...)
{
    ASSERT(level < LOGGER_SILENT);
    if (level < logger->threshold)
        return;
    char message[MESSAGE_BYTES_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    struct buffer line = {0};
    if (logger->role) {
        add_json_line(&line, logger->role, level, event, message);
    } else {
        buffer_add(&line, TEXT("doria: "));
        buffer_add_harmless(&line, text_of(message));
    }
    buffer_add_char(&line, '\n');
    fwrite(line.data, 1, line.size, stderr);
    buffer_fini(&line);
}
