#include "common/adapters/memory/memory_store.h"

#include "common/adapters/memory/memory_waiting.h"
#include "common/base/map.h"
#include "common/model/config/condition.h"

struct first_copy {
    struct origin origin;
    int64_t decided_ms;
};

/* Lists are linked through the messages, newest first. */
struct message_entry {
    struct id id;
    struct text record;
    int64_t history_ms;
    struct first_copy *evaluation;
    struct message_entry *same_end_to_end;
    struct message_entry *same_uetr;
    struct message_entry *same_payment; /* among statuses */
    struct message_entry *same_message;
    struct message_entry *same_account[SIDES];
};

struct party_account_entry {
    struct party_account party_account;
    struct party_account_entry *same_entity;
};

struct active_plan {
    struct text tenant;
    int64_t plan_id;
};

struct condition_entry {
    int64_t revision;
    struct text key;
    struct text document;
    struct condition_entry *newer;  /* with the same key */
    struct condition_entry *newest; /* kept in the oldest */
};

struct memory_store {
    struct store store;
    struct store_observer observer;
    struct arena arena;
    ARRAY(struct text) bundles;
    ARRAY(struct active_plan) active;
    ARRAY(struct condition_entry *) conditions;
    struct map conditions_by_key; /* the oldest, by subject_key_hash() */
    struct map by_key;
    struct map older_messages; /* by ID: those that are not the newest under their KEY_MESSAGE */
    struct map by_account[SIDES];
    struct map party_accounts;
    struct map party_accounts_by_entity;
    struct map blocks;
    struct arena block_bytes;
    struct map kept_blocks; /* those of waiting statuses */
    struct arena kept_block_bytes;
    struct memory_waiting waiting;
    struct map waiting_keys;
    bool waiting_may_join; /* false only if no waiting status has a key of a stored message */
    int64_t waiting_oldest;
    ARRAY(struct watermark) progress;
    struct map stray_evaluations; /* of payments that are not stored */
};

enum key_kind {
    KEY_END_TO_END,
    KEY_UETR,
    KEY_MESSAGE,
    KEY_SENT_ARRIVAL,
};

static struct memory_store *memory_of(struct store *store)
{
    return (struct memory_store *)store;
}

static struct message_entry *newest_with(const struct memory_store *memory, enum key_kind kind,
                                         uint64_t key)
{
    return map_get(&memory->by_key, (struct id){kind, key});
}

/* Every look at a large map misses the processor's cache, so the usual message is in one only. */
static struct message_entry *message_with(const struct memory_store *memory, struct id id)
{
    struct message_entry *newest = newest_with(memory, KEY_MESSAGE, id.high);
    return !newest || id_equal(newest->id, id) ? newest : map_get(&memory->older_messages, id);
}

static bool visit_active_plans(struct store *store, plan_visitor *visit, void *context,
                               struct error *error)
{
    (void)error;
    ARRAY_EACH (active, &memory_of(store)->active) {
        visit(context, active->tenant, active->plan_id);
    }
    return true;
}

static bool find_bundle(struct store *store, int64_t plan_id, struct text *bundle,
                        struct arena *arena, struct error *error)
{
    (void)arena, (void)error;
    struct memory_store *memory = memory_of(store);
    bool exists = plan_id > 0 && (size_t)plan_id <= memory->bundles.count;
    *bundle = exists ? memory->bundles.items[plan_id - 1] : (struct text){0};
    return true;
}

static bool visit_condition_keys(struct store *store, int64_t after_revision,
                                 condition_visitor *visit, void *context, struct error *error)
{
    (void)error;
    struct memory_store *memory = memory_of(store);
    for (size_t i = (size_t)after_revision; i < memory->conditions.count; i++)
        visit(context, (int64_t)i + 1, memory->conditions.items[i]->key);
    return true;
}

static bool visit_conditions(struct store *store, const struct texts *keys,
                             condition_visitor *visit, void *context, struct error *error)
{
    (void)error;
    ARRAY_EACH (key, &keys->list) {
        const struct condition_entry *entry =
            map_get(&memory_of(store)->conditions_by_key, subject_key_hash(*key));
        for (; entry; entry = entry->newer)
            visit(context, entry->revision, entry->document);
    }
    return true;
}

