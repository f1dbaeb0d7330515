#include "common/formats/file/cutting.h"
#include "common/model/payment/message.h"

enum {
    NAME_BYTES_MAX = 128
};

/* A document ends with the end tag of its root, so a fault inside it does not hide the next. */
struct scan {
    struct source *source;
    size_t at;
    bool is_too_large; /* and its start was let go */
    char root[NAME_BYTES_MAX];
    size_t root_size;
    int open_roots;
};

static int peek(struct scan *scan)
{
    if (scan->at > MESSAGE_BYTES_MAX) {
        source_take(scan->source, scan->at - 1);
        scan->at = 1;
        scan->is_too_large = true;
    }
    return source_at(scan->source, scan->at);
}

static bool sees(struct scan *scan, struct text text)
{
    return source_has(scan->source, scan->at, text);
}

static void pass(struct scan *scan, struct text end)
{
    while (peek(scan) != SOURCE_END && !sees(scan, end))
        scan->at++;
    if (sees(scan, end))
        scan->at += end.size;
}

/* Returns whether the tag is that of an empty element. */
static bool pass_tag(struct scan *scan)
{
    int quote = 0;
    int previous = 0;
    scan->at++;
    for (int c; (c = peek(scan)) != SOURCE_END && c != '<'; previous = c) {
        scan->at++;
        if (c == '>' && !quote)
            return previous == '/';
        if (c == quote)
            quote = 0;
        else if (!quote && (c == '"' || c == '\''))
            quote = c;
    }
    return false;
}

/* A DOCTYPE up to its list of declarations, or one of those. Their quotes can hold markup. */
static void pass_declaration(struct scan *scan)
{
    for (int c; (c = peek(scan)) != SOURCE_END && c != '>' && c != '[';) {
        char quote = (char)c;
        scan->at++;
        if (c == '"' || c == '\'')
            pass(scan, (struct text){&quote, 1});
    }
}

static bool names_root(struct scan *scan, size_t start)
{
    size_t size = 0;
    for (int c; size < NAME_BYTES_MAX && (c = source_at(scan->source, start + size)) > ' ' &&
                c != '>' && c != '/' && source_space_size(scan->source, start + size) == 0;)
        size++;
    struct text name = {scan->source->window.data + start, size};
    if (scan->root_size == 0) {
        memcpy(scan->root, name.data, size);
        scan->root_size = size;
    }
    return text_equal(name, (struct text){scan->root, scan->root_size});
}

/* Passes one piece of markup. False if the document ends with it, or before it. */
static bool pass_markup(struct scan *scan)
{
    int second = source_at(scan->source, scan->at + 1);
    if (second == '?') {
        if (scan->open_roots > 0 && sees(scan, TEXT("<?xml ")))
            return false;
        pass(scan, TEXT("?>"));
    } else if (second == '!') {
        if (sees(scan, TEXT("<!--")))
            pass(scan, TEXT("-->"));
        else if (sees(scan, TEXT("<![CDATA[")))
            pass(scan, TEXT("]]>"));
        else
            pass_declaration(scan);
    } else {
        bool is_end = second == '/';
        bool is_root = names_root(scan, scan->at + 1 + is_end);
        if (is_root && !is_end && scan->open_roots > 0 &&
            source_at(scan->source, scan->at - 1) == '\n')
            return false;
        bool is_empty = pass_tag(scan);
        if (is_root && !is_empty)
            scan->open_roots += is_end ? -1 : 1;
        return scan->open_roots > 0;
    }
    return true;
}

enum input_result cut_xml(struct source *source, struct input_item *item, struct error *error)
{
    /* Comments between documents belong to none of them. */
    while (source_skip_space(source) == '<' && source_has(source, 0, TEXT("<!--"))) {
        struct scan comment = {.source = source};
        item->line = source->line;
        pass(&comment, TEXT("-->"));
        if (!text_ends_with(source_take(source, comment.at), TEXT("-->"))) {
            error_set(error, "not XML: this comment is never closed");
            return INPUT_REFUSED;
        }
    }
    item->line = source->line;
    int c = source_at(source, 0);
    if (c == SOURCE_END)
        return INPUT_END;
    if (c != '<') {
        for (; c != SOURCE_END && c != '<'; c = source_at(source, 0))
            source_take(source, 1);
        error_set(error, "not XML: text outside any document");
        return INPUT_REFUSED;
    }

    struct scan scan = {.source = source};
    while ((c = peek(&scan)) != SOURCE_END) {
        if (c != '<')
            scan.at++;
        else if (!pass_markup(&scan))
            break;
    }
    item->document = source_take(source, scan.at);
    if (!scan.is_too_large && scan.at <= MESSAGE_BYTES_MAX)
        return INPUT_DOCUMENT;
    error_set(error, "larger than %d bytes", MESSAGE_BYTES_MAX);
    return INPUT_REFUSED;
}
