#include "workers/ingest/classify.h"

#include "common/model/payment/arrival.h"
#include "common/model/payment/payment_return.h"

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

void classifier_prepare_search(struct candidates candidates, bool presumes_new,
                               struct message_search *search)
{
    for (const struct candidate *candidate = candidates.items;
         candidate < candidates.items + candidates.count; candidate++) {
        seek_identity(candidate, presumes_new, search);
        enum message_kind kind = candidate->payment.message.kind;
        if (kind == MESSAGE_STATUS)
            seek_transfer(candidate, search);
        else if (kind == MESSAGE_TRANSFER && candidate->keys.uetr != 0)
            *ARRAY_PUSH(&search->uetr_keys) = candidate->keys.uetr; /* it may be a retry */
    }
}

static void add_known(struct classifier *classifier, struct payment *payment)
{
    map_put(&classifier->known, payment->id, payment);
    if (payment->message.kind == MESSAGE_TRANSFER)
        join_index_add(&classifier->transfers, payment);
}

static struct id content_key(const struct payment *status)
{
    return (struct id){status->id.high, status->message.digest};
}

void classifier_add_stored(struct classifier *classifier, struct payment *stored)
{
    if (map_get(&classifier->stored, stored->id))
        return;
    map_put(&classifier->stored, stored->id, stored);
    add_known(classifier, stored);
    /* The first release lost parts of some group statuses, which a resend can supply. */
    if (stored->message.kind == MESSAGE_STATUS && stored->version > 0)
        map_put(&classifier->contents, content_key(stored), stored);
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

static void note_if_retry(struct classifier *classifier, struct payment *transfer)
{
    const struct payment *repeated = join_index_find_repeated(&classifier->transfers, transfer);
    if (!repeated)
        return;
    transfer->first_sent = payment_sent_moment(repeated);
    caveats_add_if(&transfer->caveats, CAVEAT_RETRY, true);
}

static struct classified place_in_order(struct classifier *classifier, struct candidate *candidate,
                                        int64_t *last_arrivals, struct arena *arena)
{
    struct payment *payment = ARENA_NEW(arena, struct payment);
    *payment = candidate->payment;
    payment->version = PAYMENT_VERSION;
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
    if (payment->message.kind == MESSAGE_TRANSFER)
        note_if_retry(classifier, payment);
    add_known(classifier, payment);
    return classified;
}

/* False for a return whose amount cannot be set against the transfer. */
static bool take_transfer(struct classifier *classifier, struct payment *status,
                          const struct payment *transfer)
{
    struct message *message = &status->message;
    if (message_is_return(message) &&
        !payment_return_amount(&transfer->message.transfer, &message->transfer, &message->returned))
        return false;
    message->transfer = transfer->message.transfer;
    status->transfer_arrival = transfer->arrival;
    status->first_sent = transfer->first_sent;
    memcpy(status->accounts, transfer->accounts, sizeof status->accounts);
    caveats_add_all(&status->caveats, transfer->caveats);
    caveats_add_if(&status->caveats, CAVEAT_GUESSED_JOIN, classifier->join.is_guess);
    return true;
}

static void add_joined(struct classifier *classifier, struct classified status)
{
    if (status.disposition == DISPOSITION_NEW && status.candidate->is_final)
        join_index_add_final_status(&classifier->transfers, status.payment);
    *ARRAY_PUSH(&classifier->classified) = status;
}

static void move_to(struct payment *status, int32_t position)
{
    status->message.position = position;
    status->id = message_identity(&status->message);
}

/*
 * Each transfer of a group gets a status with a position of its own, which no other part of the
 * message can have. A group status that comes first takes the positions of its transfers.
 */
static void place_in_group(struct classifier *classifier, struct payment *status,
                           int32_t transfer_position)
{
    int32_t own = status->message.position;
    move_to(status, own + transfer_position);
    if (status->message.is_group_status ? own == 0 : transfer_position == 0)
        return;
    /* The first release gave that position to every one, and its copy is still the first. */
    const struct payment *first = map_get(&classifier->stored, status->id);
    if (!first || first->message.digest != status->message.digest ||
        first->transfer_arrival != status->transfer_arrival)
        move_to(status, (own + 1) * MESSAGE_TRANSACTIONS_MAX + transfer_position);
}

static void expand_group_status(struct classifier *classifier, struct classified group,
                                struct arena *arena)
{
    const struct message *message = &group.payment->message;
    bool is_amount_unclear = message_is_return(message) && classifier->join.transfers.count > 1 &&
                             transfer_money(&message->transfer)->currency.size > 0;
    /* A resend may fit transfers that came after its first copy, and must leave them alone. */
    const struct payment *first = map_get(&classifier->contents, content_key(group.payment));
    bool is_resend = first && !origin_equal(first->origin, group.payment->origin);
    ARRAY_EACH (transfer, &classifier->join.transfers) {
        struct payment *status = ARENA_NEW(arena, struct payment);
        *status = *group.payment;
        if (is_amount_unclear || !take_transfer(classifier, status, *transfer)) {
            group.disposition = is_resend ? DISPOSITION_REPEATED : DISPOSITION_INVALID_RETURN;
            add_joined(classifier, group);
            return;
        }
        place_in_group(classifier, status, (*transfer)->message.position);
        struct classified classified = claim(classifier, status, group.candidate);
        if (classified.disposition == DISPOSITION_NEW && is_resend) {
            classified.disposition = DISPOSITION_REPEATED;
        } else if (classified.disposition == DISPOSITION_NEW) {
            add_known(classifier, status);
            map_put(&classifier->contents, content_key(status), status);
        }
        add_joined(classifier, classified);
    }
}

static void join_status(struct classifier *classifier, struct classified status,
                        struct arena *arena)
{
    struct join *join = &classifier->join;
    if (status.disposition != DISPOSITION_NEW) {
        add_joined(classifier, status);
        return;
    }
    join_index_find(&classifier->transfers, status.payment, join);
    classifier->needs_statuses |= join->is_tied;
    if (join->may_be_bettered)
        classifier->most_fitting_count = MAX(classifier->most_fitting_count, join->fitting_count);

    if (join->transfers.count == 0) {
        status.disposition = DISPOSITION_WAITING;
    } else if (is_group_status(&status.payment->message)) {
        expand_group_status(classifier, status, arena);
        return;
    } else if (take_transfer(classifier, status.payment, join->transfers.items[0])) {
        map_put(&classifier->concluded, join->transfers.items[0]->id, status.payment);
    } else {
        status.disposition = DISPOSITION_INVALID_RETURN;
    }
    add_joined(classifier, status);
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
    classifier->needs_statuses = false;
    classifier->most_fitting_count = 0;
    map_clear(&classifier->concluded);
    map_clear(&classifier->contents);
    map_clear(&classifier->stored);
    map_clear(&classifier->known);
    join_index_clear(&classifier->transfers);
    classifier->classified.count = 0;
}

void classifier_fini(struct classifier *classifier)
{
    map_fini(&classifier->concluded);
    map_fini(&classifier->contents);
    map_fini(&classifier->stored);
    map_fini(&classifier->known);
    join_index_fini(&classifier->transfers);
    ARRAY_FINI(&classifier->join.transfers);
    ARRAY_FINI(&classifier->classified);
}
