#include "tests/unit/unit.h"
#include "workers/ingest/join.h"

struct references {
    const char *message_id, *end_to_end_id, *uetr, *transaction_id, *instruction_id, *sender,
        *tenant;
    int32_t position;
    bool is_group;
};

static struct payment payment_of(enum message_kind kind, const struct references *given,
                                 int64_t arrival)
{
    return (struct payment){
        .arrival = arrival,
        .transfer_arrival = arrival,
        .origin.offset = arrival,
        .version = PAYMENT_VERSION,
        .message = {kind, .tenant = text_or(text_of(given->tenant), DEFAULT_TENANT),
                    .sender = text_of(given->sender), .position = given->position,
                    .is_group_status = given->is_group,
                    .transfer = {.message_id = text_of(given->message_id),
                                 .end_to_end_id = text_of(given->end_to_end_id),
                                 .uetr = text_of(given->uetr),
                                 .transaction_id = text_of(given->transaction_id),
                                 .instruction_id = text_of(given->instruction_id)}},
    };
}

/* They arrive at 10, 20, 30 and so on. */
static const struct references transfers[] = {
    {"m1", "reused", .uetr = "aa"},
    {"m2", "reused", .uetr = "bb"},
    {"m3", "NOTPROVIDED", .transaction_id = "t", .instruction_id = "i"},
    {"m4", "one", .sender = "north"},
    {"m4", "three", .sender = "south", .position = 1},
    {"m4", "two", .sender = "south"},
    {"m5", .end_to_end_id = "plain"},
    {"m6", "foreign", .tenant = "other"},
};

static void assert_joins(struct references status, int64_t arrival, const char *expected)
{
    struct join_index index = {0};
    struct payment stored[COUNT_OF(transfers)];
    for (size_t i = 0; i < COUNT_OF(transfers); i++) {
        stored[i] = payment_of(MESSAGE_TRANSFER, &transfers[i], 10 * ((int64_t)i + 1));
        join_index_add(&index, &stored[i]);
    }
    struct payment sought = payment_of(MESSAGE_STATUS, &status, arrival);
    struct join found = {0};
    join_index_find(&index, &sought, &found);
    struct buffer arrivals = {0};
    ARRAY_EACH (transfer, &found.transfers) {
        buffer_add_integer(&arrivals, (*transfer)->arrival);
        buffer_add_char(&arrivals, ' ');
    }
    assert_text(text_trim(buffer_text(&arrivals)), expected);
    buffer_fini(&arrivals);
    ARRAY_FINI(&found.transfers);
    join_index_fini(&index);
}

TEST(join, a_uetr_outranks_the_end_to_end_id_in_any_letter_case)
{
    assert_joins((struct references){.end_to_end_id = "reused", .uetr = "AA"}, 99, "10");
    assert_joins((struct references){.end_to_end_id = "reused", .uetr = "cc"}, 99, "");
    assert_joins((struct references){.end_to_end_id = "plain", .uetr = "cc"}, 99, "70");
}

TEST(join, a_reused_id_gives_the_newest_before_the_status_else_the_first_after)
{
    assert_joins((struct references){.end_to_end_id = "reused"}, 99, "20");
    assert_joins((struct references){.end_to_end_id = "reused"}, 15, "10");
    assert_joins((struct references){.end_to_end_id = "reused"}, 5, "10");
}

TEST(join, transaction_and_instruction_ids_count_only_with_their_message)
{
    assert_joins((struct references){"m3", "NOTPROVIDED", .transaction_id = "t"}, 99, "30");
    assert_joins((struct references){"m3", .instruction_id = "i"}, 99, "30");
    assert_joins((struct references){"m1", .transaction_id = "t"}, 99, "");
    assert_joins((struct references){.end_to_end_id = "NOTPROVIDED"}, 99, "");
}

TEST(join, a_group_status_takes_every_transfer_of_one_senders_message)
{
    assert_joins((struct references){"m4", .is_group = true}, 99, "60 50");
    assert_joins((struct references){"m4", .is_group = true}, 45, "40");
}

TEST(join, tenants_are_apart)
{
    assert_joins((struct references){.end_to_end_id = "foreign"}, 99, "");
    assert_joins((struct references){.end_to_end_id = "foreign", .tenant = "other"}, 99, "80");
}

TEST(join, stored_keys_never_change)
{
    struct payment transfer = payment_of(MESSAGE_TRANSFER, &transfers[0], 0);
    struct join_keys keys = join_keys_of(&transfer.message);
    ck_assert_uint_eq(keys.end_to_end, UINT64_C(0xd6cc79fc203bafb1));
    ck_assert_uint_eq(keys.uetr, UINT64_C(0xd418e81c3ca014ad));
}
