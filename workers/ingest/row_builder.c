#include "workers/ingest/row_builder.h"

enum {
    BLOCK_BYTES = 32 * 1024, /* a larger document has a block to itself */
    STORED_HOLDINGS_MAX = 90000,
};

static bool needs_filing(const struct sorted *sorted)
{
    return sorted->candidate->record && (sorted->fate == FATE_NEW || sorted->fate == FATE_WAITING);
}

static struct text run_together(const struct sorted *first, const struct sorted *end, size_t size,
                                struct arena *arena)
{
    char *content = arena_take(arena, size);
    const struct record *previous = NULL;
    for (const struct sorted *sorted = first; sorted < end; sorted++) {
        const struct record *record = sorted->candidate->record;
        if (needs_filing(sorted) && record != previous) {
            memcpy(content + sorted->payment->document.start, record->value.data,
                   record->value.size);
            previous = record;
        }
    }
    return (struct text){content, size};
}

/* Files the documents of as many entries from `first` as fill one block. Returns the next. */
static struct sorted *fill_block(struct filing *filing, struct sorted *first, struct sorted *end,
                                 struct arena *arena)
{
    const struct record *previous = NULL;
    struct document_place place = {0};
    struct sorted *next = first;
    for (; next < end; next++) {
        if (!needs_filing(next))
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
    *ARRAY_PUSH(&filing->rows.blocks) = block;
    for (struct sorted *sorted = first; sorted < next; sorted++) {
        if (needs_filing(sorted))
            sorted->payment->document.block = block.id;
    }
    return next;
}

static bool is_stored(const struct filing *filing, const struct holding *holding)
{
    const struct moment *stored = map_get(&filing->stored_holdings, holding_key(holding));
    /* Comparing with the latest of all first saves a miss in the processor's cache. */
    return stored && (moment_compare(holding->first, filing->latest_holding) >= 0 ||
                      moment_compare(holding->first, *stored) >= 0);
}

/* Those that are stored already are dropped later, when their places have been fetched. */
static void add_holdings(struct filing *filing, const struct payment *payment)
{
    for (enum side side = 0; (int)side < SIDES; side++) {
        struct holding holding;
        if (!holding_of(payment, side, &holding))
            continue;
        map_prefetch(&filing->stored_holdings, holding_key(&holding));
        *ARRAY_PUSH(&filing->rows.holdings) = holding;
    }
}

static int by_pair_then_time(const void *a, const void *b)
{
    struct id first = holding_key(a), second = holding_key(b);
    if (first.high != second.high)
        return COMPARE(first.high, second.high);
    if (first.low != second.low)
        return COMPARE(first.low, second.low);
    return moment_compare(((const struct holding *)a)->first, ((const struct holding *)b)->first);
}

static void drop_stored_holdings(struct filing *filing)
{
    size_t kept = 0;
    ARRAY_EACH (holding, &filing->rows.holdings) {
        if (!is_stored(filing, holding))
            filing->rows.holdings.items[kept++] = *holding;
    }
    filing->rows.holdings.count = kept;
}

static void keep_earliest_holdings(struct admission_rows *rows)
{
    ARRAY_SORT(&rows->holdings, by_pair_then_time);
    struct holding *holdings = rows->holdings.items;
    size_t kept = 0;
    for (size_t i = 0; i < rows->holdings.count; i++) {
        if (kept == 0 || !id_equal(holding_key(&holdings[i]), holding_key(&holdings[kept - 1])))
            holdings[kept++] = holdings[i];
    }
    rows->holdings.count = kept;
}

static void add_row(struct filing *filing, const struct sorted *sorted)
{
    const struct message *message = &sorted->payment->message;
    struct message_row row = {sorted->payment, .record = sorted->encoded};
    if (sorted->fate == FATE_WAITING || message->kind == MESSAGE_TRANSFER)
        row.keys = sorted->candidate->keys;
    if (sorted->fate == FATE_WAITING)
        *ARRAY_PUSH(&filing->rows.waiting) = row;
    else
        *ARRAY_PUSH(&filing->rows.messages) = row;
}

void filing_prepare(struct filing *filing, struct sorting *sorting, struct wire *wire,
                    struct arena *arena)
{
    struct admission_rows *rows = &filing->rows;
    rows->blocks.count = rows->messages.count = rows->waiting.count = rows->holdings.count = 0;
    ARRAY_EACH (sorted, &sorting->sorted) {
        if (sorted->fate == FATE_NEW && sorted->payment->message.kind == MESSAGE_TRANSFER)
            add_holdings(filing, sorted->payment);
    }
    struct sorted *end = sorting->sorted.items + sorting->sorted.count;
    for (struct sorted *next = sorting->sorted.items; next < end;)
        next = needs_filing(next) ? fill_block(filing, next, end, arena) : next + 1;

    ARRAY_EACH (sorted, &sorting->sorted) {
        bool is_stored_now = sorted->fate == FATE_NEW || needs_filing(sorted);
        if (is_stored_now || sorted->fate == FATE_REDELIVERED)
            sorted->encoded = arena_copy(arena, wire_write_payment(wire, sorted->payment));
        if (is_stored_now)
            add_row(filing, sorted);
    }
    drop_stored_holdings(filing);
    keep_earliest_holdings(rows);
}

void filing_confirm(struct filing *filing)
{
    ARRAY_EACH (holding, &filing->rows.holdings) {
        if (filing->stored_holdings.count >= STORED_HOLDINGS_MAX)
            map_free_values(&filing->stored_holdings);
        struct moment *first = NEW(struct moment);
        *first = holding->first;
        free(map_put(&filing->stored_holdings, holding_key(holding), first));
        if (moment_compare(*first, filing->latest_holding) > 0)
            filing->latest_holding = *first;
    }
}

void filing_fini(struct filing *filing)
{
    ARRAY_FINI(&filing->rows.blocks);
    ARRAY_FINI(&filing->rows.messages);
    ARRAY_FINI(&filing->rows.waiting);
    ARRAY_FINI(&filing->rows.holdings);
    map_free_values(&filing->stored_holdings);
    map_fini(&filing->stored_holdings);
}
