#include "common/formats/tazama/tazama_quote.h"

#include "common/base/scan.h"
#include "common/formats/file/decoding.h"
#include "common/formats/tazama/tazama_json.h"

static inline scan_block is_quote_or_backslash(scan_block bytes)
{
    return (bytes == '"') | (bytes == '\\');
}

/* The size of the string that starts `text`, with its quotes; 0 if it is never closed. */
static inline size_t string_size(struct text text)
{
    for (size_t i = 1; i < text.size; i += 2) {
        i += scan_find((struct text){text.data + i, text.size - i}, is_quote_or_backslash);
        if (i < text.size && text.data[i] == '"')
            return i + 1;
    }
    return 0;
}

/* Follows a document's tokens to tell whether it is in Tazama's shape, with one transaction. */
struct outline {
    int depth;
    uint64_t lists;   /* a bit for each depth: is it an array of transactions or groups? */
    struct text name; /* the last string, quoted */
    const char *root; /* the one that it should have */
    bool has_root;
    bool has_more;
};

static bool is_named(struct text quoted, const char *name)
{
    return quoted.size == strlen(name) + 2 && memcmp(quoted.data + 1, name, quoted.size - 2) == 0;
}

static bool names_root(struct text name)
{
    bool does = is_named(name, "FIToFIPmtStsRpt") || is_named(name, "FinInstnCdtTrf");
    for (enum message_family family = 0; (int)family < MESSAGE_FAMILIES; family++)
        does |= is_named(name, family_root_element(family));
    return does;
}

static bool names_list(struct text name)
{
    return is_named(name, "CdtTrfTxInf") || is_named(name, "CdtTrfTx") ||
           is_named(name, "DrctDbtTxInf") || is_named(name, "TxInfAndSts") ||
           is_named(name, "TxInf") || is_named(name, "PmtInf") ||
           is_named(name, "OrgnlGrpInfAndSts") || is_named(name, "OrgnlGrpInf");
}

static void open_container(struct outline *outline, char bracket)
{
    if (outline->depth++ == 1 && names_root(outline->name)) {
        outline->has_more |=
            outline->has_root || bracket == '[' || !is_named(outline->name, outline->root);
        outline->has_root = true;
    }
    outline->lists = outline->lists << 1 | (bracket == '[' && names_list(outline->name));
}

/*
 * Appends a member of the outermost object without its white space, and takes it off `rest` up to
 * the comma or brace that ends it. False if there is none.
 */
static bool add_member(struct buffer *out, struct text *rest, struct outline *outline)
{
    const char *run = rest->data, *end = rest->data + rest->size;
    for (const char *at = run; at < end; at++) {
        char c = *at;
        if (c == '"') {
            outline->name = (struct text){at, string_size((struct text){at, (size_t)(end - at)})};
            if (outline->name.size == 0)
                return false;
            at += outline->name.size - 1;
        } else if (c == '{' || c == '[') {
            open_container(outline, c);
        } else if (c == ',' || c == '}' || c == ']') {
            if (outline->depth == 1) {
                buffer_add(out, (struct text){run, (size_t)(at - run)});
                *rest = (struct text){at, (size_t)(end - at)};
                return true;
            }
            outline->has_more |= c == ',' && (outline->lists & 1);
            if (outline->has_more)
                return false;
            outline->depth -= c != ',';
            outline->lists >>= c != ',';
        } else if ((signed char)c <= ' ') { /* outside strings, all beyond ASCII is space */
            buffer_add(out, (struct text){run, (size_t)(at - run)});
            run = at + 1;
        }
    }
    return false;
}

/* Appends an object's members but TxTp and TenantId, each after a comma, and its last brace. */
static bool add_members(struct buffer *out, struct text rest, const char *root)
{
    struct outline outline = {.depth = 1, .root = root};
    do {
        size_t start = out->size;
        buffer_add_char(out, ',');
        rest = text_from(rest, 1);
        if (!add_member(out, &rest, &outline))
            return false;
        struct text member = text_from(buffer_text(out), start);
        if (text_starts_with(member, TEXT(",\"TxTp\"")) ||
            text_starts_with(member, TEXT(",\"TenantId\"")))
            out->size = start;
    } while (rest.data[0] == ',');
    buffer_add_char(out, rest.data[0]);
    return outline.has_root && !outline.has_more;
}

void tazama_quote(struct json_writer *json, const char *name, const struct message *message,
                  struct text original)
{
    struct json_writer before = *json;
    size_t size_before = json->out->size;
    original = text_trim_any_space(text_from(original, decoding_marks(original).skipped));
    if (text_starts_with(original, TEXT("{")) && message->position == 0) {
        json_open_object(json, name);
        json_put_text(json, "TxTp", message_type(message));
        json_put_text(json, "TenantId", message->tenant);
        size_t start = json->out->size;
        if (add_members(json->out, original, family_root_element(message_family(message))) &&
            text_is_utf8(text_from(buffer_text(json->out), start)))
            return;
    }
    *json = before;
    json->out->size = size_before;
    tazama_json_write(json, name, message);
}
