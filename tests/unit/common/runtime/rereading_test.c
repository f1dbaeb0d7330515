#include "common/runtime/rereading.h"

#include "common/base/memory.h"
#include "tests/unit/unit.h"

/* Every block is the same document, padded to the size asked for. Counts the fetches. */
struct originals {
    struct store store;
    struct text document;
    size_t fetches;
};

static bool find_blocks(struct store *store, struct document_block *blocks, size_t count,
                        struct arena *arena, struct error *error)
{
    (void)arena, (void)error;
    struct originals *originals = (struct originals *)store;
    originals->fetches++;
    for (size_t i = 0; i < count; i++)
        blocks[i].content = originals->document;
    return true;
}

static struct reread *stored_in_block(size_t block, struct text document, struct arena *arena)
{
    struct reread *item = ARENA_NEW(arena, struct reread);
    struct payment *payment = &item->payment;
    payment->message = (struct message){
        .kind = MESSAGE_TRANSFER, .tenant = DEFAULT_TENANT, .message_id = TEXT("M")};
    payment->message.transfer.parties[SIDE_DEBTOR].account = TEXT("1");
    payment->id = message_identity(&payment->message);
    payment->document = (struct document_place){{block + 1, 1}, 0, (int32_t)document.size};
    return item;
}

static size_t fetches_for(size_t count, int document_size)
{
    static const struct store_methods methods = {.find_blocks = find_blocks};
    struct arena arena = {0};
    struct originals originals = {
        {&methods},
        .document = arena_format(&arena, "%-*s", document_size,
                                 "{\"msgId\": \"M\", \"creDtTm\": \"2026-01-05T10:00:00Z\","
                                 " \"amount\": \"1\", \"currency\": \"XTS\","
                                 " \"debtorAccount\": \"1\", \"debtorBranch\": \"north\"}"),
    };
    struct reread **items = ARENA_ARRAY(&arena, struct reread *, count);
    for (size_t i = 0; i < count; i++)
        items[i] = stored_in_block(i, originals.document, &arena);

    struct wire *wire = wire_new();
    struct rereader *rereader = rereader_new(&originals.store, wire);
    struct error error;
    assert_ok(rereader_run(rereader, items, count, &arena, &error), error);
    rereader_free(rereader);
    wire_free(wire);
    for (size_t i = 0; i < count; i++) {
        ck_assert(!items[i]->is_unsure);
        assert_text(items[i]->payment.message.transfer.parties[SIDE_DEBTOR].branch, "north");
    }
    arena_fini(&arena);
    return originals.fetches;
}

TEST(rereading, fetches_a_limited_number_of_blocks_at_once)
{
    ck_assert_uint_eq(fetches_for(REREAD_BLOCKS_MAX, 0), 1);
    ck_assert_uint_eq(fetches_for(REREAD_BLOCKS_MAX + 1, 0), 2);
}

TEST(rereading, fetches_a_limited_size_at_once_and_a_larger_document_alone)
{
    ck_assert_uint_eq(fetches_for(2, REREAD_BYTES_MAX / 2), 1);
    ck_assert_uint_eq(fetches_for(2, REREAD_BYTES_MAX / 2 + 1), 2);
    ck_assert_uint_eq(fetches_for(2, REREAD_BYTES_MAX + 1), 2);
}
