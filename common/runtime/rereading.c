#include "common/runtime/rereading.h"

#include "common/base/map.h"
#include "common/formats/message/record_reader.h"
#include "common/model/payment/bank_codes.h"
#include "common/runtime/documents.h"

struct rereader {
    struct store *store;
    struct reader *reader;
    struct record_reader *records;
    struct map readings; /* one document's, by identity */
    struct arena reading_arena;
    struct arena document_arena;
};

struct rereader *rereader_new(struct store *store, struct wire *wire)
{
    struct rereader *rereader = NEW(struct rereader);
    rereader->store = store;
    rereader->reader = reader_new();
    rereader->records = record_reader_new(rereader->reader, wire);
    return rereader;
}

void rereader_free(struct rereader *rereader)
{
    record_reader_free(rereader->records);
    reader_free(rereader->reader);
    map_fini(&rereader->readings);
    arena_fini(&rereader->reading_arena);
    arena_fini(&rereader->document_arena);
    free(rereader);
}

/* Nothing else in a message can change the identity of an IBAN. */
static bool needs_original(const struct payment *payment)
{
    bool needs = false;
    for (enum side side = 0; (int)side < SIDES; side++) {
        const struct party *party = &payment->message.transfer.parties[side];
        needs |= !text_equal_ignoring_case(party->account_scheme, TEXT("IBAN")) ||
                 party->account.size == 0 || is_placeholder(party->account) ||
                 is_placeholder(party->entity);
    }
    return needs && payment->version == 0;
}

static void copy_party(struct party *to, const struct party *from, struct arena *arena)
{
    *to = *from;
#define X(in, member, ...) to->member = arena_copy(arena, from->member);
    PARTY_FIELDS(X, SKIP_FIELD, debtor)
#undef X
}

static int compare_documents(const struct reread *a, const struct reread *b)
{
    struct document_place first = a->payment.document, second = b->payment.document;
    if (first.block.high != second.block.high)
        return COMPARE(first.block.high, second.block.high);
    return first.block.low != second.block.low ? COMPARE(first.block.low, second.block.low)
                                               : COMPARE(first.start, second.start);
}

static int by_document(const void *a, const void *b)
{
    return compare_documents(*(struct reread *const *)a, *(struct reread *const *)b);
}

static bool read_document(struct rereader *rereader, struct text document, struct text tenant,
                          struct error *error)
{
    map_clear(&rereader->readings);
    arena_reset(&rereader->reading_arena);
    struct readings readings = {0};
    if (document.size > 0 && !record_reader_read(rereader->records, document, tenant, &readings,
                                                 &rereader->reading_arena, error))
        return false;
    /* A transaction that is refused today still has its parties. Of two copies, the first won. */
    for (size_t i = readings.count; i-- > 0;) {
        struct message *message = &readings.items[i].message;
        if (message->transfer.message_id.size > 0)
            map_put(&rereader->readings, message_identity(message), message);
    }
    return true;
}

static bool read_originals(struct rereader *rereader, struct reread **items, size_t count,
                           struct arena *arena, struct error *error)
{
    struct arena *scratch = &rereader->document_arena;
    arena_reset(scratch);
    struct text *documents = ARENA_ARRAY(scratch, struct text, count);
    struct document_request *requests = ARENA_ARRAY(scratch, struct document_request, count);
    for (size_t i = 0; i < count; i++)
        requests[i] = (struct document_request){items[i]->payment.document, &documents[i]};
    if (!documents_fetch(rereader->store, requests, count, scratch, error))
        return false;

    for (size_t i = 0; i < count; i++) {
        struct message *stored = &items[i]->payment.message;
        bool is_read = i > 0 && compare_documents(items[i - 1], items[i]) == 0 &&
                       text_equal(items[i - 1]->payment.message.tenant, stored->tenant);
        if (!is_read && !read_document(rereader, documents[i], stored->tenant, error))
            return false;
        const struct message *original = map_get(&rereader->readings, items[i]->payment.id);
        items[i]->is_unsure = !original;
        for (enum side side = 0; original && (int)side < SIDES; side++)
            copy_party(&stored->transfer.parties[side], &original->transfer.parties[side], arena);
    }
    return true;
}

/* How many of the first items have their documents fetched together. */
static size_t count_fetched(struct reread *const *items, size_t count)
{
    size_t blocks = 0, bytes = 0;
    for (size_t i = 0; i < count; i++) {
        struct document_place place = items[i]->payment.document;
        if (i > 0 && id_equal(place.block, items[i - 1]->payment.document.block))
            continue;
        bytes += (size_t)place.size;
        if (i > 0 && (blocks == REREAD_BLOCKS_MAX || bytes > REREAD_BYTES_MAX))
            return i;
        blocks++;
    }
    return count;
}

static void settle(struct payment *payment)
{
    for (enum side side = 0; payment->version == 0 && (int)side < SIDES; side++) {
        struct party *party = &payment->message.transfer.parties[side];
        party_settle(party, (struct party_alternatives){0});
        payment->accounts[side] = party_account_id(payment->message.tenant, party);
    }
}

bool rereader_run(struct rereader *rereader, struct reread **items, size_t count,
                  struct arena *arena, struct error *error)
{
    size_t wanted = 0;
    for (size_t i = 0; i < count; i++) {
        struct reread *item = items[i];
        if (needs_original(&item->payment)) {
            items[i] = items[wanted];
            items[wanted++] = item;
        }
    }
    array_sort(items, wanted, sizeof(struct reread *), by_document);
    for (size_t done = 0, fetched; done < wanted; done += fetched) {
        fetched = count_fetched(items + done, wanted - done);
        if (!read_originals(rereader, items + done, fetched, arena, error))
            return false;
    }
    for (size_t i = 0; i < count; i++)
        settle(&items[i]->payment);
    return true;
}

bool payment_take_parties(struct payment *payment, const struct payment *transfer)
{
    struct text tenant = payment->message.tenant;
    bool differs = false;
    for (enum side side = 0; (int)side < SIDES; side++) {
        struct party *own = &payment->message.transfer.parties[side];
        const struct party *taken = &transfer->message.transfer.parties[side];
        /* A status that 0.1.0 joined to a later release's transfer has its IDs but not its fields.
         */
        differs |= !id_equal(payment->accounts[side], transfer->accounts[side]) ||
                   !id_equal(party_account_id(tenant, own), transfer->accounts[side]) ||
                   !id_equal(party_entity_id(tenant, own), party_entity_id(tenant, taken));
        *own = *taken;
        payment->accounts[side] = transfer->accounts[side];
    }
    return differs;
}

struct id payment_former_account(const struct payment *payment, enum side side)
{
    struct party party = payment->message.transfer.parties[side];
    if (party.member_id.size == 0 && party.branch.size == 0)
        return (struct id){0};
    party.member_id = party.branch = (struct text){0};
    struct id former = party_account_id(payment->message.tenant, &party);
    return id_equal(former, payment->accounts[side]) ? (struct id){0} : former;
}
