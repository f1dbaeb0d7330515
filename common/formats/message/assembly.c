#include "common/formats/message/assembly.h"

#include "common/base/map.h"
#include "common/base/memory.h"
#include "common/formats/message/facts.h"

struct assembly {
    const struct collection *collection;
    struct text tenant;
    const struct time_zone *zone;
    struct arena *arena;
    struct readings readings;
};

/* One message of the document. */
struct body {
    const struct part *part;
    const struct part *end; /* the next body, or NULL */
    struct facts facts;
    struct message header;
    size_t group_count;
    size_t transaction_count;
    int32_t position; /* of the next reading */
};

struct status_group {
    const struct part *part;
    bool is_referred_to;
};

static void refuse_message(struct assembly *assembly, struct fault fault,
                           const struct message *header)
{
    assembly->readings.items[assembly->readings.count++] = (struct reading){
        .refusal = fault.refusal,
        .reason = fault.reason,
        .position =
            assembly->collection->body_count > 1 && !assembly->collection->fault.refusal ? 0 : -1,
        .message = *header};
}

static void add_reading(struct assembly *assembly, struct body *body, struct facts *facts,
                        bool is_group_status)
{
    struct reading *reading = &assembly->readings.items[assembly->readings.count++];
    reading->message = body->header;
    reading->message.position = reading->position = body->position++;
    reading->message.is_group_status = is_group_status;
    if (facts_read_transaction(facts, reading, assembly->arena))
        return;
    reading->refusal = facts->fault.refusal;
    reading->reason = facts->fault.reason;
    if (body->transaction_count > 1)
        reading->reason =
            arena_format(assembly->arena, "transaction %d of %zu: %.*s", body->position,
                         body->transaction_count, TEXT_ARG(reading->reason));
}

static void read_transfers(struct assembly *assembly, struct body *body)
{
    struct facts shared = body->facts;
    for (const struct part *part = body->part->next; part != body->end; part = part->next) {
        if (part->path->role == ROLE_GROUP) {
            shared = body->facts;
            facts_add(&shared, part, assembly->arena);
            continue;
        }
        struct facts facts = shared;
        facts_add(&facts, part, assembly->arena);
        add_reading(assembly, body, &facts, false);
    }
}

static struct text value_in(const struct part *part, int slot)
{
    const struct value *value = part->values;
    while (value && value->path->slot != slot)
        value = value->next;
    return value ? value->text : (struct text){0};
}

static struct id original_of(const struct part *part)
{
    return ID_OF(value_in(part, FIELD_transfer_message_id));
}

/*
 * A group gives its defaults to the transactions of its original message, and is a status of its
 * own only if there are none.
 */
static void read_statuses(struct assembly *assembly, struct body *body)
{
    struct arena *arena = assembly->arena;
    struct status_group *groups = ARENA_ARRAY(arena, struct status_group, body->group_count);
    struct map by_original = {0};
    size_t count = 0;
    for (const struct part *part = body->part->next; part != body->end; part = part->next) {
        if (part->path->role == ROLE_GROUP) {
            groups[count].part = part;
            map_put(&by_original, original_of(part), &groups[count++]);
        }
    }
    for (const struct part *part = body->part->next; part != body->end; part = part->next) {
        if (part->path->role != ROLE_TRANSACTION)
            continue;
        struct facts facts = body->facts;
        facts_add(&facts, part, arena);
        struct status_group *group = count == 1 ? groups : NULL;
        if (count > 0 && facts.values[FIELD_transfer_message_id])
            group = map_get(&by_original, original_of(part));
        if (group) {
            group->is_referred_to = true;
            facts_add(&facts, group->part, arena);
        }
        add_reading(assembly, body, &facts, false);
    }
    for (const struct status_group *group = groups; group < groups + count; group++) {
        if (body->transaction_count > 0 &&
            (group->is_referred_to || value_in(group->part, FIELD_message_status).size == 0))
            continue;
        struct facts facts = body->facts;
        facts_add(&facts, group->part, arena);
        add_reading(assembly, body, &facts, true);
    }
    map_fini(&by_original);
}

/* The type that the document's TxTp or this header states. */
static struct text stated_type(const struct collection *collection, const struct part *header)
{
    struct text stated = text_or(value_in(&collection->root, FIELD_message_type),
                                 value_in(&collection->flat, FIELD_message_type));
    return text_or(header ? type_named_in(value_in(header, FIELD_message_header_type))
                          : (struct text){0},
                   type_named_in(stated));
}

static void refuse_other(struct assembly *assembly, struct other_kind kind)
{
    const struct collection *collection = assembly->collection;
    struct reading *reading = &assembly->readings.items[assembly->readings.count++];
    *reading = (struct reading){
        .refusal = REFUSAL_UNSUPPORTED,
        .position = collection->body_count + collection->other_count > 1 ? 0 : -1,
        .message.tenant = assembly->tenant,
    };
    /* A payment whose root is misspelt must not pass for a kind that may be skipped. */
    enum message_family family;
    if (family_of_type(kind.type, &family)) {
        reading->reason = arena_format(assembly->arena, "the type is %.*s, but there is no %s",
                                       TEXT_ARG(kind.type), family_root_element(family));
        return;
    }
    reading->other = kind;
    reading->reason = other_kind_reason(kind, assembly->arena);
}

static void refuse_others(struct assembly *assembly)
{
    for (const struct other_message *other = assembly->collection->others; other;
         other = other->next) {
        struct other_kind kind = other->kind;
        struct text stated = stated_type(assembly->collection, other->header);
        if (text_starts_with(stated, kind.type))
            kind.type = stated;
        refuse_other(assembly, kind);
    }
}

