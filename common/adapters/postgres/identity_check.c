#include "common/adapters/postgres/identity_check.h"

#include "common/adapters/postgres/postgres_store.h"
#include "common/adapters/postgres/schema_store.h"
#include "common/base/map.h"
#include "common/base/timestamp.h"
#include "common/model/payment/arrival.h"
#include "common/runtime/rereading.h"

struct identity_check {
    struct postgres *postgres;
    struct store *store;
    struct wire *wire;
    struct rereader *rereader;
    ARRAY(struct reread *) transfers; /* those of the page, and those of its statuses */
    struct map by_key;                /* the same */
    struct arena arena;               /* one page's */
};

/* The parameters of write_down(), in their order. */
struct page_notes {
    struct sql sql;
    struct sql_parameter *ids, *accounts[SIDES], *records;
    struct sql_parameter *vacated_entities, *vacated_accounts;
    struct sql_parameter *held_entities, *held_accounts, *held_times, *held_arrivals;
    struct sql_parameter *unsure_dates, *unsure_before;
};

struct identity_check *identity_check_new(struct postgres *postgres)
{
    struct identity_check *check = NEW(struct identity_check);
    check->postgres = postgres;
    check->store = postgres_store_new(postgres);
    check->wire = wire_new_with(schema_store_source(postgres));
    check->rereader = rereader_new(check->store, check->wire);
    return check;
}

void identity_check_free(struct identity_check *check)
{
    if (!check)
        return;
    rereader_free(check->rereader);
    wire_free(check->wire);
    store_free(check->store);
    ARRAY_FINI(&check->transfers);
    map_fini(&check->by_key);
    arena_fini(&check->arena);
    free(check);
}

/* What a transfer and its statuses share. The high half is also that of the transfer's ID. */
static struct id transfer_key(const struct payment *payment)
{
    const struct message *message = &payment->message;
    return (struct id){message_identity_prefix(message->tenant, message->transfer.message_id),
                       (uint64_t)payment->transfer_arrival};
}

static bool read_stored(struct identity_check *check, struct text record, struct payment *payment,
                        struct error *error)
{
    return wire_read_payment(check->wire, record, payment, &check->arena, error) ||
           FAIL_IN(error, "a stored message");
}

static void add_transfer(struct identity_check *check, const struct payment *payment)
{
    struct id key = transfer_key(payment);
    if (payment->message.kind == MESSAGE_STATUS || map_get(&check->by_key, key))
        return;
    struct reread *transfer = *ARRAY_PUSH(&check->transfers) =
        ARENA_NEW(&check->arena, struct reread);
    transfer->payment = *payment;
    map_put(&check->by_key, key, transfer);
}

static bool fetch_missing_transfers(struct identity_check *check, const struct payment *payments,
                                    size_t count, struct error *error)
{
    struct sql sql = {0};
    struct sql_parameter *from = sql_array(&sql, SQL_ID), *to = sql_array(&sql, SQL_ID);
    struct sql_parameter *arrivals = sql_array(&sql, SQL_INTEGER);
    for (size_t i = 0; i < count; i++) {
        struct id key = transfer_key(&payments[i]);
        if (map_get(&check->by_key, key))
            continue;
        sql_put_id(from, (struct id){key.high, 0});
        sql_put_id(to, (struct id){key.high, UINT64_MAX});
        sql_put_integer(arrivals, payments[i].transfer_arrival);
    }
    struct rows *rows = postgres_query(
        check->postgres,
        "SELECT record FROM (SELECT DISTINCT * FROM unnest($1, $2)) AS range (low, high), LATERAL ("
        " SELECT record FROM messages WHERE id BETWEEN low AND high AND arrival = ANY ($3)"
        " ORDER BY id) AS found",
        &sql, error);
    bool ok = rows != NULL;
    for (size_t row = 0; ok && row < rows_count(rows); row++) {
        struct payment payment;
        ok =
            read_stored(check, arena_copy(&check->arena, rows_text(rows, row, 0)), &payment, error);
        if (ok)
            add_transfer(check, &payment);
    }
    rows_free(rows);
    return ok;
}

/* A status can outlive its transfer. It then stands in for it, with no original to go by. */
static void add_stand_in(struct identity_check *check, const struct payment *status)
{
    struct payment transfer = *status;
    transfer.message.kind = MESSAGE_TRANSFER;
    transfer.document = (struct document_place){0};
    add_transfer(check, &transfer);
}

static void notes_init(struct page_notes *notes)
{
    struct sql *sql = &notes->sql;
    *sql = (struct sql){0};
    notes->ids = sql_array(sql, SQL_ID);
    notes->accounts[SIDE_DEBTOR] = sql_array(sql, SQL_ID);
    notes->accounts[SIDE_CREDITOR] = sql_array(sql, SQL_ID);
    notes->records = sql_array(sql, SQL_BYTES);
    notes->vacated_entities = sql_array(sql, SQL_ID);
    notes->vacated_accounts = sql_array(sql, SQL_ID);
    notes->held_entities = sql_array(sql, SQL_ID);
    notes->held_accounts = sql_array(sql, SQL_ID);
    notes->held_times = sql_array(sql, SQL_TIME);
    notes->held_arrivals = sql_array(sql, SQL_INTEGER);
    notes->unsure_dates = sql_array(sql, SQL_TIME);
    notes->unsure_before = sql_array(sql, SQL_TIME);
}

