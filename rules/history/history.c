#include "rules/history/history.h"

#include "rules/history/heap.h"
#include "rules/history/ledger.h"

struct history *history_new(uint64_t details)
{
    struct history *history = NEW(struct history);
    history->details = details;
    return history;
}

void history_free(struct history *history)
{
    if (!history)
        return;
    for (size_t side = 0; side < SIDES; side++)
        ledger_fini(&history->ledgers[side]);
    free(history);
}

void history_record(struct history *history, const struct payment *payment, enum side side)
{
    ASSERT(payment_is_history(payment));
    uint32_t details = (uint32_t)(history->details >> DETAILS_PER_SIDE * side);
    ledger_record(&history->ledgers[side], payment, side, details);
}

void history_prefetch(const struct history *history)
{
    enum {
        CACHE_LINE_BYTES = 64
    };
    for (size_t at = 0; history && at < sizeof *history; at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)history + at);
}

size_t history_bytes(const struct history *history)
{
    size_t bytes = heap_bytes(sizeof *history);
    for (const struct ledger *ledger = history->ledgers; ledger < history->ledgers + SIDES;
         ledger++)
        bytes += ledger_bytes(ledger) + indexes_bytes(ledger->indexes);
    return bytes;
}