static void refuse_unknown(struct assembly *assembly)
{
    const struct other_message *whole = &assembly->collection->whole;
    struct other_kind kind = whole->kind;
    kind.type = text_or(kind.type, text_or(stated_type(assembly->collection, whole->header),
                                           type_named_in(kind.root)));
    refuse_other(assembly, kind);
}

/* Where there is no root element, TxTp alone says what the message is. */
static bool refuse_if_other(struct assembly *assembly, const struct facts *facts)
{
    struct text type = type_named_in(facts_text(facts, FIELD_message_type));
    enum message_family family;
    bool is_other = type.size > 0 && !family_of_type(type, &family);
    if (is_other)
        refuse_other(assembly, (struct other_kind){.type = type});
    return is_other;
}

/* Returns the next body. */
static const struct part *read_body(struct assembly *assembly, const struct part *part)
{
    struct arena *arena = assembly->arena;
    struct body body = {
        .part = part,
        .end = part->next,
        .facts.top = part->path,
        .facts.family = part->path->family,
        .facts.zone = assembly->zone,
        .header = {.kind = family_kind(part->path->family),
                   .type = part->type,
                   .tenant = assembly->tenant},
    };
    for (; body.end && body.end->path->role != ROLE_BODY; body.end = body.end->next) {
        body.group_count += body.end->path->role == ROLE_GROUP;
        body.transaction_count += body.end->path->role == ROLE_TRANSACTION;
    }
    facts_add(&body.facts, &assembly->collection->root, arena);
    if (part->header)
        facts_add(&body.facts, part->header, arena);
    body.facts.digest = 0; /* a resend can come in another envelope */
    facts_add(&body.facts, part, arena);
    if (facts_are_rootless(&body.facts) && refuse_if_other(assembly, &body.facts))
        return body.end;

    bool is_status = body.header.kind == MESSAGE_STATUS;
    if (facts_read_header(&body.facts, &body.header, arena) && body.transaction_count == 0 &&
        !(is_status && body.group_count > 0))
        body.facts.fault = (struct fault){
            REFUSAL_INCOMPLETE, arena_format(arena, "%.*s has no %s", TEXT_ARG(part->path->name),
                                             family_transaction_element(part->path->family))};
    if (body.facts.fault.refusal)
        refuse_message(assembly, body.facts.fault, &body.header);
    else if (is_status)
        read_statuses(assembly, &body);
    else
        read_transfers(assembly, &body);
    return body.end;
}

static bool read_flat_position(struct body *body, struct arena *arena)
{
    struct text written = facts_text(&body->facts, FIELD_message_position);
    int64_t position = 0;
    if (written.size > 0 && (!text_to_integer(written, &position) || position < 0 ||
                             position >= MESSAGE_TRANSACTIONS_MAX))
        return facts_refuse(&body->facts, FIELD_message_position, REFUSAL_INVALID,
                            "is not a place in a message, counted from 0", arena);
    body->position = (int32_t)position;
    return true;
}

static void read_flat(struct assembly *assembly)
{
    struct arena *arena = assembly->arena;
    struct body body = {.facts.top = assembly->collection->paths->root,
                        .facts.zone = assembly->zone,
                        .header.tenant = assembly->tenant};
    struct facts *facts = &body.facts;
    facts_add(facts, &assembly->collection->root, arena);
    facts_add(facts, &assembly->collection->flat, arena);
    if (refuse_if_other(assembly, facts))
        return;

    bool has_amount =
        facts->values[FIELD_transfer_settled] || facts->values[FIELD_transfer_instructed];
    if (!family_of_type(facts_text(facts, FIELD_message_type), &facts->family))
        facts->family = facts->values[FIELD_message_status] && !has_amount ? FAMILY_STATUS_REPORT
                                                                           : FAMILY_CREDIT_TRANSFER;
    body.header.kind = family_kind(facts->family);
    bool is_status = body.header.kind == MESSAGE_STATUS;
    if (!is_status && facts->values[FIELD_message_status])
        facts_refuse(facts, FIELD_message_status, REFUSAL_INVALID,
                     "belongs in a record of its own, with txTp pacs.002", arena);
    if (facts_read_header(facts, &body.header, arena) && read_flat_position(&body, arena))
        add_reading(assembly, &body, facts,
                    is_status && facts->values[FIELD_transfer_message_id] &&
                        !facts_name_transaction(facts));
    else
        refuse_message(assembly, facts->fault, &body.header);
}

/* The envelope of another message can have a member with one of the flat names, such as sender. */
static bool is_flat(const struct collection *collection)
{
    return collection->flat.values &&
           (!collection->others || value_in(&collection->flat, FIELD_message_time_text).size > 0);
}

struct readings assembly_read(const struct collection *collection, struct text tenant,
                              const struct time_zone *zone, struct arena *arena)
{
    struct assembly assembly = {
        .collection = collection, .tenant = tenant, .zone = zone, .arena = arena};
    struct fault fault = collection->fault;

    /* A body is a reading only if none of its parts is. */
    size_t capacity = fault.refusal ? 0 : collection->other_count;
    for (const struct part *part = collection->first; part && !fault.refusal; part = part->next) {
        const struct part *next = part->next;
        capacity += part->path->role != ROLE_BODY || !next || next->path->role == ROLE_BODY;
    }
    assembly.readings.items = ARENA_ARRAY(arena, struct reading, MAX(capacity, 1));

    if (fault.refusal) {
        refuse_message(&assembly, fault, &(struct message){.tenant = tenant});
    } else if (collection->first) {
        for (const struct part *body = collection->first; body;)
            body = read_body(&assembly, body);
        refuse_others(&assembly);
    } else if (is_flat(collection)) {
        read_flat(&assembly);
    } else if (collection->others) {
        refuse_others(&assembly);
    } else {
        refuse_unknown(&assembly);
    }
    return assembly.readings;
}
