#include "workers/rules/account_cache.h"

#include "common/base/map.h"
#include "common/base/timestamp.h"
#include "common/formats/wire/wire.h"
#include "common/runtime/store.h"

#include <sys/queue.h>

enum {
    ENTRY_OVERHEAD_BYTES = 64, /* its slot in the map, and the allocator's header */
    TRIM_BYTES_MIN = 16 * 1024,
};

struct account {
    struct history *history;
    TAILQ_ENTRY(account) by_use;
    struct id id;
    int64_t from_ms; /* it is complete from here on */
    size_t bytes;
    size_t bytes_when_loaded;
    int64_t requested_from_ms;
    uint64_t details;
    bool is_owned;
    bool is_in_use;
    bool is_to_load;
};

struct account_cache {
    struct stage_context *context;
    struct map accounts;
    TAILQ_HEAD(, account) by_use; /* the least recently used first */
    size_t bytes;
    ARRAY(struct account *) in_use;
    ARRAY(struct account *) to_load;
    /* Payments sent before a window that have a status in it, and may have earlier ones. */
    struct message_search straddlers;
    size_t loads; /* in this round */
    struct arena arena;
    struct error load_failure;
};

struct account_cache *account_cache_new(struct stage_context *context)
{
    struct account_cache *cache = NEW(struct account_cache);
    cache->context = context;
    TAILQ_INIT(&cache->by_use);
    return cache;
}

static void evict(struct account_cache *cache, struct account *account)
{
    TAILQ_REMOVE(&cache->by_use, account, by_use);
    map_remove(&cache->accounts, account->id);
    cache->bytes -= account->bytes;
    if (account->history)
        history_free(account->history);
    free(account);
}

static void evict_down_to(struct account_cache *cache, size_t bytes)
{
    /* The last one stays: an account that is larger than the cache is still better kept. */
    struct account *next;
    for (struct account *account = TAILQ_FIRST(&cache->by_use);
         account && cache->bytes > bytes && (next = TAILQ_NEXT(account, by_use)); account = next)
        evict(cache, account);
}

void account_cache_free(struct account_cache *cache)
{
    size_t cursor = 0;
    for (struct account *account; (account = map_next(&cache->accounts, &cursor));) {
        if (account->history)
            history_free(account->history);
        free(account);
    }
    metrics_set(cache->context->metrics, SERIES(METRIC_CACHE_BYTES, {0}), 0);
    map_fini(&cache->accounts);
    ARRAY_FINI(&cache->in_use);
    ARRAY_FINI(&cache->to_load);
    message_search_fini(&cache->straddlers);
    arena_fini(&cache->arena);
    free(cache);
}

static void measure(struct account_cache *cache, struct account *account)
{
    cache->bytes -= account->bytes;
    account->bytes = sizeof *account + ENTRY_OVERHEAD_BYTES + history_bytes(account->history);
    cache->bytes += account->bytes;
}

/* A request writes to the account's neighbours in the list, and its history is read next. */
static void prefetch_for_request(const struct account *account)
{
    __builtin_prefetch(account->by_use.tqe_next);
    __builtin_prefetch(account->by_use.tqe_prev);
    history_prefetch(account->history);
}

void account_cache_prefetch(const struct account_cache *cache, const struct id *ids, size_t count)
{
    for (size_t i = 0; i < count; i++)
        map_prefetch(&cache->accounts, ids[i]);
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(map_get(&cache->accounts, ids[i]));
    for (size_t i = 0; i < count; i++) {
        const struct account *account = map_get(&cache->accounts, ids[i]);
        if (account)
            prefetch_for_request(account);
    }
}

/* What a status means depends on those before it: one that is pending replaces no final one. */
static void record(struct account_cache *cache, struct account *account,
                   const struct payment *payment, enum side side)
{
    history_record(account->history, payment, side);
    struct moment sent = payment_sent_moment(payment);
    if (payment->message.kind == MESSAGE_STATUS && sent.time_ms < account->from_ms)
        *ARRAY_PUSH(&cache->straddlers.sent_arrivals) = sent.arrival;
}

void account_cache_record(struct account_cache *cache, const struct payment *payment,
                          enum side side)
{
    struct account *account = map_get(&cache->accounts, payment_history_account(payment, side));
    if (!account)
        return;
    record(cache, account, payment, side);
    measure(cache, account);
}

static int64_t earlier_by(int64_t time_ms, int64_t span_ms)
{
    return span_ms >= time_ms - TIMESTAMP_MIN_MS ? TIMESTAMP_MIN_MS : time_ms - span_ms;
}

/* Histories only grow, so one that has doubled and is mostly out of its window is loaded afresh. */
static bool is_worth_trimming(const struct account *account, int64_t from_ms, int64_t window_ms)
{
    return !account->is_in_use && account->from_ms < earlier_by(from_ms, window_ms) &&
           account->bytes > MAX(2 * account->bytes_when_loaded, TRIM_BYTES_MIN);
}

