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
static struct id pair_key_of(const struct candidate *candidate)
{
    const struct record *record = candidate->record;
    if (!record || record->key.size == 0 || is_group_status(&candidate->payment.message))
        return (struct id){0};
    struct join_keys keys = candidate->keys;
    uint64_t reference = keys.uetr != 0 ? keys.uetr : keys.end_to_end;
    return (struct id){reference,
                       reference ? hash_text(record->key, (uint64_t)record->origin.partition) : 0};
}

void classifier_prepare_search(struct classifier *classifier, struct candidates candidates,
                               bool presumes_new, struct message_search *search)
{
    for (struct candidate *candidate = candidates.items;
         candidate < candidates.items + candidates.count; candidate++) {
        seek_identity(candidate, presumes_new, search);
        enum message_kind kind = candidate->payment.message.kind;
        struct id pair_key = presumes_new ? pair_key_of(candidate) : (struct id){0};
        if (kind == MESSAGE_TRANSFER && id_is_set(pair_key))
            map_put(&classifier->by_pair_key, pair_key, candidate);
        /* No stored transfer is newer than a new one that is ahead of the status in its batch. */
        if (kind == MESSAGE_STATUS && !map_get(&classifier->by_pair_key, pair_key))
            seek_transfer(candidate, search);
    }
}

static void add_known(struct classifier *classifier, struct payment *payment)
{
    map_put(&classifier->known, payment->id, payment);
    if (payment->message.kind == MESSAGE_TRANSFER)
        join_index_add(&classifier->transfers, payment);
}

void classifier_add_stored(struct classifier *classifier, struct payment *stored)
{
    if (map_get(&classifier->stored, stored->id))
        return;
    map_put(&classifier->stored, stored->id, stored);
    add_known(classifier, stored);
}

/* Whether this is the first copy of its identity is settled here; a status may yet have to wait. */
static struct classified claim(struct classifier *classifier, struct payment *payment,
                               struct candidate *candidate)
{
    struct payment *first = map_get(&classifier->known, payment->id);
    if (!first)
        return (struct classified){DISPOSITION_NEW, payment, .candidate = candidate};
    if (first->message.digest != payment->message.digest ||
        first->message.kind != payment->message.kind)
        return (struct classified){DISPOSITION_CONFLICT, payment, .candidate = candidate};
    if (origin_equal(first->origin, payment->origin))
        return (struct classified){DISPOSITION_REDELIVERED, first, .candidate = candidate};
    if (!map_get(&classifier->stored, first->id))
        return (struct classified){DISPOSITION_REPEATED, payment, .candidate = candidate};
    return (struct classified){DISPOSITION_RESENT, first, .candidate = candidate};
}

static struct classified place_in_order(struct classifier *classifier, struct candidate *candidate,
                                        int64_t *last_arrivals, struct arena *arena)
{
    struct payment *payment = ARENA_NEW(arena, struct payment);
    *payment = candidate->payment;
    struct classified classified =
        is_group_status(&payment->message)
            ? (struct classified){DISPOSITION_NEW, payment, .candidate = candidate}
            : claim(classifier, payment, candidate);
    if (candidate->record) {
        int64_t *last = &last_arrivals[payment->origin.partition];
        payment->arrival = arrival_next(*last, candidate->ingress_ms, payment->origin.partition);
        /* A redelivery keeps the arrival that it was stored with, and later ones follow that. */
        *last = MAX(*last, classified.disposition == DISPOSITION_REDELIVERED
                               ? classified.payment->arrival
                               : payment->arrival);
    }
    if (classified.disposition != DISPOSITION_NEW || is_group_status(&payment->message))
        return classified;

    if (payment->message.kind != MESSAGE_STATUS) {
        payment->transfer_arrival = payment->arrival;
        for (enum side side = 0; (int)side < SIDES; side++)
            payment->accounts[side] =
                party_account_id(payment->message.tenant, &payment->message.transfer.parties[side]);
    }
    add_known(classifier, payment);
    return classified;
}

static void take_transfer(struct payment *status, const struct payment *transfer)
{
    status->message.transfer = transfer->message.transfer;
    status->transfer_arrival = transfer->arrival;
    memcpy(status->accounts, transfer->accounts, sizeof status->accounts);
}

static void expand_group_status(struct classifier *classifier, struct classified group,
                                struct arena *arena)
{
    ARRAY_EACH (transfer, &classifier->joined.list) {
        struct payment *status = ARENA_NEW(arena, struct payment);
        *status = *group.payment;
        status->message.position += (*transfer)->message.position;
        status->id = message_identity(&status->message);
        take_transfer(status, *transfer);
        struct classified classified = claim(classifier, status, group.candidate);
        if (classified.disposition == DISPOSITION_NEW)
            add_known(classifier, status);
        *ARRAY_PUSH(&classifier->classified) = classified;
    }
}

static void join_status(struct classifier *classifier, struct classified status,
                        struct arena *arena)
{
    if (status.disposition == DISPOSITION_NEW) {
        join_index_find(&classifier->transfers, status.payment, &classifier->joined);
        if (classifier->joined.list.count == 0) {
            status.disposition = DISPOSITION_WAITING;
        } else if (is_group_status(&status.payment->message)) {
            expand_group_status(classifier, status, arena);
            return;
        } else {
            take_transfer(status.payment, classifier->joined.list.items[0]);
            map_put(&classifier->concluded, classifier->joined.list.items[0]->id, status.payment);
        }
    }
    *ARRAY_PUSH(&classifier->classified) = status;
}

bool classifier_run(struct classifier *classifier, struct candidates candidates,
                    int64_t *last_arrivals, size_t limit, struct arena *arena)
{
    /* Statuses are joined last, so that they find transfers that are later in the batch. */
    struct classified *statuses = ARENA_ARRAY(arena, struct classified, candidates.count);
    size_t status_count = 0;
    for (size_t i = 0; i < candidates.count; i++) {
        struct classified classified =
            place_in_order(classifier, &candidates.items[i], last_arrivals, arena);
        if (classified.payment->message.kind == MESSAGE_STATUS)
            statuses[status_count++] = classified;
        else
            *ARRAY_PUSH(&classifier->classified) = classified;
    }
    for (size_t i = 0; i < status_count && classifier->classified.count <= limit; i++)
        join_status(classifier, statuses[i], arena);
    return classifier->classified.count <= limit;
}

void classifier_clear(struct classifier *classifier)
{
    map_clear(&classifier->by_pair_key);
    map_clear(&classifier->concluded);
    map_clear(&classifier->stored);
    map_clear(&classifier->known);
    join_index_clear(&classifier->transfers);
    classifier->classified.count = 0;
}

void classifier_fini(struct classifier *classifier)
{
    map_fini(&classifier->by_pair_key);
    map_fini(&classifier->concluded);
    map_fini(&classifier->stored);
    map_fini(&classifier->known);
    join_index_fini(&classifier->transfers);
    ARRAY_FINI(&classifier->joined.list);
    ARRAY_FINI(&classifier->classified);
}
