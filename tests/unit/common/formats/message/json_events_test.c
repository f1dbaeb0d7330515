/* Messages are read by a parser of our own, and configuration by jansson: one checks the other. */
#include "common/base/json.h"
#include "common/base/memory.h"
#include "common/formats/message/reader.h"
#include "tests/unit/unit.h"

#define RECORD_START "{\"creDtTm\":\"2026-01-05\",\"amount\":1,\"currency\":\"EUR\",\"msgId\":\"m"

struct sample {
    struct reader *reader;
    struct arena arena;
    size_t accepted;
};

static void compare_with_jansson(struct sample *sample, struct text document)
{
    struct error error;
    struct json *root = json_parse(document, &error);
    struct reading reading =
        reader_read(sample->reader, document, TEXT(""), &sample->arena).items[0];
    struct text id = text_trim(json_text(json_member(root, "msgId")));
    bool is_allowed_here =
        !root && (strstr(error.message, "duplicate") || strstr(error.message, "overflow"));
    bool agrees = root ? !reading.refusal && text_equal(reading.message.message_id, id)
                       : reading.refusal || is_allowed_here;
    if (!agrees)
        ck_abort_msg("%.*s: %.*s", TEXT_ARG(document), TEXT_ARG(reading.reason));
    sample->accepted += root != NULL;
    json_free(root);
    arena_reset(&sample->arena);
}

/* Tries every sequence of up to `length_max` pieces, and returns how many were JSON. */
static size_t try_all(const char *before, const char *const *pieces, size_t count,
                      size_t length_max, const char *after)
{
    struct sample sample = {.reader = reader_new()};
    struct buffer document = {0};
    for (size_t length = 0, total = 1; length <= length_max; length++, total *= count) {
        for (size_t number = 0; number < total; number++) {
            document.size = 0;
            buffer_add(&document, text_of(before));
            for (size_t i = 0, rest = number; i < length; i++, rest /= count)
                buffer_add(&document, text_of(pieces[rest % count]));
            buffer_add(&document, text_of(after));
            compare_with_jansson(&sample, buffer_text(&document));
        }
    }
    buffer_fini(&document);
    arena_fini(&sample.arena);
    reader_free(sample.reader);
    return sample.accepted;
}

TEST(json_events, agrees_with_jansson_on_structure)
{
    static const char *const pieces[] = {"{", "}", "[", "]", ",", " \"a\"\n:", "\"b\"", "\tnull "};
    ck_assert_uint_gt(try_all(RECORD_START "\",\"x\":", pieces, COUNT_OF(pieces), 5, "}"), 10);
}

TEST(json_events, agrees_with_jansson_on_literals)
{
    static const char *const pieces[] = {"-", "+", ".", "e", "E", "0", "19", "true", "fals"};
    ck_assert_uint_gt(try_all(RECORD_START "\",\"x\":", pieces, COUNT_OF(pieces), 4, "}"), 50);
}

TEST(json_events, agrees_with_jansson_on_strings)
{
    static const char *const pieces[] = {"\\",      "\"",
                                         "u",       "/",
                                         "b",       "\\f\\n\\r\\t",
                                         "\n",      "\x7F",
                                         "\xC3",    "\xA9",
                                         "00e9",    "\\u0000",
                                         "\\u007f", "\\u0080",
                                         "\\u07FF", "\\u0800",
                                         "\\uFFFF", "\\uD800",
                                         "\\udbff", "\\uDC00",
                                         "\\udfff", "fifteen letters"};
    ck_assert_uint_gt(try_all(RECORD_START, pieces, COUNT_OF(pieces), 3, "\"}"), 2000);
}

static void assert_reason(const char *document, const char *reason)
{
    struct arena arena = {0};
    struct reader *reader = reader_new();
    assert_text(reader_read(reader, text_of(document), TEXT(""), &arena).items[0].reason, reason);
    reader_free(reader);
    arena_fini(&arena);
}

TEST(json_events, names_the_place_and_the_cause)
{
    assert_reason("{a}", "not JSON at byte 1: a member's name is due");
    assert_reason("{\"a\" 1}", "not JSON at byte 5: a colon is due");
    assert_reason("{\"a\":tru}", "not JSON at byte 5: a value is due");
    assert_reason("{\"a\":1.}", "not JSON at byte 7: a digit is due");
    assert_reason("{\"a\":01}", "not JSON at byte 6: a comma or } is due");
    assert_reason("{\"a\":[1}", "not JSON at byte 7: a comma or ] is due");
    assert_reason("{\"a\":[1", "not JSON at byte 7: it ends too early");
    assert_reason("{\"a", "not JSON at byte 3: a string is never closed");
    assert_reason("{\"a\tb\":1}", "not JSON at byte 3: a control character is not escaped");
    assert_reason("{\"\\x\":1}", "not JSON at byte 3: there is no such escape");
    assert_reason("{\"\\u12\":1}", "not JSON at byte 6: \\u needs four hexadecimal digits");
    assert_reason("{} \"a\"", "not JSON at byte 3: more follows the end of the object");
}

TEST(json_events, stays_as_lenient_as_the_first_release)
{
    assert_reason(RECORD_START "\"\v\f}", "");
    assert_reason(RECORD_START "\"}\"", "");
}
