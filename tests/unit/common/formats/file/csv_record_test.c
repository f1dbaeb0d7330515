#include "common/formats/file/csv_record.h"
#include "tests/unit/unit.h"

static struct text write_unnamed_row(struct csv_documents *documents, struct text amount,
                                     int64_t ordinal, struct arena *arena)
{
    struct csv_record record = {.values = {[FIELD_message_time_text] = TEXT("2026-01-31"),
                                           [FIELD_transfer_settled] = amount,
                                           [FIELD_transfer_currency] = TEXT("EUR")},
                                .written[FIELD_transfer_uetr] = TEXT("NULL"),
                                .ordinal = ordinal};
    struct error error;
    assert_ok(csv_record_write(&record, documents, arena, &error), error);
    return record.values[FIELD_message_message_id];
}

TEST(csv_record, tells_like_rows_apart_also_past_the_limit_of_rows_it_remembers)
{
    struct arena arena = {0};
    struct csv_documents documents = {0};
    for (uint64_t i = 1; i < CSV_UNNAMED_ROWS_MAX; i++) {
        uint64_t bits = hash_text(TEXT("row"), i);
        map_put(&documents.unnamed_rows, (struct id){bits, bits}, &documents);
    }
    struct text last_remembered = write_unnamed_row(&documents, TEXT("1"), 1, &arena);
    ck_assert(!text_equal(last_remembered, write_unnamed_row(&documents, TEXT("1"), 2, &arena)));
    struct text forgotten = write_unnamed_row(&documents, TEXT("2"), 3, &arena);
    ck_assert(!text_equal(forgotten, write_unnamed_row(&documents, TEXT("2"), 4, &arena)));
    ck_assert_uint_eq(documents.unnamed_rows.count, CSV_UNNAMED_ROWS_MAX);
    csv_documents_fini(&documents);
    arena_fini(&arena);
}
