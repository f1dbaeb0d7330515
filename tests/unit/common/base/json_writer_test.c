#include "common/base/json_writer.h"
#include "tests/unit/unit.h"

#include <math.h>

TEST(json_writer, places_commas_between_values_only)
{
    struct buffer out = {0};
    struct json_writer json = {.out = &out};
    json_open_object(&json, NULL);
    json_put_optional(&json, "absent", TEXT(""));
    json_open_array(&json, "list");
    json_put_integer(&json, NULL, -1);
    json_put_number(&json, NULL, NAN);
    json_put_number(&json, NULL, INFINITY);
    json_put_raw(&json, NULL, TEXT("{}"));
    json_close_array(&json);
    json_put_name(&json, TEXT("a\"b"));
    json_put_bool(&json, NULL, true);
    json_put_time(&json, "at", 1);
    json_close_object(&json);
    assert_text(buffer_text(&out),
                "{\"list\":[-1,null,null,{}],\"a\\\"b\":true,\"at\":\"1970-01-01T00:00:00.001Z\"}");
    buffer_fini(&out);
}

TEST(json_writer, escapes_controls_and_replaces_broken_bytes)
{
    struct buffer out = {0};
    json_put_text(&(struct json_writer){.out = &out}, NULL, TEXT("\"\\\n\0\x7f\xc2\x9b\xff é\xe2"));
    assert_text(buffer_text(&out), "\"\\\"\\\\\\n\\u0000\\u007f\\u009b\\ufffd é\\ufffd\"");
    buffer_fini(&out);
}