static void note_holding(struct page_notes *notes, const struct party_account *held)
{
    sql_put_id(notes->held_entities, held->entity);
    sql_put_id(notes->held_accounts, held->account);
    sql_put_time(notes->held_times, held->first.time_ms);
    sql_put_integer(notes->held_arrivals, held->first.arrival);
}

static void note_moved_holdings(struct page_notes *notes, const struct payment *stored,
                                const struct payment *moved)
{
    for (enum side side = 0; (int)side < SIDES; side++) {
        struct party_account before, after;
        bool was_held = party_account_of(stored, side, &before);
        bool is_held = party_account_of(moved, side, &after);
        if (id_equal(before.entity, after.entity) && id_equal(before.account, after.account))
            continue;
        if (is_held)
            note_holding(notes, &after);
        if (was_held) {
            sql_put_id(notes->vacated_entities, before.entity);
            sql_put_id(notes->vacated_accounts, before.account);
        }
    }
}

static void note_move(struct identity_check *check, struct page_notes *notes,
                      const struct payment *stored, const struct reread *transfer)
{
    bool counts_as_payment =
        payment_is_history(stored) && id_equal(stored->id, transfer->payment.id);
    if (counts_as_payment && transfer->is_unsure) {
        sql_put_time(notes->unsure_dates, payment_history_ms(stored));
        sql_put_time(notes->unsure_before, arrival_time_ms(stored->arrival) + 1);
    }
    struct payment moved = *stored;
    if (!payment_take_parties(&moved, &transfer->payment))
        return;
    sql_put_id(notes->ids, moved.id);
    for (enum side side = 0; (int)side < SIDES; side++)
        sql_put_id(notes->accounts[side], payment_history_account(&moved, side));
    sql_put_text(notes->records, wire_write_payment(check->wire, &moved));
    if (stored->message.kind == MESSAGE_TRANSFER)
        note_moved_holdings(notes, stored, &moved);
}

static void note_kept_holdings(struct page_notes *notes, const struct payment *stored,
                               const struct reread *transfer)
{
    if (stored->message.kind != MESSAGE_TRANSFER || transfer->is_unsure)
        return;
    for (enum side side = 0; (int)side < SIDES; side++) {
        struct party_account held;
        if (party_account_of(stored, side, &held))
            note_holding(notes, &held);
    }
}

static bool write_down(struct postgres *postgres, struct page_notes *notes, struct error *error)
{
    static const char statement[] =
        "WITH moved AS ("
        " INSERT INTO moved_messages (id, debtor, creditor, record)"
        " SELECT unnest($1), unnest($2), unnest($3), unnest($4)"
        "), vacated AS ("
        " INSERT INTO vacated_holdings SELECT DISTINCT * FROM unnest($5, $6) ON CONFLICT DO NOTHING"
        "), holders AS ("
        " INSERT INTO moved_holdings AS held SELECT DISTINCT ON (1, 2) *"
        " FROM unnest($7, $8, $9, $10) ORDER BY 1, 2, 3, 4" KEEP_EARLIEST_HOLDING
        ") UPDATE identity_move SET unsure_count = unsure_count + cardinality($11),"
        " unsure_dated_at = greatest(unsure_dated_at, (SELECT max(t) FROM unnest($11) AS t)),"
        " unsure_before_at = greatest(unsure_before_at, (SELECT max(t) FROM unnest($12) AS t))"
        " WHERE cardinality($11) > 0";
    return postgres_run(postgres, statement, &notes->sql, error);
}

bool identity_check_page(struct identity_check *check, const struct rows *page,
                         enum identity_check_purpose purpose, struct error *error)
{
    arena_reset(&check->arena);
    map_clear(&check->by_key);
    check->transfers.count = 0;
    size_t count = rows_count(page);
    struct payment *payments = ARENA_ARRAY(&check->arena, struct payment, count);
    for (size_t i = 0; i < count; i++) {
        if (!read_stored(check, rows_text(page, i, 0), &payments[i], error))
            return false;
        add_transfer(check, &payments[i]);
    }
    if (!fetch_missing_transfers(check, payments, count, error))
        return false;
    for (size_t i = 0; i < count; i++)
        add_stand_in(check, &payments[i]);
    if (!rereader_run(check->rereader, check->transfers.items, check->transfers.count,
                      &check->arena, error))
        return false;

    struct page_notes notes;
    notes_init(&notes);
    for (size_t i = 0; i < count; i++) {
        const struct reread *transfer = map_get(&check->by_key, transfer_key(&payments[i]));
        if (purpose == CHECK_FOR_MOVES)
            note_move(check, &notes, &payments[i], transfer);
        else
            note_kept_holdings(&notes, &payments[i], transfer);
    }
    return write_down(check->postgres, &notes, error);
}
