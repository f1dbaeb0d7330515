#include "common/read/json_events.h"

#include "common/base/scan.h"

enum {
    END = -1,
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    SURROGATES_EACH = 0x400,
};

/* Its functions return false once the document is refused, by `problem` or by the collector. */
struct parser {
    struct collector *collector;
    struct arena *arena;
    const char *at;
    const char *end;
    const char *problem; /* with the syntax, at `at` */
    struct buffer unescaped;
};

struct scalar {
    struct text text; /* in the document, or in `unescaped` until the next string */
    bool is_text;     /* UTF-8 without NUL */
};

static const char unclosed_string[] = "a string is never closed";

static bool fail(struct parser *parser, const char *problem)
{
    parser->problem = problem;
    return false;
}

static inline struct text rest_of(const struct parser *parser)
{
    return (struct text){parser->at, (size_t)(parser->end - parser->at)};
}

static inline int next_byte(const struct parser *parser)
{
    return parser->at < parser->end ? (unsigned char)*parser->at : END;
}

static inline bool take_byte(struct parser *parser, char expected)
{
    if (next_byte(parser) != expected)
        return false;
    parser->at++;
    return true;
}

/* Returns the byte after the white space, which includes vertical tabs and form feeds. */
static inline int skip_space(struct parser *parser)
{
    int c;
    while ((c = next_byte(parser)) <= ' ' && (c == ' ' || (c >= '\t' && c <= '\r')))
        parser->at++;
    return c;
}

static inline bool take_mark(struct parser *parser, char mark)
{
    if (take_byte(parser, mark))
        return true;
    skip_space(parser);
    return take_byte(parser, mark);
}

static bool fail_to_find(struct parser *parser, const char *problem)
{
    return fail(parser, next_byte(parser) == END ? "it ends too early" : problem);
}

static bool read_code_unit(struct parser *parser, uint32_t *unit)
{
    *unit = 0;
    for (int i = 0; i < 4; i++, parser->at++) {
        int digit = text_hex_digit(next_byte(parser));
        if (digit < 0)
            return fail(parser, "\\u needs four hexadecimal digits");
        *unit = *unit << 4 | (uint32_t)digit;
    }
    return true;
}

static void add_character(struct buffer *out, uint32_t code)
{
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_add_char(out, (char)(leads[following] | code >> 6 * following));
    while (following-- > 0)
        buffer_add_char(out, (char)(0x80 | (code >> 6 * following & 0x3F)));
}

/* A surrogate without its partner is written as it is, which is not UTF-8. */
static bool read_unicode_escape(struct parser *parser)
{
    uint32_t code, next;
    if (!read_code_unit(parser, &code))
        return false;
    if (code - HIGH_SURROGATES < SURROGATES_EACH &&
        text_starts_with(rest_of(parser), TEXT("\\u"))) {
        parser->at += strlen("\\u");
        if (!read_code_unit(parser, &next))
            return false;
        if (next - LOW_SURROGATES < SURROGATES_EACH)
            code = 0x10000 + (code - HIGH_SURROGATES) * SURROGATES_EACH + (next - LOW_SURROGATES);
    }
    add_character(&parser->unescaped, code);
    return true;
}

/* After the backslash. */
static bool read_escape(struct parser *parser)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    if (take_byte(parser, 'u'))
        return read_unicode_escape(parser);
    const char *letter = memchr(letters, next_byte(parser), strlen(letters));
    if (!letter)
        return fail(parser, "there is no such escape");
    parser->at++;
    buffer_add_char(&parser->unescaped, meanings[letter - letters]);
    return true;
}

static inline scan_block ends_run(scan_block bytes)
{
    return (bytes == '"') | (bytes == '\\') | ((bytes >= 0) & (bytes < ' '));
}

static inline scan_block ends_ascii_run(scan_block bytes)
{
    return (bytes == '"') | (bytes == '\\') | (bytes < ' ');
}

static bool read_any_string(struct parser *parser, struct scalar *string)
{
    struct buffer *unescaped = &parser->unescaped;
    struct text run;
    unescaped->size = 0;
    for (;;) {
        run = (struct text){parser->at, scan_find(rest_of(parser), ends_run)};
        parser->at += run.size;
        if (!take_byte(parser, '\\'))
            break;
        buffer_add(unescaped, run);
        if (!read_escape(parser))
            return false;
    }
    if (!take_byte(parser, '"'))
        return fail(parser, next_byte(parser) == END ? unclosed_string
                                                     : "a control character is not escaped");
    if (unescaped->size > 0) {
        buffer_add(unescaped, run);
        run = buffer_text(unescaped);
    }
    *string = (struct scalar){run, text_is_utf8(run)};
    return true;
}

/* After the opening quote. */
static inline __attribute__((always_inline)) bool read_string(struct parser *parser,
                                                              struct scalar *string)
{
    struct text rest = rest_of(parser);
    size_t size = scan_find(rest, ends_ascii_run);
    if (size == rest.size || rest.data[size] != '"')
        return read_any_string(parser, string);
    *string = (struct scalar){{rest.data, size}, true};
    parser->at += size + 1;
    return true;
}

