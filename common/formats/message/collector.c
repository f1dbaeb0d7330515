#include "common/formats/message/collector.h"

#include "common/base/memory.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    NAME_QUOTED_BYTES_MAX = 40
};

struct frame {
    struct text name;
    const struct path *path; /* NULL where nothing is read */
    struct part *part;
    uint64_t serial;
    uint64_t hash;            /* of the path from the body */
    uint64_t last_child_hash; /* with the next, numbers the items of a list */
    uint64_t last_child_repeats;
};

/* Where a path was last met, by the serials of elements. */
struct sighting {
    uint64_t parent;
    uint64_t part; /* that last took a value from it */
};

struct collector {
    struct arena tree;
    struct paths paths;
    struct sighting *sightings; /* by path */
    uint64_t serial;
    bool stops_at_time;

    struct text document;
    struct arena *arena;
    struct collection collection;
    struct part **last_link;
    struct part *header;
    const struct path *outermost; /* the body that the outermost element is taken for, or NULL */
    struct other_message **last_other_link;
    struct other_message other;    /* the one that is open */
    const struct frame *other_top; /* its element, or NULL */
    size_t part_counts[ROLE_TRANSACTION + 1];
    struct frame *top;
    struct frame frames[MESSAGE_DEPTH_MAX + 2]; /* the document, its elements, and a JSON scalar */
};

struct collector *collector_new(void)
{
    struct collector *collector = NEW(struct collector);
    collector->paths = paths_compile(&collector->tree);
    collector->sightings = ARENA_ARRAY(&collector->tree, struct sighting, collector->paths.count);
    return collector;
}

void collector_free(struct collector *collector)
{
    arena_fini(&collector->tree);
    free(collector);
}

void collector_start(struct collector *collector, struct text document, struct arena *arena)
{
    collector->document = document;
    collector->arena = arena;
    uint64_t serial = ++collector->serial;
    collector->collection = (struct collection){
        .paths = &collector->paths, .root.serial = serial, .flat.serial = serial};
    collector->last_link = &collector->collection.first;
    collector->last_other_link = &collector->collection.others;
    collector->header = NULL;
    collector->outermost = NULL;
    collector->other_top = NULL;
    memset(collector->part_counts, 0, sizeof collector->part_counts);
    collector->top = collector->frames;
    *collector->top = (struct frame){
        .path = collector->paths.envelope, .part = &collector->collection.root, .serial = serial};
}

void collector_stop_at_time(struct collector *collector, bool stops)
{
    collector->stops_at_time = stops;
}

void collector_restart_rootless(struct collector *collector)
{
    const struct path *body = collector->collection.rootless;
    collector_start(collector, collector->document, collector->arena);
    collector->outermost = body;
}

const struct collection *collector_finish(struct collector *collector)
{
    /* JSON's members have no order, so the header can follow its message. */
    struct collection *collection = &collector->collection;
    if (collection->body_count == 1)
        collection->first->header = collector->header;
    collection->whole.header = collector->header;
    if (collection->other_count == 1 && collection->body_count == 0)
        collection->others->header = collector->header;
    return collection;
}

