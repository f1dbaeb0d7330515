#include "workers/ingest/classify.h"

#include "common/model/payment/arrival.h"

static bool is_group_status(const struct message *message)
{
    return message->kind == MESSAGE_STATUS && join_is_to_whole_message(message);
}

static void seek_identity(const struct candidate *candidate, bool presumes_new,
                          struct message_search *search)
{
    /* A group status takes the positions of its transfers, so its IDs are not known yet. */
    if (is_group_status(&candidate->payment.message))
        *ARRAY_PUSH(&search->message_keys) = candidate->payment.id.high;
    else if (!presumes_new)
        *ARRAY_PUSH(&search->ids) = candidate->payment.id;
}

static void seek_transfer(const struct candidate *candidate, struct message_search *search)
{
    const struct message *message = &candidate->payment.message;
    struct join_keys keys = candidate->keys;
    if (keys.end_to_end != 0)
        *ARRAY_PUSH(&search->end_to_end_keys) = keys.end_to_end;
    if (keys.uetr != 0)
        *ARRAY_PUSH(&search->uetr_keys) = keys.uetr;
    /* A whole message is costly to fetch, so it is left to the second try where there are keys. */
    bool has_keys = (keys.end_to_end != 0 || keys.uetr != 0) && !is_group_status(message);
    if (keys.message != 0 && (!has_keys || !candidate->record))
        *ARRAY_PUSH(&search->message_keys) = keys.message;
}

/* What a transfer and its status share: partition, record key and the reference tried first. */
static struct id trail_of(const struct candidate *candidate)
{
    const struct record *record = candidate->record;
    if (!record || record->key.size == 0 || is_group_status(&candidate->payment.message))
        return (struct id){0};
    struct join_keys keys = candidate->keys;
    uint64_t reference = keys.uetr != 0 ? keys.uetr : keys.end_to_end;
    return (struct id){reference,
                       reference ? hash_text(record->key, (uint64_t)record->origin.partition) : 0};
}

void sorting_prepare_search(struct sorting *sorting, struct candidates candidates,
                            bool presumes_new, struct message_search *search)
{
    for (struct candidate *candidate = candidates.items;
         candidate < candidates.items + candidates.count; candidate++) {
        seek_identity(candidate, presumes_new, search);
        enum message_kind kind = candidate->payment.message.kind;
        struct id trail = presumes_new ? trail_of(candidate) : (struct id){0};
        if (kind == MESSAGE_TRANSFER && id_is_set(trail))
            map_put(&sorting->trails, trail, candidate);
        /* No stored transfer is newer than a new one that is ahead of the status in its batch. */
        if (kind == MESSAGE_STATUS && !map_get(&sorting->trails, trail))
            seek_transfer(candidate, search);
    }
}

static void add_known(struct sorting *sorting, struct payment *payment)
{
    map_put(&sorting->known, payment->id, payment);
    if (payment->message.kind == MESSAGE_TRANSFER)
        join_index_add(&sorting->transfers, payment);
}

void sorting_add_stored(struct sorting *sorting, struct payment *stored)
{
    if (map_get(&sorting->stored, stored->id))
        return;
    map_put(&sorting->stored, stored->id, stored);
    add_known(sorting, stored);
}

/* Whether this is the first copy of its identity is settled here; a status may yet have to wait. */
static struct sorted claim(struct sorting *sorting, struct payment *payment,
                           struct candidate *candidate)
{
    struct payment *first = map_get(&sorting->known, payment->id);
    if (!first)
        return (struct sorted){FATE_NEW, payment, .candidate = candidate};
    if (first->message.digest != payment->message.digest ||
        first->message.kind != payment->message.kind)
        return (struct sorted){FATE_CONFLICT, payment, .candidate = candidate};
    if (origin_equal(first->origin, payment->origin))
        return (struct sorted){FATE_REDELIVERED, first, .candidate = candidate};
    if (!map_get(&sorting->stored, first->id))
        return (struct sorted){FATE_REPEATED, payment, .candidate = candidate};
    return (struct sorted){FATE_RESENT, first, .candidate = candidate};
}

