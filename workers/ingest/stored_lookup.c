#include "workers/ingest/stored_lookup.h"

#include "common/formats/wire/wire.h"

struct lookup_scope lookup_scope_first(size_t limit, bool presumes_new)
{
    return (struct lookup_scope){limit, presumes_new, .depth = JOIN_DEPTH};
}

bool lookup_scope_widen(struct lookup_scope *scope, const struct classifier *classifier)
{
    /* Which transfers are open comes first, as it often makes the older ones needless. */
    if (classifier->needs_statuses && !scope->with_statuses) {
        scope->with_statuses = true;
        return true;
    }
    if (classifier->most_fitting_count < scope->depth || scope->depth == JOIN_DEPTH_MAX)
        return false;
    scope->depth = JOIN_DEPTH_MAX;
    return true;
}

static int by_key(const void *a, const void *b)
{
    return COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

static void sort_distinct(uint64_t *keys, size_t *count)
{
    array_sort(keys, *count, sizeof *keys, by_key);
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        if (kept == 0 || keys[i] != keys[kept - 1])
            keys[kept++] = keys[i];
    }
    *count = kept;
}

static void clear(struct message_search *search)
{
    search->ids.count = search->end_to_end_keys.count = search->uetr_keys.count = 0;
    search->message_keys.count = search->sent_arrivals.count = 0;
}

static bool take(struct stored_lookup *lookup, struct text record, bool with_statuses,
                 struct error *error)
{
    struct payment *stored = ARENA_NEW(lookup->arena, struct payment);
    if (!wire_read_payment(lookup->context->wire, record, stored, lookup->arena, error))
        return FAIL_IN(error, "a stored message");
    classifier_add_stored(lookup->classifier, stored);
    bool is_final = false;
    if (with_statuses &&
        !routing_is_final(lookup->routing, lookup->context, &stored->message, &is_final, error))
        return false;
    if (is_final)
        join_index_add_final_status(&lookup->classifier->transfers, stored);
    return true;
}

static enum lookup_result ask(struct stored_lookup *lookup, struct lookup_scope scope,
                              struct error *error)
{
    struct revisions revisions;
    lookup->search.limit = scope.limit;
    lookup->search.transfers_per_key = scope.depth;
    lookup->found.list.count = 0;
    if (!STORE(lookup->context->store, find_messages, &lookup->search, &lookup->found, &revisions,
               lookup->arena, error) ||
        !routing_refresh(lookup->routing, lookup->context, revisions, error))
        return LOOKUP_HAS_FAILED;
    if (lookup->found.list.count == scope.limit)
        return LOOKUP_IS_TOO_LARGE;
    ARRAY_EACH (record, &lookup->found.list) {
        if (!take(lookup, *record, scope.with_statuses, error))
            return LOOKUP_HAS_FAILED;
    }
    return LOOKUP_IS_DONE;
}

static enum lookup_result ask_for_statuses(struct stored_lookup *lookup,
                                           struct candidates candidates, struct lookup_scope scope,
                                           struct error *error)
{
    for (struct candidate *each = candidates.items; each < candidates.items + candidates.count;
         each++) {
        if (!routing_is_final(lookup->routing, lookup->context, &each->payment.message,
                              &each->is_final, error))
            return LOOKUP_HAS_FAILED;
    }
    clear(&lookup->search);
    ARRAY_EACH (transfer, &lookup->classifier->transfers.transfers) {
        *ARRAY_PUSH(&lookup->search.sent_arrivals) = payment_sent_moment(*transfer).arrival;
    }
    return ask(lookup, scope, error);
}

enum lookup_result stored_lookup_run(struct stored_lookup *lookup, struct candidates candidates,
                                     struct lookup_scope scope, struct error *error)
{
    struct message_search *search = &lookup->search;
    clear(search);
    classifier_prepare_search(candidates, scope.presumes_new, search);
    sort_distinct(search->end_to_end_keys.items, &search->end_to_end_keys.count);
    sort_distinct(search->uetr_keys.items, &search->uetr_keys.count);
    sort_distinct(search->message_keys.items, &search->message_keys.count);
    enum lookup_result result = ask(lookup, scope, error);
    return result == LOOKUP_IS_DONE && scope.with_statuses
               ? ask_for_statuses(lookup, candidates, scope, error)
               : result;
}

void stored_lookup_fini(struct stored_lookup *lookup)
{
    message_search_fini(&lookup->search);
    ARRAY_FINI(&lookup->found.list);
}
