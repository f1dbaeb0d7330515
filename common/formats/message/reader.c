#include "common/formats/message/reader.h"

#include "common/base/memory.h"
#include "common/formats/file/decoding.h"
#include "common/formats/message/assembly.h"
#include "common/formats/message/json_events.h"
#include "common/formats/message/xml_events.h"

struct reader {
    struct collector *collector;
    const struct time_zone *zone;
    struct buffer decoded;
    struct buffer scratch;
};

struct reader *reader_new(void)
{
    xml_events_init();
    struct reader *reader = NEW(struct reader);
    reader->collector = collector_new();
    return reader;
}

void reader_free(struct reader *reader)
{
    if (!reader)
        return;
    collector_free(reader->collector);
    buffer_fini(&reader->decoded);
    buffer_fini(&reader->scratch);
    free(reader);
}

void reader_set_zone(struct reader *reader, const struct time_zone *zone)
{
    reader->zone = zone;
}

static struct readings finish(struct reader *reader, struct text tenant, struct arena *arena)
{
    struct error error;
    tenant = text_trim(tenant);
    if (tenant.size > 0 && !tenant_check(tenant, &error)) {
        collector_refuse(reader->collector, REFUSAL_INVALID, "the tenant header: %s",
                         error.message);
        tenant = (struct text){0};
    }
    return assembly_read(collector_finish(reader->collector), tenant, reader->zone, arena);
}

/* Only the whole of an object shows that it has no root, so such a one is read twice. */
static void feed_json(struct reader *reader, struct text document, struct arena *arena)
{
    json_events_feed(reader->collector, document, &reader->scratch, arena);
    const struct collection *collection = collector_finish(reader->collector);
    if (!collection->rootless || collection->fault.refusal || collection->first ||
        collection->flat.values)
        return;
    collector_restart_rootless(reader->collector);
    json_events_feed(reader->collector, document, &reader->scratch, arena);
}

static void feed_xml(struct reader *reader, struct text document, struct arena *arena)
{
    xml_events_feed(reader->collector, document);
    if (collector_finish(reader->collector)->fault.refusal != REFUSAL_MALFORMED)
        return;
    struct text plain = xml_with_plain_spaces(document, arena);
    if (plain.size == 0)
        return;
    collector_start(reader->collector, plain, arena);
    xml_events_feed(reader->collector, plain);
}

static void feed(struct reader *reader, struct text document, struct arena *arena)
{
    struct collector *collector = reader->collector;
    struct error error;
    if (document.size > MESSAGE_BYTES_MAX) {
        collector_refuse(collector, REFUSAL_TOO_LARGE, "larger than %d bytes", MESSAGE_BYTES_MAX);
        return;
    }
    if (!decoding_follow_marks(&document, &reader->decoded, &error)) {
        collector_refuse(collector, REFUSAL_MALFORMED, "%s", error.message);
        return;
    }
    document = text_trim_any_space(document);
    if (text_starts_with(document, TEXT("{")))
        feed_json(reader, document, arena);
    else if (!text_starts_with(document, TEXT("<")))
        collector_refuse(collector, REFUSAL_MALFORMED,
                         document.size ? "neither a JSON object nor XML" : "the record is empty");
    else if (text_is_utf8(document))
        feed_xml(reader, document, arena);
    else
        collector_refuse(collector, REFUSAL_MALFORMED,
                         "not UTF-8 text, and the XML declares no other encoding");
}

struct readings reader_read(struct reader *reader, struct text document, struct text tenant,
                            struct arena *arena)
{
    collector_start(reader->collector, document, arena);
    feed(reader, document, arena);
    return finish(reader, tenant, arena);
}

struct text reader_find_time(struct reader *reader, struct text document, struct arena *arena)
{
    collector_stop_at_time(reader->collector, true);
    collector_start(reader->collector, document, arena);
    feed(reader, document, arena);
    collector_stop_at_time(reader->collector, false);
    return collector_finish(reader->collector)->stop_time;
}

struct readings reader_read_flat(struct reader *reader, const struct flat_pair *pairs, size_t count,
                                 struct text tenant, struct arena *arena)
{
    struct collector *collector = reader->collector;
    collector_start(collector, (struct text){0}, arena);
    collector_open(collector, (struct text){0}, false);
    bool is_open = true;
    for (const struct flat_pair *pair = pairs; is_open && pair < pairs + count; pair++)
        is_open =
            collector_add(collector, pair->name, false, pair->value, text_is_utf8(pair->value));
    return finish(reader, tenant, arena);
}

struct readings reader_refuse(struct reader *reader, enum refusal refusal, const char *reason,
                              struct text tenant, struct arena *arena)
{
    collector_start(reader->collector, (struct text){0}, arena);
    collector_refuse(reader->collector, refusal, "%s", reason);
    return finish(reader, tenant, arena);
}