void account_cache_request(struct account_cache *cache, const struct account_request *request)
{
    struct account *account = map_get(&cache->accounts, request->account);
    if (account) {
        TAILQ_REMOVE(&cache->by_use, account, by_use);
    } else {
        account = NEW(struct account);
        *account = (struct account){.id = request->account, .is_owned = request->is_owned};
        map_put(&cache->accounts, account->id, account);
    }
    TAILQ_INSERT_TAIL(&cache->by_use, account, by_use);

    int64_t window_ms = request->needs.window_ms;
    int64_t from_ms = earlier_by(request->time_ms, window_ms);
    bool serves = account->history && account->from_ms <= from_ms &&
                  (request->needs.details & ~account->details) == 0 &&
                  !is_worth_trimming(account, from_ms, window_ms);
    if (!serves && !account->is_to_load) {
        account->is_to_load = true;
        *ARRAY_PUSH(&cache->to_load) = account;
    }
    if (!account->is_in_use) {
        account->is_in_use = true;
        account->requested_from_ms = INT64_MAX;
        *ARRAY_PUSH(&cache->in_use) = account;
    }
    /* With a margin, so that a message dated a little earlier does not load it all again. */
    account->requested_from_ms =
        MIN(account->requested_from_ms, earlier_by(from_ms, window_ms / 8 + MINUTE_MS));
    account->details |= request->needs.details;
}

static void record_loaded(void *context, size_t request, enum side side, struct text bytes)
{
    struct account_cache *cache = context;
    struct payment payment;
    struct error error;
    if (wire_read_payment(cache->context->wire, bytes, &payment, &cache->arena, &error))
        record(cache, cache->to_load.items[request], &payment, side);
    else
        cache->load_failure = error;
    arena_reset(&cache->arena);
}

static bool load_accounts(struct account_cache *cache, struct error *error)
{
    struct stage_context *context = cache->context;
    size_t count = cache->to_load.count;
    if (count == 0)
        return true;
    struct history_request *requests = ARENA_ARRAY(&context->arena, struct history_request, count);
    for (size_t i = 0; i < count; i++) {
        struct account *account = cache->to_load.items[i];
        if (account->history)
            history_free(account->history);
        account->history = history_new(account->details);
        account->from_ms = account->requested_from_ms;
        requests[i] = (struct history_request){account->id, account->from_ms};
    }
    if (!STORE(context->store, visit_history, requests, count, record_loaded, cache, error))
        return false;
    if (cache->load_failure.message[0])
        return FAIL(error, "a stored message: %s", cache->load_failure.message);

    ARRAY_EACH (account, &cache->to_load) {
        measure(cache, *account);
        (*account)->bytes_when_loaded = (*account)->bytes;
        (*account)->is_to_load = false;
    }
    cache->to_load.count = 0;
    cache->loads += count;
    return true;
}

static void record_earlier_status(struct account_cache *cache, const struct payment *status)
{
    for (enum side side = 0; (int)side < SIDES; side++) {
        struct account *account = map_get(&cache->accounts, status->accounts[side]);
        if (!account)
            continue;
        history_record(account->history, status, side);
        measure(cache, account);
    }
}

static bool load_straddlers(struct account_cache *cache, struct error *error)
{
    if (cache->straddlers.sent_arrivals.count == 0)
        return true;
    struct texts found = {0};
    cache->straddlers.limit = SIZE_MAX;
    bool ok = STORE(cache->context->store, find_messages, &cache->straddlers, &found,
                    &(struct revisions){0}, &cache->arena, error);
    for (size_t i = 0; ok && i < found.list.count; i++) {
        struct payment status;
        ok = wire_read_payment(cache->context->wire, found.list.items[i], &status, &cache->arena,
                               error) ||
             FAIL_IN(error, "a stored message");
        if (ok)
            record_earlier_status(cache, &status);
    }
    cache->straddlers.sent_arrivals.count = 0;
    ARRAY_FINI(&found.list);
    arena_reset(&cache->arena);
    return ok;
}

bool account_cache_load(struct account_cache *cache, struct error *error)
{
    return load_accounts(cache, error) && load_straddlers(cache, error);
}

struct history *account_cache_history(const struct account_cache *cache, struct id account)
{
    const struct account *found = map_get(&cache->accounts, account);
    return found && found->is_in_use ? found->history : NULL;
}

void account_cache_release(struct account_cache *cache)
{
    struct metrics *metrics = cache->context->metrics;
    size_t hits = cache->in_use.count - MIN(cache->loads, cache->in_use.count);
    metrics_add(metrics, SERIES(METRIC_CACHE_LOOKUPS, TEXT("hit")), (int64_t)hits);
    metrics_add(metrics, SERIES(METRIC_CACHE_LOOKUPS, TEXT("miss")), (int64_t)cache->loads);
    ARRAY_EACH (account, &cache->in_use) {
        (*account)->is_in_use = false;
        measure(cache, *account);
        if (!(*account)->is_owned)
            evict(cache, *account);
    }
    cache->in_use.count = cache->loads = 0;
    evict_down_to(cache, cache->context->settings->cache_bytes);
    metrics_set(metrics, SERIES(METRIC_CACHE_BYTES, {0}), (int64_t)cache->bytes);
}
