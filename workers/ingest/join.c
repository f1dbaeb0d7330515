#include "workers/ingest/join.h"

#include <ctype.h>

/* In the order in which they are tried. */
enum reference {
    BY_UETR,
    BY_END_TO_END_ID,
    BY_TRANSACTION_ID,
    BY_INSTRUCTION_ID,
    BY_MESSAGE_ID,
};
_Static_assert(BY_MESSAGE_ID + 1 == JOIN_REFERENCES, "each reference needs its count");

struct link {
    const struct payment *transfer;
    struct link *next;
};

static struct text if_provided(struct text id)
{
    return text_equal_ignoring_case(id, TEXT("NOTPROVIDED")) ? (struct text){0} : id;
}

static struct text reference_of(const struct transfer *transfer, enum reference reference)
{
    switch (reference) {
    case BY_UETR:
        return transfer->uetr;
    case BY_END_TO_END_ID:
        return if_provided(transfer->end_to_end_id);
    case BY_TRANSACTION_ID:
        return if_provided(transfer->transaction_id);
    case BY_INSTRUCTION_ID:
        return if_provided(transfer->instruction_id);
    case BY_MESSAGE_ID:
        return transfer->message_id;
    }
    UNREACHABLE();
}

/* These two are unique only within their message. */
static bool needs_message_id(enum reference reference)
{
    return reference == BY_TRANSACTION_ID || reference == BY_INSTRUCTION_ID;
}

/* 0 if the message has no such reference. Stored, for the first two: it never changes. */
static uint64_t key_of(const struct message *message, enum reference reference)
{
    struct text value = reference_of(&message->transfer, reference);
    if (value.size == 0)
        return 0;
    char lowered[MESSAGE_FIELD_BYTES_MAX];
    if (reference == BY_UETR) {
        value.size = MIN(value.size, sizeof lowered);
        for (size_t i = 0; i < value.size; i++)
            lowered[i] = (char)tolower((unsigned char)value.data[i]);
        value.data = lowered;
    }
    uint64_t seed = hash_text(message->tenant, reference);
    if (needs_message_id(reference))
        seed = hash_text(message->transfer.message_id, seed);
    return hash_text(value, seed) | 1;
}

struct join_keys join_keys_of(const struct message *message)
{
    struct text original = message->transfer.message_id;
    bool seeks_message = message->kind == MESSAGE_STATUS && original.size > 0;
    return (struct join_keys){
        .end_to_end = key_of(message, BY_END_TO_END_ID),
        .uetr = key_of(message, BY_UETR),
        .message = seeks_message ? message_identity_prefix(message->tenant, original) : 0,
    };
}

bool join_is_to_whole_message(const struct message *status)
{
    for (enum reference reference = 0; reference < BY_MESSAGE_ID; reference++) {
        if (reference_of(&status->transfer, reference).size > 0)
            return status->is_group_status;
    }
    return true;
}

void join_index_add(struct join_index *index, const struct payment *transfer)
{
    *ARRAY_PUSH(&index->transfers) = transfer;
}

void join_index_clear(struct join_index *index)
{
    index->transfers.count = 0;
    memset(index->indexed_counts, 0, sizeof index->indexed_counts);
    map_clear(&index->by_key);
    arena_reset(&index->links);
}

void join_index_fini(struct join_index *index)
{
    ARRAY_FINI(&index->transfers);
    map_fini(&index->by_key);
    arena_fini(&index->links);
}

static void index_by(struct join_index *index, enum reference reference)
{
    for (size_t *count = &index->indexed_counts[reference]; *count < index->transfers.count;
         ++*count) {
        const struct payment *transfer = index->transfers.items[*count];
        struct id key = {reference, key_of(&transfer->message, reference)};
        if (key.low == 0)
            continue;
        struct link *link = ARENA_NEW(&index->links, struct link);
        *link = (struct link){transfer, map_put(&index->by_key, key, link)};
    }
}

static bool matches(const struct message *status, const struct message *transfer,
                    enum reference reference)
{
    const struct transfer *sought = &status->transfer, *found = &transfer->transfer;
    /* Two different UETRs are two payments, whatever else they share. */
    bool uetrs_differ = sought->uetr.size > 0 && found->uetr.size > 0 &&
                        !text_equal_ignoring_case(sought->uetr, found->uetr);
    if (uetrs_differ || !text_equal(status->tenant, transfer->tenant))
        return false;
    if (needs_message_id(reference) && !text_equal(sought->message_id, found->message_id))
        return false;
    return reference == BY_UETR ||
           text_equal(reference_of(sought, reference), reference_of(found, reference));
}

/* The newest that came before the status; failing that, the first that came after it. */
static bool is_better(const struct payment *transfer, const struct payment *best, int64_t arrival)
{
    if (!best)
        return true;
    if ((transfer->arrival < arrival) != (best->arrival < arrival))
        return transfer->arrival < arrival;
    return transfer->arrival < arrival ? transfer->arrival > best->arrival
                                       : transfer->arrival < best->arrival;
}

static const struct link *links_for(struct join_index *index, const struct payment *status,
                                    enum reference reference)
{
    struct id key = {reference, key_of(&status->message, reference)};
    if (key.low == 0)
        return NULL;
    index_by(index, reference);
    return map_get(&index->by_key, key);
}

static const struct payment *find_by(struct join_index *index, const struct payment *status,
                                     enum reference reference)
{
    const struct payment *best = NULL;
    for (const struct link *link = links_for(index, status, reference); link; link = link->next) {
        if (matches(&status->message, &link->transfer->message, reference) &&
            is_better(link->transfer, best, status->arrival))
            best = link->transfer;
    }
    return best;
}

static int by_position(const void *a, const void *b)
{
    const struct payment *const *first = a, *const *second = b;
    return COMPARE((*first)->message.position, (*second)->message.position);
}

/* Two senders can use one MsgId, so it takes the message that the best transfer is from. */
static void find_whole_message(struct join_index *index, const struct payment *status,
                               struct payments *transfers)
{
    const struct payment *best = find_by(index, status, BY_MESSAGE_ID);
    for (const struct link *link = links_for(index, status, BY_MESSAGE_ID); best && link;
         link = link->next) {
        if (matches(&status->message, &link->transfer->message, BY_MESSAGE_ID) &&
            text_equal(link->transfer->message.sender, best->message.sender))
            *ARRAY_PUSH(&transfers->list) = link->transfer;
    }
    ARRAY_SORT(&transfers->list, by_position);
}

void join_index_find(struct join_index *index, const struct payment *status,
                     struct payments *transfers)
{
    transfers->list.count = 0;
    if (join_is_to_whole_message(&status->message)) {
        find_whole_message(index, status, transfers);
        return;
    }
    for (enum reference reference = 0; reference < BY_MESSAGE_ID; reference++) {
        const struct payment *transfer = find_by(index, status, reference);
        if (transfer) {
            *ARRAY_PUSH(&transfers->list) = transfer;
            return;
        }
    }
}