static bool read_digits(struct parser *parser)
{
    const char *first = parser->at;
    while (next_byte(parser) >= '0' && next_byte(parser) <= '9')
        parser->at++;
    return parser->at > first || fail_to_find(parser, "a digit is due");
}

static bool read_number(struct parser *parser)
{
    take_byte(parser, '-');
    if (!take_byte(parser, '0') && !read_digits(parser))
        return false;
    if (take_byte(parser, '.') && !read_digits(parser))
        return false;
    if (!take_byte(parser, 'e') && !take_byte(parser, 'E'))
        return true;
    if (!take_byte(parser, '+'))
        take_byte(parser, '-');
    return read_digits(parser);
}

static bool take_word(struct parser *parser, struct text word)
{
    if (!text_starts_with(rest_of(parser), word))
        return false;
    parser->at += word.size;
    return true;
}

/* A number or a boolean as it is written, and null as nothing. */
static bool read_literal(struct parser *parser, struct scalar *literal)
{
    const char *start = parser->at;
    int c = next_byte(parser);
    if (c == '-' || (c >= '0' && c <= '9')) {
        if (!read_number(parser))
            return false;
    } else if (take_word(parser, TEXT("null"))) {
        start = parser->at;
    } else if (!take_word(parser, TEXT("true")) && !take_word(parser, TEXT("false"))) {
        return fail_to_find(parser, "a value is due");
    }
    *literal = (struct scalar){{start, (size_t)(parser->at - start)}, true};
    return true;
}

static bool check_depth(struct parser *parser, int depth)
{
    return depth <= MESSAGE_DEPTH_MAX ||
           collector_refuse(parser->collector, REFUSAL_TOO_LARGE, "nested more than %d levels deep",
                            MESSAGE_DEPTH_MAX);
}

static bool read_members(struct parser *parser, int depth);
static bool read_items(struct parser *parser, struct text name, int depth);

static inline __attribute__((always_inline)) bool
read_value(struct parser *parser, struct text name, bool is_listed, int depth)
{
    struct collector *collector = parser->collector;
    skip_space(parser);
    if (take_byte(parser, '['))
        return read_items(parser, name, depth + 1);
    if (take_byte(parser, '{')) {
        if (!collector_open(collector, name, is_listed) || !read_members(parser, depth + 1))
            return false;
        collector_close(collector);
        return true;
    }
    struct scalar scalar;
    if (!(take_byte(parser, '"') ? read_string(parser, &scalar) : read_literal(parser, &scalar)))
        return false;
    return collector_add(collector, name, is_listed, scalar.text, scalar.is_text);
}

/* After the opening bracket. An array within an array is a list of its own. */
static bool read_items(struct parser *parser, struct text name, int depth)
{
    if (!check_depth(parser, depth))
        return false;
    if (take_mark(parser, ']'))
        return true;
    bool is_listed = false;
    do {
        bool is_element = skip_space(parser) != '[';
        if (!read_value(parser, name, is_listed, depth))
            return false;
        is_listed |= is_element;
    } while (take_mark(parser, ','));
    return take_byte(parser, ']') || fail_to_find(parser, "a comma or ] is due");
}

static inline bool read_name(struct parser *parser, struct text *name)
{
    struct scalar string;
    if (!take_mark(parser, '"'))
        return fail_to_find(parser, "a member's name is due");
    if (!read_string(parser, &string))
        return false;
    *name = string.text;
    if (!string.is_text)
        return collector_refuse(parser->collector, REFUSAL_MALFORMED,
                                "a member's name is not UTF-8 text without NUL");
    if (name->data == parser->unescaped.data)
        *name = arena_copy(parser->arena, *name);
    return take_mark(parser, ':') || fail_to_find(parser, "a colon is due");
}

/* After the opening brace. */
static bool read_members(struct parser *parser, int depth)
{
    if (!check_depth(parser, depth))
        return false;
    if (skip_space(parser) == '}')
        return take_byte(parser, '}');
    do {
        struct text name;
        if (!read_name(parser, &name) || !read_value(parser, name, false, depth))
            return false;
    } while (take_mark(parser, ','));
    return take_byte(parser, '}') || fail_to_find(parser, "a comma or } is due");
}

/* A stray quote after the document has always been let through, and producers may rely on it. */
static void read_end(struct parser *parser)
{
    if (skip_space(parser) == END)
        return;
    struct scalar ignored;
    const char *surplus = parser->at;
    bool is_stray = take_byte(parser, '"') && !read_any_string(parser, &ignored) &&
                    parser->problem == unclosed_string;
    parser->at = surplus;
    parser->problem = is_stray ? NULL : "more follows the end of the object";
}

void json_events_feed(struct collector *collector, struct text document, struct arena *arena)
{
    struct parser parser = {collector, arena, document.data, .end = document.data + document.size};
    if (read_value(&parser, (struct text){0}, false, 0))
        read_end(&parser);
    if (parser.problem)
        collector_refuse(collector, REFUSAL_MALFORMED, "not JSON at byte %td: %s",
                         parser.at - document.data, parser.problem);
    buffer_fini(&parser.unescaped);
}