static struct sorted place_in_order(struct sorting *sorting, struct candidate *candidate,
                                    int64_t *last_arrivals, struct arena *arena)
{
    struct payment *payment = ARENA_NEW(arena, struct payment);
    *payment = candidate->payment;
    struct sorted sorted = is_group_status(&payment->message)
                               ? (struct sorted){FATE_NEW, payment, .candidate = candidate}
                               : claim(sorting, payment, candidate);
    if (candidate->record) {
        int64_t *last = &last_arrivals[payment->origin.partition];
        payment->arrival = arrival_next(*last, candidate->ingress_ms, payment->origin.partition);
        /* A redelivery keeps the arrival that it was stored with, and later ones follow that. */
        *last = MAX(*last,
                    sorted.fate == FATE_REDELIVERED ? sorted.payment->arrival : payment->arrival);
    }
    if (sorted.fate != FATE_NEW || is_group_status(&payment->message))
        return sorted;

    if (payment->message.kind != MESSAGE_STATUS) {
        payment->transfer_arrival = payment->arrival;
        for (enum side side = 0; (int)side < SIDES; side++)
            payment->accounts[side] =
                party_account_id(payment->message.tenant, &payment->message.transfer.parties[side]);
    }
    add_known(sorting, payment);
    return sorted;
}

static void take_transfer(struct payment *status, const struct payment *transfer)
{
    status->message.transfer = transfer->message.transfer;
    status->transfer_arrival = transfer->arrival;
    memcpy(status->accounts, transfer->accounts, sizeof status->accounts);
}

static void expand_group_status(struct sorting *sorting, struct sorted group, struct arena *arena)
{
    ARRAY_EACH (transfer, &sorting->joined.list) {
        struct payment *status = ARENA_NEW(arena, struct payment);
        *status = *group.payment;
        status->message.position += (*transfer)->message.position;
        status->id = message_identity(&status->message);
        take_transfer(status, *transfer);
        struct sorted sorted = claim(sorting, status, group.candidate);
        if (sorted.fate == FATE_NEW)
            add_known(sorting, status);
        *ARRAY_PUSH(&sorting->sorted) = sorted;
    }
}

static void join_status(struct sorting *sorting, struct sorted status, struct arena *arena)
{
    if (status.fate == FATE_NEW) {
        join_index_find(&sorting->transfers, status.payment, &sorting->joined);
        if (sorting->joined.list.count == 0) {
            status.fate = FATE_WAITING;
        } else if (is_group_status(&status.payment->message)) {
            expand_group_status(sorting, status, arena);
            return;
        } else {
            take_transfer(status.payment, sorting->joined.list.items[0]);
            map_put(&sorting->concluded, sorting->joined.list.items[0]->id, status.payment);
        }
    }
    *ARRAY_PUSH(&sorting->sorted) = status;
}

bool sorting_sort(struct sorting *sorting, struct candidates candidates, int64_t *last_arrivals,
                  size_t limit, struct arena *arena)
{
    /* Statuses are joined last, so that they find transfers that are later in the batch. */
    struct sorted *statuses = ARENA_ARRAY(arena, struct sorted, candidates.count);
    size_t status_count = 0;
    for (size_t i = 0; i < candidates.count; i++) {
        struct sorted sorted = place_in_order(sorting, &candidates.items[i], last_arrivals, arena);
        if (sorted.payment->message.kind == MESSAGE_STATUS)
            statuses[status_count++] = sorted;
        else
            *ARRAY_PUSH(&sorting->sorted) = sorted;
    }
    for (size_t i = 0; i < status_count && sorting->sorted.count <= limit; i++)
        join_status(sorting, statuses[i], arena);
    return sorting->sorted.count <= limit;
}

void sorting_clear(struct sorting *sorting)
{
    map_clear(&sorting->trails);
    map_clear(&sorting->concluded);
    map_clear(&sorting->stored);
    map_clear(&sorting->known);
    join_index_clear(&sorting->transfers);
    sorting->sorted.count = 0;
}

void sorting_fini(struct sorting *sorting)
{
    map_fini(&sorting->trails);
    map_fini(&sorting->concluded);
    map_fini(&sorting->stored);
    map_fini(&sorting->known);
    join_index_fini(&sorting->transfers);
    ARRAY_FINI(&sorting->joined.list);
    ARRAY_FINI(&sorting->sorted);
}