static bool find_messages(struct store *store, const struct message_search *search,
                          struct texts *found, struct revisions *revisions, struct arena *arena,
                          struct error *error)
{
    (void)arena, (void)error;
    const struct memory_store *memory = memory_of(store);
    const struct message_entry *entry;
    ARRAY_EACH (id, &search->ids) {
        if ((entry = message_with(memory, *id)))
            *ARRAY_PUSH(&found->list) = entry->record;
    }
    ARRAY_EACH (key, &search->end_to_end_keys) {
        entry = newest_with(memory, KEY_END_TO_END, *key);
        for (size_t n = 0; entry && n < search->transfers_per_key;
             n++, entry = entry->same_end_to_end)
            *ARRAY_PUSH(&found->list) = entry->record;
    }
    ARRAY_EACH (key, &search->uetr_keys) {
        entry = newest_with(memory, KEY_UETR, *key);
        for (size_t n = 0; entry && n < search->transfers_per_key; n++, entry = entry->same_uetr)
            *ARRAY_PUSH(&found->list) = entry->record;
    }
    ARRAY_EACH (key, &search->message_keys) {
        for (entry = newest_with(memory, KEY_MESSAGE, *key); entry; entry = entry->same_message)
            *ARRAY_PUSH(&found->list) = entry->record;
    }
    ARRAY_EACH (arrival, &search->sent_arrivals) {
        entry = newest_with(memory, KEY_SENT_ARRIVAL, (uint64_t)*arrival);
        for (; entry; entry = entry->same_payment)
            *ARRAY_PUSH(&found->list) = entry->record;
    }
    found->list.count = MIN(found->list.count, search->limit);
    *revisions =
        (struct revisions){(int64_t)memory->bundles.count, (int64_t)memory->conditions.count};
    return true;
}

static struct message_entry *index_by(struct memory_store *memory, enum key_kind kind, uint64_t key,
                                      struct message_entry *entry)
{
    if (key == 0)
        return NULL;
    if (map_get(&memory->waiting_keys, (struct id){kind, key}))
        memory->waiting_may_join = true;
    return map_put(&memory->by_key, (struct id){kind, key}, entry);
}

static void add_message(struct memory_store *memory, const struct message_row *row)
{
    struct message_entry *entry = ARENA_NEW(&memory->arena, struct message_entry);
    entry->id = row->payment->id;
    entry->record = arena_copy(&memory->arena, row->record);
    entry->history_ms = payment_history_ms(row->payment);
    entry->same_end_to_end = index_by(memory, KEY_END_TO_END, row->keys.end_to_end, entry);
    entry->same_uetr = index_by(memory, KEY_UETR, row->keys.uetr, entry);
    entry->same_message = index_by(memory, KEY_MESSAGE, row->payment->id.high, entry);
    entry->same_payment = index_by(memory, KEY_SENT_ARRIVAL, message_row_sent_key(row), entry);
    if (entry->same_message)
        map_put(&memory->older_messages, entry->same_message->id, entry->same_message);
    for (enum side side = 0; (int)side < SIDES; side++) {
        struct id account = payment_history_account(row->payment, side);
        if (id_is_set(account))
            entry->same_account[side] = map_put(&memory->by_account[side], account, entry);
    }
}

static bool may_join(const struct memory_store *memory, struct join_keys keys)
{
    return newest_with(memory, KEY_END_TO_END, keys.end_to_end) ||
           newest_with(memory, KEY_UETR, keys.uetr) ||
           newest_with(memory, KEY_MESSAGE, keys.message);
}

static void copy_block(struct map *blocks, struct id id, struct text content, struct arena *arena)
{
    struct text *copy = ARENA_NEW(arena, struct text);
    *copy = arena_copy(arena, content);
    map_put(blocks, id, copy);
}

static void add_waiting(struct memory_store *memory, const struct message_row *row)
{
    const struct payment *payment = row->payment;
    struct waiting_place place = {payment->origin, payment->message.position};
    struct waiting_entry *entry = memory_waiting_add(&memory->waiting, place);
    if (!entry)
        return;
    entry->arrival = payment->arrival;
    entry->keys = row->keys;
    entry->record = arena_copy(&memory->arena, row->record);

    map_put(&memory->waiting_keys, (struct id){KEY_END_TO_END, row->keys.end_to_end}, memory);
    map_put(&memory->waiting_keys, (struct id){KEY_UETR, row->keys.uetr}, memory);
    map_put(&memory->waiting_keys, (struct id){KEY_MESSAGE, row->keys.message}, memory);
    memory->waiting_may_join |= may_join(memory, row->keys);
    memory->waiting_oldest = MIN(memory->waiting_oldest, payment->arrival);
    const struct text *content = map_remove(&memory->blocks, payment->document.block);
    if (content)
        copy_block(&memory->kept_blocks, payment->document.block, *content,
                   &memory->kept_block_bytes);
}

