#include "rules/history.h"

#include "rules/history/heap.h"
#include "rules/history/ledger.h"

struct history *history_new(uint32_t details)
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
    uint32_t details = (history->details & DETAILS(side, UINT16_MAX)) >> DETAILS_PER_SIDE * side;
    ledger_record(&history->ledgers[side], payment, side, details);
}

size_t history_bytes(const struct history *history)
{
    return heap_bytes(sizeof *history) + ledger_bytes(&history->ledgers[SIDE_DEBTOR]) +
           ledger_bytes(&history->ledgers[SIDE_CREDITOR]);
}
