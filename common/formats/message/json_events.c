#include "common/formats/message/json_events.h"

#include "common/base/memory.h"
#include "common/base/scan.h"

enum {
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    SURROGATES_EACH = 0x400,
    SCRATCH_KEPT_BYTES_MAX = 1024 * 1024,
};

/*
 * It reads a copy of the document that is followed by a block of NULs. Nothing in JSON takes a NUL,
 * so every loop stops there without minding the length. Its functions take a place in the copy and
 * return the place after what they read, or NULL once the document is refused.
 */
struct parser {
    struct collector *collector;
    struct arena *arena;
    struct text document;
    const char *copy;
    const char *problem; /* with the syntax */
    const char *problem_at;

    /* Of the last string that was not plain ASCII. */
    struct text string;
    bool is_text; /* UTF-8 without NUL */
    struct buffer unescaped;
};

static const char unclosed_string[] = "a string is never closed";

static bool is_end(const struct parser *parser, const char *at)
{
    return at == parser->copy + parser->document.size;
}

static __attribute__((cold)) const char *fail(struct parser *parser, const char *at,
                                              const char *problem)
{
    parser->problem = problem;
    parser->problem_at = at;
    return NULL;
}

static const char *fail_to_find(struct parser *parser, const char *at, const char *problem)
{
    return fail(parser, at, is_end(parser, at) ? "it ends too early" : problem);
}

/* The same bytes in the document, which outlives the copy. */
static inline struct text original(const struct parser *parser, const char *start, const char *end)
{
    return (struct text){parser->document.data + (start - parser->copy), (size_t)(end - start)};
}

static inline bool is_visible_ascii(char c)
{
    return (signed char)c > ' ';
}

/* White space includes vertical tabs, form feeds and Unicode's other spaces. */
static inline const char *skip_space(const char *at)
{
    for (size_t size;; at += size) {
        while (*at == ' ' || (*at >= '\t' && *at <= '\r'))
            at++;
        if (is_visible_ascii(*at) || (size = text_space_size((struct text){at, SCAN_BYTES})) == 0)
            return at;
    }
}

/* The same, where `mark` is likely to be next. */
static inline const char *skip_to(const char *at, char mark)
{
    return __builtin_expect(*at == mark, true) ? at : skip_space(at);
}

static const char *read_code_unit(struct parser *parser, const char *at, uint32_t *unit)
{
    *unit = 0;
    for (int i = 0; i < 4; i++, at++) {
        int digit = text_hex_digit(*at);
        if (digit < 0)
            return fail(parser, at, "\\u needs four hexadecimal digits");
        *unit = *unit << 4 | (uint32_t)digit;
    }
    return at;
}

static void add_character(struct buffer *out, uint32_t code)
{
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_add_char(out, (char)(leads[following] | code >> 6 * following));
    while (following-- > 0)
        buffer_add_char(out, (char)(0x80 | (code >> 6 * following & 0x3F)));
}

/* After the \u. A surrogate without its partner is written as it is, which is not UTF-8. */
static const char *read_unicode_escape(struct parser *parser, const char *at)
{
    uint32_t code, next;
    at = read_code_unit(parser, at, &code);
    if (at && code - HIGH_SURROGATES < SURROGATES_EACH && at[0] == '\\' && at[1] == 'u') {
        at = read_code_unit(parser, at + 2, &next);
        if (next - LOW_SURROGATES < SURROGATES_EACH)
            code = 0x10000 + (code - HIGH_SURROGATES) * SURROGATES_EACH + (next - LOW_SURROGATES);
    }
    add_character(&parser->unescaped, code);
    return at;
}

/* After the backslash. */
static const char *read_escape(struct parser *parser, const char *at)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    if (*at == 'u')
        return read_unicode_escape(parser, at + 1);
    const char *letter = memchr(letters, *at, strlen(letters));
    if (!letter)
        return fail(parser, at, "there is no such escape");
    buffer_add_char(&parser->unescaped, meanings[letter - letters]);
    return at + 1;
}

/* Passes the ASCII characters that stand for themselves in a string. */
static inline const char *skip_plain(const char *at)
{
    for (;; at += SCAN_BYTES) {
        scan_block bytes = scan_load(at);
        uint32_t stops = scan_bits((bytes == '"') | (bytes == '\\') | (bytes < ' '));
        if (__builtin_expect(stops != 0, true))
            return at + __builtin_ctz(stops);
    }
}

/* After the opening quote. Sets `string` and `is_text`. */
static const char *read_any_string(struct parser *parser, const char *at)
{
    struct buffer *unescaped = &parser->unescaped;
    const char *run = at;
    unescaped->size = 0;
    while (*(at = skip_plain(at)) != '"') {
        if ((unsigned char)*at < ' ')
            return fail(parser, at,
                        is_end(parser, at) ? unclosed_string
                                           : "a control character is not escaped");
        if (*at != '\\') {
            at++;
            continue;
        }
        buffer_add(unescaped, original(parser, run, at));
        run = at = read_escape(parser, at + 1);
        if (!at)
            return NULL;
    }
    parser->string = original(parser, run, at);
    if (unescaped->size > 0) {
        buffer_add(unescaped, parser->string);
        parser->string = buffer_text(unescaped);
    }
    parser->is_text = text_is_utf8(parser->string);
    return at + 1;
}

static const char *read_digits(struct parser *parser, const char *at)
{
    const char *first = at;
    while (*at >= '0' && *at <= '9')
        at++;
    return at > first ? at : fail_to_find(parser, at, "a digit is due");
}