static void add_party_account(struct memory_store *memory,
                              const struct party_account *party_account)
{
    struct id pair = party_account_key(party_account);
    struct party_account_entry *entry = map_get(&memory->party_accounts, pair);
    if (!entry) {
        entry = ARENA_NEW(&memory->arena, struct party_account_entry);
        entry->party_account = *party_account;
        entry->same_entity =
            map_put(&memory->party_accounts_by_entity, party_account->entity, entry);
        map_put(&memory->party_accounts, pair, entry);
    } else if (moment_compare(party_account->first, entry->party_account.first) < 0) {
        entry->party_account.first = party_account->first;
    }
}

static const struct text *block_with(const struct memory_store *memory, struct id id)
{
    const struct text *content = map_get(&memory->blocks, id);
    return content ? content : map_get(&memory->kept_blocks, id);
}

static void prefetch_places(const struct memory_store *memory, const struct message_row *row)
{
    map_prefetch(&memory->by_key, (struct id){KEY_MESSAGE, row->payment->id.high});
    map_prefetch(&memory->by_key, (struct id){KEY_END_TO_END, row->keys.end_to_end});
    map_prefetch(&memory->by_key, (struct id){KEY_SENT_ARRIVAL, message_row_sent_key(row)});
    for (size_t side = 0; side < SIDES; side++)
        map_prefetch(&memory->by_account[side], row->payment->accounts[side]);
}

static enum admit_result admit(struct store *store, const struct admission_rows *rows,
                               struct error *error)
{
    struct memory_store *memory = memory_of(store);
    ARRAY_EACH (row, &rows->messages) {
        prefetch_places(memory, row);
        if (message_with(memory, row->payment->id)) {
            error_set(error, "a message is stored already");
            return ADMIT_OVERTAKEN;
        }
    }
    ARRAY_EACH (block, &rows->blocks) {
        if (!block_with(memory, block->id))
            copy_block(&memory->blocks, block->id, block->content, &memory->block_bytes);
    }
    ARRAY_EACH (row, &rows->messages) {
        add_message(memory, row);
        if (memory->observer.payment)
            memory->observer.payment(memory->observer.context, row->payment);
    }
    ARRAY_EACH (row, &rows->waiting) {
        add_waiting(memory, row);
    }
    ARRAY_EACH (party_account, &rows->party_accounts) {
        add_party_account(memory, party_account);
    }
    return ADMIT_DONE;
}

static bool has_source(const struct watermark *watermarks, size_t count, int64_t source)
{
    for (size_t i = 0; i < count; i++) {
        if (watermarks[i].source == source)
            return true;
    }
    return false;
}

static bool find_waiting(struct store *store, const struct waiting_search *search,
                         struct texts *found, bool *any_wait, struct arena *arena,
                         struct error *error)
{
    (void)arena, (void)error;
    struct memory_store *memory = memory_of(store);
    /* A replay asks after every message, so a file of orphans must not be scanned each time. */
    bool any_due = memory->waiting_may_join || memory->waiting_oldest < search->expired_before;
    bool any_may_join = false;
    *any_wait = false;
    ARRAY_EACH (entry, &memory->waiting.list) {
        bool is_own =
            has_source(search->sources, search->source_count, entry->place.origin.partition);
        *any_wait |= is_own;
        if (is_own && !any_due)
            return true;
        bool joins = may_join(memory, entry->keys);
        any_may_join |= joins;
        if (is_own && (joins || entry->arrival < search->expired_before) &&
            waiting_place_compare(entry->place, search->after) > 0 &&
            found->list.count < search->limit)
            *ARRAY_PUSH(&found->list) = entry->record;
    }
    memory->waiting_may_join = any_may_join;
    return true;
}

