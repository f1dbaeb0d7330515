#include "workers/gateway/server/watcher.h"

#include "common/adapters/postgres/evaluation_store.h"
#include "common/adapters/postgres/postgres_store.h"
#include "common/adapters/postgres/schema_store.h"
#include "common/base/clock.h"
#include "common/formats/wire/wire.h"
#include "workers/gateway/server/call.h"

enum {
    PAUSE_MIN_MS = 3, /* between two polls */
    PAUSE_MAX_MS = 100,
    PAUSE_PER_AGE = 8, /* a watch is late by at most this part of what it has waited */
    CLOSING_LIMIT_MS = 1000,
    RECORDS_MAX = 3 * MESSAGE_TRANSACTIONS_MAX, /* in one poll */
};

struct watcher {
    struct postgres *postgres;
    struct store *store;
    struct evaluation_loader *loader;
    struct wire *wire;
    struct calls calls;
    bool has_just_failed;
    /* For one poll. */
    ARRAY(struct watch *) due;
    ARRAY(struct id) ids;
    ARRAY(struct watch *) owners; /* of each ID */
    struct arena arena;
};

static void seek(struct message_search *search, struct map *sought, uint64_t prefix)
{
    struct id key = {prefix, prefix};
    if (map_get(sought, key))
        return;
    map_put(sought, key, search);
    *ARRAY_PUSH(&search->message_keys) = prefix;
}

static bool read_admissions(struct watcher *watcher, const struct message_search *search,
                            struct admissions *admissions, struct error *error)
{
    if (search->message_keys.count == 0)
        return true;
    struct texts found = {0};
    struct revisions unused;
    bool ok =
        STORE(watcher->store, find_messages, search, &found, &unused, &watcher->arena, error) &&
        (found.list.count < RECORDS_MAX || FAIL(error, "too many transactions are waited for"));
    for (size_t i = 0; ok && i < found.list.count; i++) {
        struct payment payment;
        ok =
            wire_read_payment(watcher->wire, found.list.items[i], &payment, &watcher->arena, error);
        if (ok)
            admissions_add(admissions, &payment, &watcher->arena);
    }
    ARRAY_FINI(&found.list);
    return ok;
}

static bool poll_ingest(struct watcher *watcher, struct error *error)
{
    struct message_search search = {.limit = RECORDS_MAX};
    struct map sought = {0};
    ARRAY_EACH (each, &watcher->due) {
        const struct watch *watch = *each;
        if (watch->state != WATCH_FOR_INGEST)
            continue;
        if (watch->message_id.size > 0)
            seek(&search, &sought, message_identity_prefix(watch->tenant, watch->message_id));
        ARRAY_EACH (sent, &watch->sent)
            seek(&search, &sought, sent->id.high);
    }
    struct admissions admissions = {0};
    bool ok = read_admissions(watcher, &search, &admissions, error);
    ARRAY_EACH (watch, &watcher->due) {
        if (ok && (*watch)->state == WATCH_FOR_INGEST)
            watch_see_admissions(*watch, &admissions);
    }
    admissions_fini(&admissions);
    map_fini(&sought);
    ARRAY_FINI(&search.message_keys);
    return ok;
}

static void list_routed(struct watcher *watcher)
{
    watcher->ids.count = watcher->owners.count = 0;
    ARRAY_EACH (watch, &watcher->due) {
        if ((*watch)->state != WATCH_FOR_VERDICTS)
            continue;
        (*watch)->verdict_count = (*watch)->verdicts.size = 0;
        ARRAY_EACH (routed, &(*watch)->routed) {
            *ARRAY_PUSH(&watcher->ids) = routed->id;
            *ARRAY_PUSH(&watcher->owners) = *watch;
        }
    }
}

/* Leaves only the IDs of watches whose every evaluation is in. Those of one watch are adjacent. */
static void keep_complete(struct watcher *watcher, const bool *evaluated)
{
    size_t kept = 0;
    for (size_t first = 0, count; first < watcher->ids.count; first += count) {
        count = watcher->owners.items[first]->routed.count;
        if (memchr(&evaluated[first], false, count))
            continue;
        for (size_t i = first; i < first + count; i++, kept++) {
            watcher->ids.items[kept] = watcher->ids.items[i];
            watcher->owners.items[kept] = watcher->owners.items[i];
        }
    }
    watcher->ids.count = watcher->owners.count = kept;
}

static void show_evaluation(void *context, size_t index, const struct evaluation *evaluation)
{
    struct watcher *watcher = context;
    watch_see_evaluation(watcher->owners.items[index], evaluation);
}

static bool poll_verdicts(struct watcher *watcher, struct error *error)
{
    list_routed(watcher);
    if (watcher->ids.count == 0)
        return true;
    bool *evaluated = ARENA_ARRAY(&watcher->arena, bool, watcher->ids.count);
    if (!STORE(watcher->store, find_evaluated, watcher->ids.items, watcher->ids.count, evaluated,
               error))
        return false;
    keep_complete(watcher, evaluated);
    struct evaluation_order order = {watcher->ids.items, watcher->ids.count, true, show_evaluation,
                                     watcher};
    return evaluation_loader_load(watcher->loader, &order, error);
}