static const char *read_number(struct parser *parser, const char *at)
{
    at += *at == '-';
    at = *at == '0' ? at + 1 : read_digits(parser, at);
    if (at && *at == '.')
        at = read_digits(parser, at + 1);
    if (at && (*at == 'e' || *at == 'E'))
        at = read_digits(parser, at + 1 + (at[1] == '+' || at[1] == '-'));
    return at;
}

static const char *read_literal(struct parser *parser, const char *at)
{
    if (*at == '-' || (*at >= '0' && *at <= '9'))
        return read_number(parser, at);
    static const char *const words[] = {"null", "true", "false"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (memcmp(at, words[i], strlen(words[i])) == 0)
            return at + strlen(words[i]);
    }
    return fail_to_find(parser, at, "a value is due");
}

static const char *read_object(struct parser *parser, const char *at, int depth);
static const char *read_array(struct parser *parser, const char *at, struct text name, int depth);

/* A number or a boolean counts as the text that spells it, and null as none. */
static inline __attribute__((always_inline)) const char *
read_value(struct parser *parser, const char *at, struct text name, bool is_listed, int depth)
{
    struct collector *collector = parser->collector;
    if (*at == '{')
        return collector_open(collector, name, is_listed) ? read_object(parser, at + 1, depth + 1)
                                                          : NULL;
    if (*at == '[')
        return read_array(parser, at + 1, name, depth + 1);

    const char *end;
    struct text content;
    bool is_text = true;
    if (*at != '"') {
        if (!(end = read_literal(parser, at)))
            return NULL;
        content = original(parser, at, *at == 'n' ? at : end);
    } else if (*(end = skip_plain(at + 1)) == '"') {
        content = original(parser, at + 1, end++);
    } else {
        if (!(end = read_any_string(parser, at + 1)))
            return NULL;
        content = parser->string;
        is_text = parser->is_text;
    }
    return collector_add(collector, name, is_listed, content, is_text) ? end : NULL;
}

static const char *refuse_depth(struct parser *parser)
{
    collector_refuse(parser->collector, REFUSAL_TOO_LARGE, "nested more than %d levels deep",
                     MESSAGE_DEPTH_MAX);
    return NULL;
}

/* After the opening bracket. An array within an array is a list of its own. */
static const char *read_array(struct parser *parser, const char *at, struct text name, int depth)
{
    if (depth > MESSAGE_DEPTH_MAX)
        return refuse_depth(parser);
    at = skip_space(at);
    if (*at == ']')
        return at + 1;
    for (bool is_listed = false;; at = skip_space(at + 1)) {
        bool is_element = *at != '[';
        if (!(at = read_value(parser, at, name, is_listed, depth)))
            return NULL;
        is_listed |= is_element;
        if (*(at = skip_space(at)) != ',')
            return *at == ']' ? at + 1 : fail_to_find(parser, at, "a comma or ] is due");
    }
}

/* After the opening quote. Sets `string`, which lasts as long as the arena. */
static const char *read_any_name(struct parser *parser, const char *at)
{
    if (!(at = read_any_string(parser, at)))
        return NULL;
    if (!parser->is_text) {
        collector_refuse(parser->collector, REFUSAL_MALFORMED,
                         "a member's name is not UTF-8 text without NUL");
        return NULL;
    }
    parser->string = arena_copy(parser->arena, parser->string);
    return at;
}

static inline const char *read_member(struct parser *parser, const char *at, int depth)
{
    if (*(at = skip_to(at, '"')) != '"')
        return fail_to_find(parser, at, "a member's name is due");
    const char *start = at + 1;
    at = skip_plain(start);
    struct text name = {start, (size_t)(at - start)};
    if (*at++ != '"') {
        if (!(at = read_any_name(parser, start)))
            return NULL;
        name = parser->string;
    }
    if (*(at = skip_to(at, ':')) != ':')
        return fail_to_find(parser, at, "a colon is due");
    at = is_visible_ascii(at[1]) ? at + 1 : skip_space(at + 1);
    return read_value(parser, at, name, false, depth);
}

/* After the opening brace, with its element open. */
static const char *read_object(struct parser *parser, const char *at, int depth)
{
    if (depth > MESSAGE_DEPTH_MAX)
        return refuse_depth(parser);
    at = skip_to(at, '"');
    for (bool has_more = *at != '}'; has_more; at += has_more) {
        if (!(at = read_member(parser, at, depth)))
            return NULL;
        at = is_visible_ascii(*at) ? at : skip_space(at);
        has_more = *at == ',';
    }
    if (*at != '}')
        return fail_to_find(parser, at, "a comma or } is due");
    collector_close(parser->collector);
    return at + 1;
}

/* A stray quote after the document has always been let through, and producers may rely on it. */
static void read_end(struct parser *parser, const char *at)
{
    if (*at == '"' && !read_any_string(parser, at + 1) && parser->problem == unclosed_string)
        parser->problem = NULL;
    else if (!is_end(parser, at))
        fail(parser, at, "more follows the end of the object");
}

void json_events_feed(struct collector *collector, struct text document, struct buffer *scratch,
                      struct arena *arena)
{
    scratch->size = 0;
    char *copy = buffer_reserve(scratch, document.size + SCAN_BYTES);
    memset(mempcpy(copy, document.data, document.size), 0, SCAN_BYTES);
    struct parser parser = {collector, arena, document, .copy = copy};
    const char *at = read_value(&parser, skip_space(parser.copy), (struct text){0}, false, 0);
    if (at)
        read_end(&parser, skip_space(at));
    if (parser.problem)
        collector_refuse(collector, REFUSAL_MALFORMED, "not JSON at byte %td: %s",
                         parser.problem_at - parser.copy, parser.problem);
    buffer_fini(&parser.unescaped);
    if (scratch->capacity > SCRATCH_KEPT_BYTES_MAX)
        buffer_fini(scratch);
}