static bool remove_waiting(struct store *store, const struct waiting_place *places, size_t count,
                           struct error *error)
{
    (void)error;
    for (size_t i = 0; i < count; i++)
        memory_waiting_remove(&memory_of(store)->waiting, places[i]);
    return true;
}

static bool exchange_progress(struct store *store, const struct progress_report *own,
                              struct progress_report *others, struct arena *arena,
                              struct error *error)
{
    (void)error;
    struct memory_store *memory = memory_of(store);
    while (memory->progress.count < own->source_count) {
        struct watermark unknown = {.source = (uint32_t)memory->progress.count};
        *ARRAY_PUSH(&memory->progress) = unknown;
    }
    for (size_t i = 0; i < own->watermark_count; i++) {
        struct watermark *known = &memory->progress.items[own->watermarks[i].source];
        if (own->watermarks[i].through_ms >= known->through_ms)
            *known = own->watermarks[i];
    }
    *others = (struct progress_report){
        own->source_count, ARENA_ARRAY(arena, struct watermark, memory->progress.count), 0};
    ARRAY_EACH (watermark, &memory->progress) {
        if (!has_source(own->watermarks, own->watermark_count, watermark->source))
            others->watermarks[others->watermark_count++] = *watermark;
    }
    return true;
}

static bool settle_identities(struct store *store, bool *have_moved, struct error *error)
{
    (void)store, (void)error;
    *have_moved = false;
    return true;
}

static bool visit_history(struct store *store, const struct history_request *requests, size_t count,
                          history_visitor *visit, void *context, struct error *error)
{
    (void)error;
    ARRAY(struct text) newest_first = {0};
    for (size_t i = 0; i < count; i++) {
        for (enum side side = 0; (int)side < SIDES; side++) {
            const struct message_entry *entry =
                map_get(&memory_of(store)->by_account[side], requests[i].account);
            for (; entry; entry = entry->same_account[side]) {
                if (entry->history_ms >= requests[i].from_ms)
                    *ARRAY_PUSH(&newest_first) = entry->record;
            }
            while (newest_first.count > 0)
                visit(context, i, side, newest_first.items[--newest_first.count]);
        }
    }
    ARRAY_FINI(&newest_first);
    return true;
}

static bool visit_party_accounts(struct store *store, const struct id *entities, size_t count,
                                 party_account_visitor *visit, void *context, struct error *error)
{
    (void)error;
    for (size_t i = 0; i < count; i++) {
        const struct party_account_entry *entry =
            map_get(&memory_of(store)->party_accounts_by_entity, entities[i]);
        for (; entry; entry = entry->same_entity)
            visit(context, &entry->party_account);
    }
    return true;
}

static bool find_blocks(struct store *store, struct document_block *blocks, size_t count,
                        struct arena *arena, struct error *error)
{
    (void)arena, (void)error;
    for (size_t i = 0; i < count; i++) {
        const struct text *content = block_with(memory_of(store), blocks[i].id);
        if (content)
            blocks[i].content = *content;
    }
    return true;
}

static struct first_copy *evaluation_with(const struct memory_store *memory, struct id id)
{
    const struct message_entry *entry = message_with(memory, id);
    return entry && entry->evaluation ? entry->evaluation : map_get(&memory->stray_evaluations, id);
}

static bool find_evaluated(struct store *store, const struct id *ids, size_t count, bool *evaluated,
                           struct error *error)
{
    (void)error;
    for (size_t i = 0; i < count; i++)
        evaluated[i] = evaluation_with(memory_of(store), ids[i]) != NULL;
    return true;
}

static bool add_evaluations(struct store *store, struct evaluation_row *rows, size_t count,
                            struct error *error)
{
    (void)error;
    struct memory_store *memory = memory_of(store);
    for (struct evaluation_row *row = rows; row < rows + count; row++) {
        struct id id = row->evaluation->id;
        struct first_copy *first = evaluation_with(memory, id);
        if (!first) {
            first = ARENA_NEW(&memory->arena, struct first_copy);
            *first = (struct first_copy){row->origin, row->decided_ms};
            struct message_entry *entry = message_with(memory, id);
            if (entry)
                entry->evaluation = first;
            else
                map_put(&memory->stray_evaluations, id, first);
            if (memory->observer.evaluation)
                memory->observer.evaluation(memory->observer.context, row->evaluation);
        }
        row->origin = first->origin;
        row->decided_ms = first->decided_ms;
    }
    return true;
}