static bool is_open(const struct watch *watch)
{
    return watch->state == WATCH_FOR_INGEST || watch->state == WATCH_FOR_VERDICTS;
}

/* Large batches take turns, so that together they do not pass the limit of one poll. */
static void choose_due(struct watcher *watcher, int64_t now_ms)
{
    size_t transactions = 0;
    watcher->due.count = 0;
    ARRAY_EACH (call, &watcher->calls.list) {
        struct watch *watch = &(*call)->watch;
        bool must_yield = watch->sent.count > 1 && transactions >= MESSAGE_TRANSACTIONS_MAX;
        if (watch->next_look_ms > now_ms || must_yield)
            continue;
        *ARRAY_PUSH(&watcher->due) = watch;
        transactions += watch->sent.count;
    }
}

static bool poll_due(struct watcher *watcher, struct error *error)
{
    int64_t now_ms = clock_steady_ms(&system_clock);
    choose_due(watcher, now_ms);
    bool ok = poll_ingest(watcher, error) && poll_verdicts(watcher, error);
    arena_reset(&watcher->arena);
    ARRAY_EACH (each, &watcher->due) {
        struct watch *watch = *each;
        if (!ok || !is_open(watch))
            continue;
        if (now_ms >= watch->deadline_ms)
            watch->state = WATCH_TIMED_OUT;
        int64_t pause_ms = MIN((now_ms - watch->started_ms) / PAUSE_PER_AGE, PAUSE_MAX_MS);
        watch->next_look_ms = MIN(now_ms + pause_ms, watch->deadline_ms);
    }
    return ok;
}

/* Passes on the calls whose watches have ended. Returns how long the others can be left alone. */
static int64_t pass_on(struct watcher *watcher)
{
    int64_t now_ms = clock_steady_ms(&system_clock), wait_ms = QUEUE_WAIT_FOREVER;
    size_t kept = 0;
    for (size_t i = 0; i < watcher->calls.list.count; i++) {
        struct call *call = watcher->calls.list.items[i];
        if (is_open(&call->watch)) {
            wait_ms = MIN(wait_ms, call->watch.next_look_ms - now_ms);
            watcher->calls.list.items[kept++] = call;
        } else {
            call->watch.end(call);
        }
    }
    watcher->calls.list.count = kept;
    return wait_ms;
}

static void give_up(struct watcher *watcher)
{
    ARRAY_EACH (call, &watcher->calls.list)
        call_answer(*call, &call_unavailable);
    watcher->calls.list.count = 0;
}

/* One failure may only mean that the connection went stale while nobody waited. */
static int64_t take_turn(struct watcher *watcher, const struct logger *logger)
{
    struct error error;
    bool ok = poll_due(watcher, &error);
    int64_t wait_ms = pass_on(watcher);
    bool is_repeat = !ok && watcher->has_just_failed;
    watcher->has_just_failed = !ok && !is_repeat;
    if (is_repeat) {
        logger_write(logger, LOGGER_WARNING, "database_failed", "waits: %s", error.message);
        give_up(watcher);
    }
    clock_sleep_ms(is_repeat ? PAUSE_MAX_MS : PAUSE_MIN_MS);
    return is_repeat ? QUEUE_WAIT_FOREVER : wait_ms - PAUSE_MIN_MS;
}

void *watcher_work(void *argument)
{
    const struct gateway *gateway = argument;
    const struct logger *logger = gateway->options->logger;
    struct watcher watcher = {.postgres = postgres_new(&gateway->database)};
    watcher.wire = wire_new_with(schema_store_source(watcher.postgres));
    watcher.store = postgres_store_new(watcher.postgres);
    watcher.loader = evaluation_loader_new(watcher.postgres);

    int64_t wait_ms = QUEUE_WAIT_FOREVER;
    while (queue_take(gateway->watcher, wait_ms, SIZE_MAX, &watcher.calls))
        wait_ms = take_turn(&watcher, logger);
    int64_t closed_ms = clock_steady_ms(&system_clock) + CLOSING_LIMIT_MS;
    while (watcher.calls.list.count > 0 && clock_steady_ms(&system_clock) < closed_ms)
        take_turn(&watcher, logger);
    give_up(&watcher);

    arena_fini(&watcher.arena);
    ARRAY_FINI(&watcher.owners);
    ARRAY_FINI(&watcher.ids);
    ARRAY_FINI(&watcher.due);
    ARRAY_FINI(&watcher.calls.list);
    evaluation_loader_free(watcher.loader);
    store_free(watcher.store);
    wire_free(watcher.wire);
    postgres_free(watcher.postgres);
    return NULL;
}
