#include "rules/history.h"

#include "rules/history/heap.h"
#include "rules/history/ledger.h"

struct history *history_new(bool keeps_details)
{
    struct history *history = NEW(struct history);
    history->keeps_details = keeps_details;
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
    ledger_record(&history->ledgers[side], payment, side, history->keeps_details);
}

size_t history_bytes(const struct history *history)
{
    return heap_bytes(sizeof *history) + ledger_bytes(&history->ledgers[SIDE_DEBTOR]) +
           ledger_bytes(&history->ledgers[SIDE_CREDITOR]);
}