bool collector_refuse(struct collector *collector, enum refusal refusal, const char *format, ...)
{
    if (collector->collection.fault.refusal)
        return false;
    char reason[sizeof(struct error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    struct buffer harmless = {0};
    buffer_add_harmless(&harmless, text_of(reason));
    collector->collection.fault =
        (struct fault){refusal, arena_copy(collector->arena, buffer_text(&harmless))};
    buffer_fini(&harmless);
    return false;
}

__attribute__((cold, noinline)) void collector_reject(struct collector *collector,
                                                      enum refusal refusal, const char *problem)
{
    struct fault *fault = &collector->top->part->fault;
    if (fault->refusal)
        return;
    const struct frame *first = collector->top;
    while (first > collector->frames && !(first->path && first->path->role == ROLE_BODY))
        first--;
    struct buffer path = {0};
    for (const struct frame *frame = first; frame <= collector->top; frame++) {
        if (path.size > 0)
            buffer_add_char(&path, '.');
        buffer_add_harmless(&path, text_clip(frame->name, NAME_QUOTED_BYTES_MAX));
    }
    struct text place = text_clip(buffer_text(&path), MESSAGE_FIELD_BYTES_MAX);
    *fault = (struct fault){refusal,
                            arena_format(collector->arena, "%.*s %s", TEXT_ARG(place), problem)};
    buffer_fini(&path);
}

static __attribute__((noinline)) bool open_part(struct collector *collector, struct frame *frame)
{
    struct collection *collection = &collector->collection;
    enum path_role role = frame->path->role;
    if (++collector->part_counts[role] > MESSAGE_TRANSACTIONS_MAX)
        return collector_refuse(collector, REFUSAL_TOO_LARGE, "more than %d transactions (%.*s)",
                                MESSAGE_TRANSACTIONS_MAX, TEXT_ARG(frame->path->name));

    struct part *part = ARENA_NEW(collector->arena, struct part);
    *part = (struct part){.path = frame->path, .serial = frame->serial};
    frame->part = part;
    frame->hash = role;
    if (role == ROLE_HEADER) {
        collector->header = part;
        return true;
    }
    if (role == ROLE_BODY) {
        part->header = collector->header;
        collection->body_count++;
        collector->other_top = NULL; /* whatever is around it was only an envelope */
    }
    *collector->last_link = part;
    collector->last_link = &part->next;
    return true;
}

static bool is_envelope(const struct collector *collector, const struct frame *frame)
{
    return frame->path == collector->paths.envelope;
}

static inline const struct path *find_path(const struct collector *collector,
                                           const struct frame *parent, struct text name)
{
    if (!parent->path)
        return NULL;
    const struct path *path = path_child(parent->path, name);
    if (path || !is_envelope(collector, parent))
        return path;
    if (parent == collector->frames && collector->outermost)
        return collector->outermost;
    if (parent == collector->frames + 1)
        path = path_child(collector->paths.root, name);
    return path ? path : parent->path;
}

static inline void push(struct collector *collector, struct text name)
{
    struct frame *parent = collector->top++;
    uint64_t hash = hash_text(name, parent->hash);
    parent->last_child_repeats =
        hash == parent->last_child_hash ? parent->last_child_repeats + 1 : 0;
    parent->last_child_hash = hash;
    *collector->top = (struct frame){.name = name,
                                     .path = find_path(collector, parent, name),
                                     .part = parent->part,
                                     .serial = ++collector->serial,
                                     .hash = hash + parent->last_child_repeats};
}

static bool is_leaf_identifier(const struct path *path)
{
    return path && path->holds_identifiers && !path->first_child;
}

static void open_other(struct collector *collector, struct other_kind kind)
{
    collector->other = (struct other_message){kind, .header = collector->header};
    collector->other_top = collector->top;
}

static __attribute__((noinline)) void close_other(struct collector *collector)
{
    collector->other_top = NULL;
    if (++collector->collection.other_count > MESSAGE_TRANSACTIONS_MAX) {
        collector_refuse(collector, REFUSAL_TOO_LARGE, "more than %d messages",
                         MESSAGE_TRANSACTIONS_MAX);
        return;
    }
    struct other_message *other = ARENA_NEW(collector->arena, struct other_message);
    *other = collector->other;
    *collector->last_other_link = other;
    collector->last_other_link = &other->next;
}

static bool is_document(const struct frame *frame)
{
    return text_is(frame->name, "Document");
}

/* An unknown message's root: what its Document holds, else XML's root or JSON's first object. */
static void note_root(struct collector *collector)
{
    const struct frame *frame = collector->top, *parent = frame - 1;
    struct text *root = &collector->collection.whole.kind.root;
    /* In JSON, a Document also has its attributes as members. */
    bool is_element = frame->name.size > 0 && isalpha((unsigned char)frame->name.data[0]) &&
                      !text_starts_with(frame->name, TEXT("xmlns"));
    if (is_element && !is_document(frame) && (is_document(parent) || parent == collector->frames))
        *root = arena_copy(collector->arena, frame->name);
    else if (root->size == 0 && parent->name.size > 0 && !is_document(parent))
        *root = arena_copy(collector->arena, parent->name);
    if (parent == collector->other_top && is_document(parent))
        collector->other.kind.root = *root;
}

/* Of an element that is outside every message that is read. */
static __attribute__((noinline)) void note_envelope(struct collector *collector)
{
    const struct frame *frame = collector->top, *parent = frame - 1;
    struct collection *collection = &collector->collection;
    if (parent == collector->frames + 1 && parent->name.size == 0 && !collection->rootless)
        collection->rootless = paths_rootless_with(&collector->paths, frame->name);
    note_root(collector);
    struct text type = collector->other_top ? (struct text){0} : other_kind_of_root(frame->name);
    if (type.size > 0)
        open_other(collector, (struct other_kind){type, arena_copy(collector->arena, frame->name)});
}

__attribute__((flatten)) bool collector_open(struct collector *collector, struct text name,
                                             bool is_listed)
{
    struct frame *parent = collector->top;
    ASSERT(parent + 1 < collector->frames + COUNT_OF(collector->frames));
    if (collector->collection.stop_time.size > 0)
        return false;
    if (is_leaf_identifier(parent->path))
        collector_reject(collector, REFUSAL_INVALID, "has members where text is due");
    push(collector, name);
    struct frame *frame = collector->top;
    const struct path *path = frame->path;
    if (!path)
        return true;
    if (is_envelope(collector, frame)) {
        note_envelope(collector);
        return true;
    }

    bool is_repeated = collector->sightings[path->index].parent == parent->serial;
    collector->sightings[path->index].parent = parent->serial;
    if (path->role == ROLE_FLAT)
        frame->part = &collector->collection.flat;
    if (path->role >= ROLE_HEADER && (!is_repeated || is_listed))
        return open_part(collector, frame);
    if (is_repeated && path->holds_identifiers) {
        if (!is_listed || path->role != ROLE_FIRST_OF_LIST)
            collector_reject(collector, REFUSAL_INVALID, "is given more than once");
        frame->path = NULL;
    }
    return true;
}

void collector_close(struct collector *collector)
{
    ASSERT(collector->top > collector->frames);
    if (collector->top == collector->other_top)
        close_other(collector);
    collector->top--;
}

static struct text keep(const struct collector *collector, struct text text)
{
    uintptr_t offset = (uintptr_t)text.data - (uintptr_t)collector->document.data;
    return offset < collector->document.size ? text : arena_copy(collector->arena, text);
}

static void add_value(struct collector *collector, struct text text)
{
    const struct frame *frame = collector->top;
    struct sighting *sighting = &collector->sightings[frame->path->index];
    if (sighting->part == frame->part->serial)
        return;
    sighting->part = frame->part->serial;
    size_t limit = frame->path->bytes_max;
    if (text.size > limit) {
        if (frame->path->content != CONTENT_FREE) {
            struct text problem = arena_format(collector->arena, "is longer than %zu bytes", limit);
            collector_reject(collector, REFUSAL_TOO_LARGE, problem.data);
            return;
        }
        text = text_trim(text_clip(text, limit));
    }
    struct value *value = arena_take(collector->arena, sizeof *value);
    *value = (struct value){frame->path, keep(collector, text), frame->part->values};
    frame->part->values = value;
    if (collector->stops_at_time && frame->path->slot == FIELD_message_time_text)
        collector->collection.stop_time = value->text;
}

static bool has_ascii_ends(struct text text)
{
    return (unsigned char)(text.data[0] | text.data[text.size - 1]) < 0x80;
}

void collector_text(struct collector *collector, struct text written)
{
    written = text_trim(written);
    if (written.size == 0)
        return;
    struct text text = has_ascii_ends(written) ? written : text_trim_any_space(written);
    const struct frame *frame = collector->top;
    const struct path *path = frame->path;
    struct part *part = frame->part;
    if (path && path->content != CONTENT_NONE) {
        if (text.size > 0)
            add_value(collector, text);
        if (path->slot == FIELD_message_type || path->slot == FIELD_message_tenant)
            return;
    } else if (path && path->holds_identifiers && !is_envelope(collector, frame)) {
        if (text.size > 0)
            collector_reject(collector, REFUSAL_INVALID, "has text where members are due");
        part->is_indented = true;
    }
    /* Digests are stored, and so must go on including the spaces that are trimmed here. */
    uint64_t hash = hash_text(written, frame->hash);
    part->digest += hash;
    if (text.size < written.size)
        part->spaces_digest += hash - (text.size > 0 ? hash_text(text, frame->hash) : 0);
}

__attribute__((flatten)) bool collector_add(struct collector *collector, struct text name,
                                            bool is_listed, struct text content, bool is_text)
{
    if (!collector_open(collector, name, is_listed))
        return false;
    if (is_text)
        collector_text(collector, content);
    else
        collector_reject(collector, REFUSAL_INVALID, "is not UTF-8 text without NUL");
    collector_close(collector);
    return true;
}

void collector_attribute(struct collector *collector, struct text name, struct text text)
{
    bool is_currency = text_is(name, "Ccy");
    push(collector, name);
    if (!is_currency)
        collector->top->path = NULL;
    collector_text(collector, text);
    collector_close(collector);
}

static void note_envelope_namespace(struct collector *collector, struct text uri)
{
    struct text type = type_named_in(uri);
    enum message_family family;
    if (type.size == 0)
        return;
    type = arena_copy(collector->arena, type);
    struct other_kind *whole = &collector->collection.whole.kind;
    whole->type = text_or(whole->type, type);
    if (collector->top == collector->other_top) {
        if (text_starts_with(type, collector->other.kind.type))
            collector->other.kind.type = type;
    } else if (!collector->other_top && is_document(collector->top) &&
               !family_of_type(type, &family)) {
        open_other(collector, (struct other_kind){.type = type});
    }
}

void collector_namespace(struct collector *collector, struct text uri)
{
    bool is_within_other = collector->other_top && collector->top > collector->other_top;
    if (is_envelope(collector, collector->top) && !is_within_other)
        note_envelope_namespace(collector, uri);
    struct part *part = collector->top->part;
    if (part->path && part->path->role == ROLE_BODY && part->type.size == 0 && !part->values)
        part->type = keep(collector, type_within(uri, part->path->family));
}

struct text type_within(struct text text, enum message_family family)
{
    static const char version[] = ".000.00";
    struct text name = family_name(family);
    const char *start = text.size ? memmem(text.data, text.size, name.data, name.size) : NULL;
    if (!start)
        return (struct text){0};
    struct text rest = text_from(text, (size_t)(start - text.data) + name.size);
    for (size_t i = 0; version[i]; i++) {
        if (i == rest.size ||
            (version[i] == '.' ? rest.data[i] != '.' : !isdigit((unsigned char)rest.data[i])))
            return (struct text){0};
    }
    return (struct text){start, name.size + sizeof version - 1};
}