static void free_store(struct store *store)
{
    struct memory_store *memory = memory_of(store);
    struct map *maps[] = {&memory->older_messages,
                          &memory->by_key,
                          &memory->by_account[SIDE_DEBTOR],
                          &memory->by_account[SIDE_CREDITOR],
                          &memory->party_accounts,
                          &memory->party_accounts_by_entity,
                          &memory->conditions_by_key,
                          &memory->blocks,
                          &memory->kept_blocks,
                          &memory->waiting_keys,
                          &memory->stray_evaluations};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        map_fini(maps[i]);
    ARRAY_FINI(&memory->bundles);
    ARRAY_FINI(&memory->active);
    ARRAY_FINI(&memory->conditions);
    ARRAY_FINI(&memory->waiting.list);
    ARRAY_FINI(&memory->progress);
    arena_fini(&memory->arena);
    arena_fini(&memory->block_bytes);
    arena_fini(&memory->kept_block_bytes);
    free(memory);
}

struct store *memory_store_new(void)
{
    static const struct store_methods methods = {
        .visit_active_plans = visit_active_plans,
        .find_bundle = find_bundle,
        .visit_condition_keys = visit_condition_keys,
        .visit_conditions = visit_conditions,
        .find_messages = find_messages,
        .admit = admit,
        .find_waiting = find_waiting,
        .remove_waiting = remove_waiting,
        .exchange_progress = exchange_progress,
        .settle_identities = settle_identities,
        .visit_history = visit_history,
        .visit_party_accounts = visit_party_accounts,
        .find_blocks = find_blocks,
        .find_evaluated = find_evaluated,
        .add_evaluations = add_evaluations,
        .free = free_store,
    };
    struct memory_store *memory = NEW(struct memory_store);
    memory->store.methods = &methods;
    memory->arena.is_vast = true;
    memory->waiting_oldest = INT64_MAX;
    return &memory->store;
}

bool memory_store_activate(struct store *store, struct text bundle, struct error *error)
{
    struct memory_store *memory = memory_of(store);
    struct plan *plan = plan_new(bundle, NULL, error);
    if (!plan)
        return false;
    *ARRAY_PUSH(&memory->bundles) = arena_copy(&memory->arena, bundle);
    struct active_plan *place = NULL;
    ARRAY_EACH (active, &memory->active) {
        if (text_equal(active->tenant, plan->tenant))
            place = active;
    }
    *(place ? place : ARRAY_PUSH(&memory->active)) = (struct active_plan){
        arena_copy(&memory->arena, plan->tenant), (int64_t)memory->bundles.count};
    plan_free(plan);
    return true;
}

bool memory_store_add_condition(struct store *store, struct text document, struct error *error)
{
    struct memory_store *memory = memory_of(store);
    struct condition condition;
    struct json *root = condition_parse(&condition, document, error);
    if (!root)
        return false;
    char key[SUBJECT_KEY_BYTES_MAX];
    struct condition_entry *entry = ARENA_NEW(&memory->arena, struct condition_entry);
    entry->revision = (int64_t)memory->conditions.count + 1;
    entry->key =
        arena_copy(&memory->arena, subject_key(condition.tenant, condition.subject.id, key));
    entry->document = arena_copy(&memory->arena, document);
    *ARRAY_PUSH(&memory->conditions) = entry;
    json_free(root);

    struct id hash = subject_key_hash(entry->key);
    struct condition_entry *oldest = map_get(&memory->conditions_by_key, hash);
    if (oldest)
        oldest->newest->newer = entry;
    else
        map_put(&memory->conditions_by_key, hash, oldest = entry);
    oldest->newest = entry;
    return true;
}

void memory_store_forget_documents(struct store *store)
{
    struct memory_store *memory = memory_of(store);
    map_clear(&memory->blocks);
    arena_reset(&memory->block_bytes);
    if (memory->waiting.list.count == 0) {
        map_clear(&memory->kept_blocks);
        arena_reset(&memory->kept_block_bytes);
    }
}

size_t memory_store_waiting_count(const struct store *store)
{
    return ((const struct memory_store *)store)->waiting.list.count;
}

void memory_store_observe(struct store *store, struct store_observer observer)
{
    memory_of(store)->observer = observer;
}
