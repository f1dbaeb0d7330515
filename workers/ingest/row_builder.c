#include "workers/ingest/row_builder.h"

enum {
    BLOCK_BYTES = 32 * 1024, /* a larger document has a block to itself */
    STORED_PARTY_ACCOUNTS_MAX = 90000,
};

static bool needs_document(const struct classified *classified)
{
    return classified->candidate->record && (classified->disposition == DISPOSITION_NEW ||
                                             classified->disposition == DISPOSITION_WAITING);
}

static struct text run_together(const struct classified *first, const struct classified *end,
                                size_t size, struct arena *arena)
{
    char *content = arena_take(arena, size);
    const struct record *previous = NULL;
    for (const struct classified *classified = first; classified < end; classified++) {
        const struct record *record = classified->candidate->record;
        if (needs_document(classified) && record != previous) {
            memcpy(content + classified->payment->document.start, record->value.data,
                   record->value.size);
            previous = record;
        }
    }
    return (struct text){content, size};
}

/* Puts the documents of as many entries from `first` as fit into one block. Returns the next. */
static struct classified *fill_block(struct row_builder *builder, struct classified *first,
                                     struct classified *end, struct arena *arena)
{
    const struct record *previous = NULL;
    struct document_place place = {0};
    struct classified *next = first;
    for (; next < end; next++) {
        if (!needs_document(next))
            continue;
        const struct record *record = next->candidate->record;
        if (record != previous) {
            size_t used = (size_t)place.start + (size_t)place.size;
            if (previous && used + record->value.size > BLOCK_BYTES)
                break;
            place = (struct document_place){.start = (int32_t)used,
                                            .size = (int32_t)record->value.size};
            previous = record;
        }
        next->payment->document = place;
    }

    /* A lone document is its own block. */
    ASSERT(previous);
    struct document_block block = {.content = previous->value};
    if (place.start > 0)
        block.content = run_together(first, next, (size_t)place.start + (size_t)place.size, arena);
    block.id = (struct id){(uint64_t)first->payment->arrival, hash_text(block.content, 0) | 1};
    *ARRAY_PUSH(&builder->rows.blocks) = block;
    for (struct classified *classified = first; classified < next; classified++) {
        if (needs_document(classified))
            classified->payment->document.block = block.id;
    }
    return next;
}

static bool is_stored(const struct row_builder *builder, const struct party_account *party_account)
{
    const struct moment *stored =
        map_get(&builder->stored_party_accounts, party_account_key(party_account));
    /* Comparing with the latest of all first saves a miss in the processor's cache. */
    return stored && (moment_compare(party_account->first, builder->latest_party_account) >= 0 ||
                      moment_compare(party_account->first, *stored) >= 0);
}

/* Those that are stored already are dropped later, when their places have been fetched. */
static void add_party_accounts(struct row_builder *builder, const struct payment *payment)
{
    for (enum side side = 0; (int)side < SIDES; side++) {
        struct party_account party_account;
        if (!party_account_of(payment, side, &party_account))
            continue;
        map_prefetch(&builder->stored_party_accounts, party_account_key(&party_account));
        *ARRAY_PUSH(&builder->rows.party_accounts) = party_account;
    }
}

static int by_pair_then_time(const void *a, const void *b)
{
    struct id first = party_account_key(a), second = party_account_key(b);
    if (first.high != second.high)
        return COMPARE(first.high, second.high);
    if (first.low != second.low)
        return COMPARE(first.low, second.low);
    return moment_compare(((const struct party_account *)a)->first,
                          ((const struct party_account *)b)->first);
}

static void drop_stored_party_accounts(struct row_builder *builder)
{
    size_t kept = 0;
    ARRAY_EACH (party_account, &builder->rows.party_accounts) {
        if (!is_stored(builder, party_account))
            builder->rows.party_accounts.items[kept++] = *party_account;
    }
    builder->rows.party_accounts.count = kept;
}

static void keep_earliest_party_accounts(struct admission_rows *rows)
{
    ARRAY_SORT(&rows->party_accounts, by_pair_then_time);
    struct party_account *party_accounts = rows->party_accounts.items;
    size_t kept = 0;
    for (size_t i = 0; i < rows->party_accounts.count; i++) {
        if (kept == 0 || !id_equal(party_account_key(&party_accounts[i]),
                                   party_account_key(&party_accounts[kept - 1])))
            party_accounts[kept++] = party_accounts[i];
    }
    rows->party_accounts.count = kept;
}

static void add_row(struct row_builder *builder, const struct classified *classified)
{
    const struct message *message = &classified->payment->message;
    struct message_row row = {classified->payment, .record = classified->encoded};
    if (classified->disposition == DISPOSITION_WAITING || message->kind == MESSAGE_TRANSFER)
        row.keys = classified->candidate->keys;
    if (classified->disposition == DISPOSITION_WAITING)
        *ARRAY_PUSH(&builder->rows.waiting) = row;
    else
        *ARRAY_PUSH(&builder->rows.messages) = row;
}

void row_builder_prepare(struct row_builder *builder, struct classifier *classifier,
                         struct wire *wire, struct arena *arena)
{
    struct admission_rows *rows = &builder->rows;
    rows->blocks.count = rows->messages.count = rows->waiting.count = rows->party_accounts.count =
        0;
    ARRAY_EACH (classified, &classifier->classified) {
        if (classified->disposition == DISPOSITION_NEW &&
            classified->payment->message.kind == MESSAGE_TRANSFER)
            add_party_accounts(builder, classified->payment);
    }
    struct classified *end = classifier->classified.items + classifier->classified.count;
    for (struct classified *next = classifier->classified.items; next < end;)
        next = needs_document(next) ? fill_block(builder, next, end, arena) : next + 1;

    ARRAY_EACH (classified, &classifier->classified) {
        bool is_stored_now =
            classified->disposition == DISPOSITION_NEW || needs_document(classified);
        if (is_stored_now || classified->disposition == DISPOSITION_REDELIVERED)
            classified->encoded = arena_copy(arena, wire_write_payment(wire, classified->payment));
        if (is_stored_now)
            add_row(builder, classified);
    }
    drop_stored_party_accounts(builder);
    keep_earliest_party_accounts(rows);
}

void row_builder_confirm(struct row_builder *builder)
{
    ARRAY_EACH (party_account, &builder->rows.party_accounts) {
        if (builder->stored_party_accounts.count >= STORED_PARTY_ACCOUNTS_MAX)
            map_free_values(&builder->stored_party_accounts);
        struct moment *first = NEW(struct moment);
        *first = party_account->first;
        free(map_put(&builder->stored_party_accounts, party_account_key(party_account), first));
        if (moment_compare(*first, builder->latest_party_account) > 0)
            builder->latest_party_account = *first;
    }
}

void row_builder_fini(struct row_builder *builder)
{
    ARRAY_FINI(&builder->rows.blocks);
    ARRAY_FINI(&builder->rows.messages);
    ARRAY_FINI(&builder->rows.waiting);
    ARRAY_FINI(&builder->rows.party_accounts);
    map_free_values(&builder->stored_party_accounts);
    map_fini(&builder->stored_party_accounts);
}
