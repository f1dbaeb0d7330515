#include "common/read/tazama_quote.h"

#include "common/base/scan.h"
#include "common/read/decoding.h"
#include "common/read/tazama_json.h"

static inline scan_block is_quote_or_backslash(scan_block bytes)
{
    return (bytes == '"') | (bytes == '\\');
}

/* The size of the string that starts `text`, with its quotes; 0 if it is never closed. */
static size_t string_size(struct text text)
{
    for (size_t i = 1; i < text.size; i += 2) {
        i += scan_find((struct text){text.data + i, text.size - i}, is_quote_or_backslash);
        if (i < text.size && text.data[i] == '"')
            return i + 1;
    }
    return 0;
}

/* The size of the token that starts `text`: a string, or any other single byte. */
static size_t token_size(struct text text)
{
    return text.data[0] == '"' ? string_size(text) : 1;
}

/* Follows a document's tokens to tell whether it is in Tazama's shape, with one transaction. */
struct outline {
    int depth;
    uint64_t lists;   /* a bit for each depth: is it an array of transactions or groups? */
    struct text name; /* the last string, quoted */
    bool has_root;
    bool has_more;
};

static bool names_root(struct text name)
{
    return text_is(name, "\"FIToFICstmrCdtTrf\"") || text_is(name, "\"FIToFIPmtSts\"") ||
           text_is(name, "\"CstmrCdtTrfInitn\"") || text_is(name, "\"CdtrPmtActvtnReq\"");
}

static bool names_list(struct text name)
{
    return text_is(name, "\"CdtTrfTxInf\"") || text_is(name, "\"CdtTrfTx\"") ||
           text_is(name, "\"TxInfAndSts\"") || text_is(name, "\"PmtInf\"") ||
           text_is(name, "\"OrgnlGrpInfAndSts\"");
}

static void follow(struct outline *outline, struct text token)
{
    char c = token.data[0];
    if (c == '"') {
        outline->name = token;
    } else if (c == '{' || c == '[') {
        if (outline->depth++ == 1 && names_root(outline->name)) {
            outline->has_more |= outline->has_root || c == '[';
            outline->has_root = true;
        }
        outline->lists = outline->lists << 1 | (c == '[' && names_list(outline->name));
    } else if (c == '}' || c == ']') {
        outline->depth--;
        outline->lists >>= 1;
    } else if (c == ',') {
        outline->has_more |= outline->lists & 1;
    }
}

/* Appends an object's members but TxTp and TenantId, each after a comma, and its last brace. */
static bool add_members(struct buffer *out, struct text object)
{
    struct outline outline = {.depth = 1};
    bool starts_member = true;
    bool is_kept = true;
    struct text rest = text_trim(text_from(object, 1));
    struct text kept = {rest.data, 0}; /* tokens in a row, which are copied together */
    while (rest.size > 0 && outline.depth > 0 && !outline.has_more) {
        struct text token = {rest.data, token_size(rest)};
        if (token.size == 0)
            return false;
        rest = (struct text){rest.data + token.size, rest.size - token.size};
        bool is_space = (unsigned char)token.data[0] <= ' ';
        if (!is_space) {
            if (starts_member) {
                is_kept = !text_is(token, "\"TxTp\"") && !text_is(token, "\"TenantId\"");
                if (is_kept)
                    buffer_add_char(out, ',');
            }
            starts_member = outline.depth == 1 && token.data[0] == ',';
            follow(&outline, token);
        }
        if (!is_space && (outline.depth == 0 || (is_kept && !starts_member))) {
            kept.size += token.size;
        } else {
            buffer_add(out, kept);
            kept = (struct text){rest.data, 0};
        }
    }
    buffer_add(out, kept);
    return outline.depth == 0 && outline.has_root && !outline.has_more;
}

void tazama_quote(struct json_writer *json, const char *name, const struct message *message,
                  struct text original)
{
    struct json_writer before = *json;
    size_t size_before = json->out->size;
    original = text_trim(text_from(original, decoding_marks(original).skipped));
    if (text_starts_with(original, TEXT("{")) && message->position == 0) {
        json_open_object(json, name);
        json_put_text(json, "TxTp", message_type(message));
        json_put_text(json, "TenantId", message->tenant);
        size_t start = json->out->size;
        if (add_members(json->out, original) &&
            text_is_utf8(text_from(buffer_text(json->out), start)))
            return;
    }
    *json = before;
    json->out->size = size_before;
    tazama_json_write(json, name, message);
}
