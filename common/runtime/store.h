/*
 * What the stages keep and look up: PostgreSQL in the fleet, memory in a replay or a simulation.
 * Every operation takes a whole batch, is atomic, and is safe to repeat. Texts that come back live
 * in the given arena, or as long as the store. One thread at a time.
 */
#pragma once

#include "common/formats/wire/records.h"

struct texts {
    ARRAY(struct text) list;
};

struct revisions {
    int64_t maps;
    int64_t conditions;
};

/* Hashes by which a status finds its transfer; 0 for none. They can collide. */
struct join_keys {
    uint64_t end_to_end;
    uint64_t uetr;
    uint64_t message; /* message_identity_prefix() */
};

struct message_search {
    ARRAY(struct id) ids;
    ARRAY(uint64_t) end_to_end_keys;
    ARRAY(uint64_t) uetr_keys;
    ARRAY(uint64_t) message_keys;
    ARRAY(int64_t) sent_arrivals; /* for the statuses and returns of those payments */
    size_t transfers_per_key;     /* the newest are found, where an EndToEndId or UETR is reused */
    size_t limit;                 /* on the records found */
};

static inline void message_search_fini(struct message_search *search)
{
    ARRAY_FINI(&search->ids);
    ARRAY_FINI(&search->end_to_end_keys);
    ARRAY_FINI(&search->uetr_keys);
    ARRAY_FINI(&search->message_keys);
    ARRAY_FINI(&search->sent_arrivals);
}

struct message_row {
    const struct payment *payment;
    struct text record; /* the same, encoded */
    struct join_keys keys;
};

/* What `sent_arrivals` finds it by; 0 unless it is a status or a return. */
static inline uint64_t message_row_sent_key(const struct message_row *row)
{
    bool is_joined = row->payment->message.kind == MESSAGE_STATUS;
    return is_joined ? (uint64_t)payment_sent_moment(row->payment).arrival : 0;
}

struct document_block {
    struct id id;
    struct text content;
};

/* That a party has used an account, and when it first did. */
struct party_account {
    struct id entity;
    struct id account;
    struct moment first;
};

/* False unless that side of the transfer names both its party and its account. */
static inline bool party_account_of(const struct payment *transfer, enum side side,
                                    struct party_account *party_account)
{
    const struct message *message = &transfer->message;
    *party_account =
        (struct party_account){party_entity_id(message->tenant, &message->transfer.parties[side]),
                               transfer->accounts[side], payment_moment(transfer)};
    return id_is_set(party_account->entity) && id_is_set(party_account->account);
}

static inline struct id party_account_key(const struct party_account *party_account)
{
    return (struct id){party_account->entity.high ^ party_account->account.high,
                       party_account->entity.low ^ party_account->account.low};
}

/* All that one batch of ingress adds. */
struct admission_rows {
    ARRAY(struct document_block) blocks;
    ARRAY(struct message_row) messages;
    ARRAY(struct message_row) waiting;
    /* each pair once, in order, so that workers cannot deadlock */
    ARRAY(struct party_account) party_accounts;
};

enum admit_result {
    ADMIT_DONE,
    ADMIT_OVERTAKEN, /* one of the identities is stored by now, so nothing was added */
    ADMIT_FAILED,
};

/* A waiting status, by its place on ingress. */
struct waiting_place {
    struct origin origin;
    int32_t position;
};

struct waiting_search {
    const struct watermark *sources; /* only their `source` counts */
    size_t source_count;
    int64_t expired_before; /* an arrival */
    struct waiting_place after;
    size_t limit;
};

struct history_request {
    struct id account;
    int64_t from_ms;
};

struct evaluation_row {
    const struct evaluation *evaluation;
    size_t route;       /* its position in the plan */
    struct text record; /* the scored payment, encoded */
    const struct results *results;
    /* In: this copy's. Out: those of the copy that came first. */
    struct origin origin;
    int64_t decided_ms;
};

/* Visitors can be shown the same thing twice. Texts are valid during the call. */
typedef void plan_visitor(void *context, struct text tenant, int64_t plan_id);
typedef void condition_visitor(void *context, int64_t revision, struct text text);
typedef void history_visitor(void *context, size_t request, enum side side, struct text record);
typedef void party_account_visitor(void *context, const struct party_account *party_account);

struct store {
    const struct store_methods *methods;
};

/* `STORE(store, find_evaluated, ids, count, found, error)` */
#define STORE(store, method, ...) ((store)->methods->method(store, __VA_ARGS__))

struct store_methods {
    bool (*visit_active_plans)(struct store *, plan_visitor *, void *context, struct error *);
    /* Leaves `bundle` empty if there is no such plan. */
    bool (*find_bundle)(struct store *, int64_t plan_id, struct text *bundle, struct arena *,
                        struct error *);
    /* The subject_key() of every version after that revision. */
    bool (*visit_condition_keys)(struct store *, int64_t after_revision, condition_visitor *,
                                 void *context, struct error *);
    /* The stored form of every version with one of these keys; for each key, oldest first. */
    bool (*visit_conditions)(struct store *, const struct texts *keys, condition_visitor *,
                             void *context, struct error *);

    /* Appends the records that match any part of the search, and reads the revisions with them. */
    bool (*find_messages)(struct store *, const struct message_search *, struct texts *found,
                          struct revisions *, struct arena *, struct error *);
    enum admit_result (*admit)(struct store *, const struct admission_rows *, struct error *);
    /* Those that have expired or may have a transfer by now, in order; and whether any wait. */
    bool (*find_waiting)(struct store *, const struct waiting_search *, struct texts *found,
                         bool *any_wait, struct arena *, struct error *);
    bool (*remove_waiting)(struct store *, const struct waiting_place *, size_t count,
                           struct error *);
    /* Raises these sources' stored progress, and returns the other sources'. */
    bool (*exchange_progress)(struct store *, const struct progress_report *own,
                              struct progress_report *others, struct arena *, struct error *);

    /*
     * Brings all that release 0.1.0 has stored by now under today's account identities.
     * `have_moved` turns true once, for good: rows may have changed accounts, and none will again.
     */
    bool (*settle_identities)(struct store *, bool *have_moved, struct error *);
    /* Each account's transfers and statuses with a time, or a transfer's time, from `from_ms`. */
    bool (*visit_history)(struct store *, const struct history_request *, size_t count,
                          history_visitor *, void *context, struct error *);
    bool (*visit_party_accounts)(struct store *, const struct id *entities, size_t count,
                                 party_account_visitor *, void *context, struct error *);
    /* Fills in each block's content, which stays empty if it has been pruned. */
    bool (*find_blocks)(struct store *, struct document_block *, size_t count, struct arena *,
                        struct error *);

    bool (*find_evaluated)(struct store *, const struct id *, size_t count, bool *evaluated,
                           struct error *);
    /* Stores those that are the first with their ID. */
    bool (*add_evaluations)(struct store *, struct evaluation_row *, size_t count, struct error *);

    void (*free)(struct store *);
};

static inline void store_free(struct store *store)
{
    if (store)
        store->methods->free(store);
}
