#include "common/formats/message/xml_events.h"

#include "common/base/memory.h"

#include <libxml/parser.h>
#include <pthread.h>

/* Past these, libxml2 2.9 takes more than linear time. */
enum {
    CHUNK_BYTES = 16 * 1024,
    TAG_BYTES_MAX = 32 * 1024,
    MARKUP_BYTES_MAX = 1024 * 1024,
    ATTRIBUTES_MAX = 64,
    NAMESPACES_MAX = 256,
    NAMES_MAX = 10000,
};

/* How libxml2 lays out an attribute. */
enum {
    ATTRIBUTE_NAME,
    ATTRIBUTE_VALUE = 3,
    ATTRIBUTE_END,
    ATTRIBUTE_SLOTS
};

struct events {
    struct collector *collector;
    xmlParserCtxtPtr parser;
    struct buffer text; /* since the last tag */
    int depth;
};

static struct text text_of_xml(const xmlChar *string)
{
    return text_of((const char *)string);
}

static void flush_text(struct events *events)
{
    collector_text(events->collector, buffer_text(&events->text));
    events->text.size = 0;
}

static bool check_limits(const struct events *events, int attribute_count)
{
    struct collector *collector = events->collector;
    if (events->depth > MESSAGE_DEPTH_MAX)
        return collector_refuse(collector, REFUSAL_TOO_LARGE, "nested more than %d levels deep",
                                MESSAGE_DEPTH_MAX);
    if (attribute_count > ATTRIBUTES_MAX)
        return collector_refuse(collector, REFUSAL_TOO_LARGE,
                                "an element has more than %d attributes", ATTRIBUTES_MAX);
    if (events->parser->nsNr / 2 > NAMESPACES_MAX)
        return collector_refuse(collector, REFUSAL_TOO_LARGE, "more than %d namespaces",
                                NAMESPACES_MAX);
    return true;
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes)
{
    (void)prefix, (void)namespace_count, (void)namespaces, (void)defaulted_count;
    struct events *events = context;
    flush_text(events);
    events->depth++;
    if (!check_limits(events, attribute_count) ||
        !collector_open(events->collector, text_of_xml(name), true)) {
        xmlStopParser(events->parser);
        return;
    }
    collector_namespace(events->collector, text_of_xml(uri));
    for (int i = 0; i < attribute_count; i++, attributes += ATTRIBUTE_SLOTS) {
        struct text value = {(const char *)attributes[ATTRIBUTE_VALUE],
                             (size_t)(attributes[ATTRIBUTE_END] - attributes[ATTRIBUTE_VALUE])};
        collector_attribute(events->collector, text_of_xml(attributes[ATTRIBUTE_NAME]), value);
    }
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)name, (void)prefix, (void)uri;
    struct events *events = context;
    flush_text(events);
    events->depth--;
    collector_close(events->collector);
}

static void on_text(void *context, const xmlChar *bytes, int size)
{
    struct events *events = context;
    buffer_add(&events->text, (struct text){(const char *)bytes, (size_t)size});
}

static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
    (void)name, (void)public_id, (void)system_id;
    struct events *events = context;
    collector_refuse(events->collector, REFUSAL_MALFORMED,
                     "a DOCTYPE is not allowed: DTDs and entities are never read");
    xmlStopParser(events->parser);
}

/* The error's type is const from libxml2 2.12 on. */
static void on_error(void *context, __typeof__(xmlGetLastError()) error)
{
    struct events *events = context;
    if (error->level != XML_ERR_FATAL)
        return;
    struct text lines = text_of(error->message);
    struct text cause = text_split(&lines, '\n');
    if (error->code == XML_ERR_DOCUMENT_END && events->depth > 0)
        cause = TEXT("it ends before its elements do");
    collector_refuse(events->collector, REFUSAL_MALFORMED,
                     "not XML at line %d of the document: %.*s", error->line, TEXT_ARG(cause));
}

static bool feed_chunk(const struct events *events, struct text chunk, bool is_last)
{
    xmlParserCtxtPtr parser = events->parser;
    xmlParseChunk(parser, chunk.data, (int)chunk.size, is_last);
    if (!parser->wellFormed || parser->disableSAX)
        return collector_refuse(events->collector, REFUSAL_MALFORMED, "not XML");
    ptrdiff_t unfinished = parser->input->end - parser->input->cur;
    if (unfinished > MARKUP_BYTES_MAX)
        return collector_refuse(events->collector, REFUSAL_TOO_LARGE,
                                "a comment, CDATA section or the like is longer than %d bytes",
                                MARKUP_BYTES_MAX);
    if (parser->instate == XML_PARSER_START_TAG && unfinished > TAG_BYTES_MAX)
        return collector_refuse(events->collector, REFUSAL_TOO_LARGE,
                                "a tag is longer than %d bytes", TAG_BYTES_MAX);
    if (xmlDictSize(parser->dict) > NAMES_MAX)
        return collector_refuse(events->collector, REFUSAL_TOO_LARGE,
                                "more than %d different names", NAMES_MAX);
    return true;
}

void xml_events_init(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);
}

void xml_events_feed(struct collector *collector, struct text document)
{
    xmlSAXHandler handler = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_text,
        .internalSubset = on_doctype,
        .serror = on_error,
    };
    struct events events = {.collector = collector};
    events.parser = xmlCreatePushParserCtxt(&handler, &events, NULL, 0, NULL);
    ASSERT(events.parser);
    xmlCtxtUseOptions(events.parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
    while (document.size > 0) {
        struct text chunk = {document.data, MIN(document.size, CHUNK_BYTES)};
        document = text_from(document, chunk.size);
        if (!feed_chunk(&events, chunk, document.size == 0))
            break;
    }
    xmlFreeParserCtxt(events.parser);
    buffer_fini(&events.text);
}

/* The size of the comment or CDATA section that starts `rest`, in which quotes mean nothing. */
static size_t verbatim_size(struct text rest)
{
    const char *end = text_starts_with(rest, TEXT("<!--"))        ? "-->"
                      : text_starts_with(rest, TEXT("<![CDATA[")) ? "]]>"
                                                                  : NULL;
    if (!end)
        return 0;
    const char *found = memmem(rest.data, rest.size, end, strlen(end));
    return found ? (size_t)(found - rest.data) + strlen(end) : rest.size;
}

struct text xml_with_plain_spaces(struct text document, struct arena *arena)
{
    struct text copy = arena_copy(arena, document);
    bool is_changed = false, in_tag = false, in_value = false;
    char quote = 0;
    for (size_t at = 0, size; at < copy.size; at += MAX(size, 1)) {
        struct text rest = text_from(copy, at);
        char c = rest.data[0];
        size = text_space_size(rest);
        if (size > 1 && !quote && !in_value) {
            memset((char *)rest.data, ' ', size);
            is_changed = true;
        } else if (quote) {
            quote = (char)(c == quote ? 0 : quote);
        } else if (in_tag) {
            quote = (char)(c == '"' || c == '\'' ? c : 0);
            in_tag = c != '>';
        } else if (c == '<') {
            size = verbatim_size(rest);
            in_tag = size == 0;
            if (in_tag && in_value) {
                struct text before = text_trim_any_space((struct text){copy.data, at});
                char *value_end = (char *)before.data + before.size;
                memset(value_end, ' ', (size_t)(rest.data - value_end));
                in_value = false;
            }
        } else {
            in_value |= size == 0;
        }
    }
    return is_changed ? copy : (struct text){0};
}
