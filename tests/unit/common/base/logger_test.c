#include "common/base/json.h"
#include "common/base/logger.h"
#include "common/base/timestamp.h"
#include "tests/unit/unit.h"

#include <stdio.h>

enum {
    OUTPUT_SIZE = 256
};

static void capture_warning(struct logger logger, const char *message, char output[OUTPUT_SIZE])
{
    FILE *original = stderr;
    stderr = fmemopen(memset(output, 0, OUTPUT_SIZE), OUTPUT_SIZE, "w");
    logger_write(&logger, LOGGER_WARNING, "retrying", "%s", message);
    fclose(stderr);
    stderr = original;
}

TEST(logger, a_worker_writes_one_json_line)
{
    char output[OUTPUT_SIZE];
    capture_warning((struct logger){"ingest", LOGGER_WARNING}, "two\n\"lines\"", output);
    ck_assert_str_eq(strchr(output, '\n'), "\n");
    struct error error;
    struct json *line = json_parse(text_of(output), &error);
    assert_ok(line, error);
    assert_text(json_text(json_member(line, "level")), "warning");
    assert_text(json_text(json_member(line, "role")), "ingest");
    assert_text(json_text(json_member(line, "event")), "retrying");
    assert_text(json_text(json_member(line, "message")), "two\n\"lines\"");
    int64_t time_ms;
    ck_assert(timestamp_parse(json_text(json_member(line, "time")), &time_ms));
    json_free(line);
}

TEST(logger, a_command_writes_harmless_plain_text)
{
    char output[OUTPUT_SIZE];
    capture_warning((struct logger){NULL, LOGGER_INFO}, "\x1b[2J", output);
    ck_assert_str_eq(output, "doria: \\x1b[2J\n");
}

TEST(logger, is_silent_below_its_threshold)
{
    char output[OUTPUT_SIZE];
    capture_warning((struct logger){"ingest", LOGGER_ERROR}, "unseen", output);
    ck_assert_str_eq(output, "");
}
