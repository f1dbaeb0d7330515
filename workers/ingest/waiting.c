#include "workers/ingest/waiting.h"

#include "common/formats/wire/wire.h"
#include "common/model/payment/arrival.h"
#include "workers/ingest/join.h"

struct sweep {
    struct admission *admission;
    struct stage_context *context;
    struct waiting_search search;
    struct texts page;
    struct admitted *admitted;
};

static struct waiting_place place_of(const struct candidate *candidate)
{
    return (struct waiting_place){candidate->payment.origin, candidate->payment.message.position};
}

static bool settle_page(struct sweep *sweep, struct error *error)
{
    struct stage_context *context = sweep->context;
    size_t count = sweep->page.list.count;
    struct candidates due = {ARENA_ARRAY(&context->arena, struct candidate, count), count};
    for (size_t i = 0; i < count; i++) {
        if (!wire_read_payment(context->wire, sweep->page.list.items[i], &due.items[i].payment,
                               &context->arena, error))
            return FAIL_IN(error, "a waiting status");
        due.items[i].keys = join_keys_of(&due.items[i].payment.message);
    }
    sweep->search.after = place_of(&due.items[count - 1]);
    if (!admission_admit(sweep->admission, due, sweep->admitted, error))
        return false;

    struct waiting_place *settled = ARENA_ARRAY(&context->arena, struct waiting_place, count);
    size_t settled_count = 0;
    for (struct candidate *candidate = due.items; candidate < due.items + count; candidate++) {
        if (candidate->must_wait && candidate->payment.arrival >= sweep->search.expired_before)
            continue;
        if (candidate->must_wait)
            candidate->refusal = REFUSAL_UNMATCHED;
        settled[settled_count++] = place_of(candidate);
    }
    /* Their offsets are long committed, so they stay until what became of them is acknowledged. */
    return settled_count == 0 ||
           (candidates_send_refused(due, context, error) && LOG(context->log, flush, error) &&
            STORE(context->store, remove_waiting, settled, settled_count, error));
}

bool waiting_sweep(struct admission *admission, struct stage_context *context,
                   const struct progress_report *own, int64_t expired_ms, struct admitted *admitted,
                   struct error *error)
{
    struct sweep sweep = {
        .admission = admission,
        .context = context,
        .search = {own->watermarks, own->watermark_count, arrival_first(expired_ms, 0),
                   .after = {.origin.partition = -1}, .limit = BATCH_RECORDS_MAX},
        .admitted = admitted,
    };
    bool ok;
    do {
        arena_reset(&context->arena);
        sweep.page.list.count = 0;
        ok = STORE(context->store, find_waiting, &sweep.search, &sweep.page, &admitted->any_wait,
                   &context->arena, error) &&
             (sweep.page.list.count == 0 || settle_page(&sweep, error));
    } while (ok && sweep.page.list.count == sweep.search.limit);
    ARRAY_FINI(&sweep.page.list);
    return ok;
}
