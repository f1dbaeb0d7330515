#include "workers/ingest/join.h"

#include "common/model/payment/bank_codes.h"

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
    size_t count; /* of this one and those after it */
};

enum {
    SCANNED_LINKS_MAX = 8 /* past this, it pays to look for a reference that fewer share */
};

/* The best transfer so far. */
struct choice {
    const struct payment *transfer;
    int agreements;
    bool is_tied;
};

static struct text if_provided(struct text id)
{
    return is_placeholder(id) ? (struct text){0} : id;
}

static struct text reference_of(const struct transfer *transfer, enum reference reference)
{
    switch (reference) {
    case BY_UETR:
        return if_provided(transfer->uetr);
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
    return hash_text(value, hash_text(message->tenant, reference)) | 1;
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

static struct id payment_key(const struct payment *payment)
{
    return (struct id){1, (uint64_t)payment_sent_moment(payment).arrival};
}

void join_index_add_final_status(struct join_index *index, const struct payment *status)
{
    const struct payment *first = map_get(&index->final_statuses, payment_key(status));
    if (!first || status->arrival < first->arrival)
        map_put(&index->final_statuses, payment_key(status), (void *)status);
}

void join_index_clear(struct join_index *index)
{
    map_clear(&index->final_statuses);
    index->transfers.count = 0;
    memset(index->indexed_counts, 0, sizeof index->indexed_counts);
    map_clear(&index->by_key);
    arena_reset(&index->links);
}

void join_index_fini(struct join_index *index)
{
    ARRAY_FINI(&index->transfers);
    map_fini(&index->by_key);
    map_fini(&index->final_statuses);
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
        struct link *next = map_put(&index->by_key, key, link);
        *link = (struct link){transfer, next, next ? next->count + 1 : 1};
    }
}

static const struct link *links_for(struct join_index *index, const struct payment *payment,
                                    enum reference reference)
{
    struct id key = {reference, key_of(&payment->message, reference)};
    if (key.low == 0)
        return NULL;
    index_by(index, reference);
    return map_get(&index->by_key, key);
}

static bool has(const struct payment *payment, enum reference reference)
{
    return reference_of(&payment->message.transfer, reference).size > 0;
}

static bool agrees(const struct payment *a, const struct payment *b, enum reference reference)
{
    struct text first = reference_of(&a->message.transfer, reference);
    struct text second = reference_of(&b->message.transfer, reference);
    return first.size > 0 && (reference == BY_UETR ? text_equal_ignoring_case(first, second)
                                                   : text_equal(first, second));
}

static bool contradicts(const struct payment *a, const struct payment *b, enum reference reference)
{
    return has(a, reference) && has(b, reference) && !agrees(a, b, reference);
}

static bool fits(const struct payment *status, const struct payment *transfer,
                 enum reference reference)
{
    /* Two different UETRs are two payments, whatever else they share. */
    return agrees(status, transfer, reference) && !contradicts(status, transfer, BY_UETR) &&
           text_equal(status->message.tenant, transfer->message.tenant) &&
           (!needs_message_id(reference) || agrees(status, transfer, BY_MESSAGE_ID));
}

static int count_agreements(const struct payment *status, const struct payment *transfer)
{
    int count = 0;
    for (enum reference reference = 0; (int)reference < JOIN_REFERENCES; reference++)
        count += agrees(status, transfer, reference);
    return count;
}

/* The first release did not index its statuses, and nearly all of its transfers are concluded. */
static bool is_open(const struct join_index *index, const struct payment *status,
                    const struct payment *transfer)
{
    const struct payment *final = map_get(&index->final_statuses, payment_key(transfer));
    return transfer->version > 0 && (!final || final->arrival >= status->arrival);
}

/* Of transfers that came after the status, only those of the first record are in the running. */
static int compare_arrivals(const struct payment *status, const struct payment *a,
                            const struct payment *b)
{
    bool is_a_earlier = a->arrival < status->arrival, is_b_earlier = b->arrival < status->arrival;
    if (is_a_earlier || is_b_earlier)
        return COMPARE(is_a_earlier, is_b_earlier);
    return origin_equal(a->origin, b->origin) ? 0 : COMPARE(b->arrival, a->arrival);
}

static void consider(const struct join_index *index, const struct payment *status,
                     const struct payment *transfer, struct choice *choice)
{
    const struct payment *best = choice->transfer;
    int agreements = count_agreements(status, transfer);
    int order = agreements != choice->agreements ? COMPARE(agreements, choice->agreements)
                                                 : compare_arrivals(status, transfer, best);
    if (order > 0)
        *choice = (struct choice){transfer, .agreements = agreements};
    if (order != 0)
        return;
    choice->is_tied |= !id_equal(payment_key(transfer), payment_key(best));
    order = COMPARE(is_open(index, status, transfer), is_open(index, status, best));
    if (order > 0 || (order == 0 && transfer->arrival > best->arrival))
        choice->transfer = transfer;
}

static struct choice choose_among(const struct join_index *index, const struct payment *status,
                                  const struct link *link, enum reference reference)
{
    struct choice choice = {0};
    for (; link; link = link->next) {
        if (fits(status, link->transfer, reference))
            consider(index, status, link->transfer, &choice);
    }
    return choice;
}

static bool agrees_wholly(const struct payment *status, struct choice choice)
{
    return choice.agreements == count_agreements(status, status);
}

/* A transfer that agrees with every reference is in each of their lists, so in the shortest. */
static struct choice choose(struct join_index *index, const struct payment *status,
                            const struct link *links, enum reference reference)
{
    const struct link *shortest = links;
    for (enum reference other = 0; (int)other < JOIN_REFERENCES; other++) {
        const struct link *others =
            shortest->count > SCANNED_LINKS_MAX ? links_for(index, status, other) : NULL;
        if (others && others->count < shortest->count)
            shortest = others;
    }
    struct choice choice = choose_among(index, status, shortest, reference);
    return shortest == links || agrees_wholly(status, choice)
               ? choice
               : choose_among(index, status, links, reference);
}

static bool contradicts_any(const struct payment *status, const struct payment *transfer)
{
    bool does = false;
    for (enum reference reference = 0; (int)reference < JOIN_REFERENCES; reference++)
        does |= contradicts(status, transfer, reference);
    return does;
}

static void find_transaction(struct join_index *index, const struct payment *status,
                             struct join *join)
{
    for (enum reference reference = 0; reference < BY_MESSAGE_ID; reference++) {
        const struct link *links = links_for(index, status, reference);
        struct choice choice = links ? choose(index, status, links, reference) : (struct choice){0};
        if (!choice.transfer)
            continue;
        *ARRAY_PUSH(&join->transfers) = choice.transfer;
        join->is_tied = choice.is_tied;
        /* Each bank on a payment's way gives it IDs of its own, and only the UETR stays. */
        join->is_guess =
            choice.is_tied || (reference != BY_UETR && contradicts_any(status, choice.transfer));
        join->may_be_bettered = !agrees_wholly(status, choice) ||
                                (choice.is_tied && !is_open(index, status, choice.transfer));
        join->fitting_count = links->count;
        return;
    }
}

static int by_position(const void *a, const void *b)
{
    const struct payment *const *first = a, *const *second = b;
    return COMPARE((*first)->message.position, (*second)->message.position);
}

/* Two senders can use one MsgId, so it takes the message that the best transfer is from. */
static void find_whole_message(struct join_index *index, const struct payment *status,
                               struct join *join)
{
    const struct link *links = links_for(index, status, BY_MESSAGE_ID);
    const struct payment *best = choose_among(index, status, links, BY_MESSAGE_ID).transfer;
    for (const struct link *link = links; best && link; link = link->next) {
        if (!fits(status, link->transfer, BY_MESSAGE_ID))
            continue;
        if (text_equal(link->transfer->message.sender, best->message.sender))
            *ARRAY_PUSH(&join->transfers) = link->transfer;
        else
            join->is_tied |= compare_arrivals(status, link->transfer, best) == 0;
    }
    ARRAY_SORT(&join->transfers, by_position);
    /* One that does not say that it is about the group may have meant one of its transfers. */
    join->is_guess =
        join->is_tied || (join->transfers.count > 1 && !status->message.is_group_status);
}

void join_index_find(struct join_index *index, const struct payment *status, struct join *join)
{
    join->transfers.count = 0;
    *join = (struct join){.transfers = join->transfers};
    if (join_is_to_whole_message(&status->message))
        find_whole_message(index, status, join);
    else
        find_transaction(index, status, join);
}

static bool repeats(const struct payment *transfer, const struct payment *earlier)
{
    const struct money *money = transfer_money(&transfer->message.transfer);
    const struct money *earlier_money = transfer_money(&earlier->message.transfer);
    return fits(transfer, earlier, BY_UETR) && !agrees(transfer, earlier, BY_MESSAGE_ID) &&
           id_equal(transfer->accounts[SIDE_DEBTOR], earlier->accounts[SIDE_DEBTOR]) &&
           id_equal(transfer->accounts[SIDE_CREDITOR], earlier->accounts[SIDE_CREDITOR]) &&
           amount_to_units(money->amount) == amount_to_units(earlier_money->amount) &&
           text_equal(money->currency, earlier_money->currency);
}

const struct payment *join_index_find_repeated(struct join_index *index,
                                               const struct payment *transfer)
{
    const struct payment *newest = NULL;
    for (const struct link *link = links_for(index, transfer, BY_UETR); link; link = link->next) {
        if ((!newest || link->transfer->arrival > newest->arrival) &&
            repeats(transfer, link->transfer))
            newest = link->transfer;
    }
    return newest;
}
