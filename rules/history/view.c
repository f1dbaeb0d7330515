#include "rules/history/view.h"

#include <math.h>

struct successes successes_of(const struct text *statuses, size_t count, struct arena *arena)
{
    uint32_t *codes = ARENA_ARRAY(arena, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        codes[i] = ledger_code(statuses[i]);
    struct text bytes = {(const char *)codes, count * sizeof *codes};
    return (struct successes){codes, count, hash_text(bytes, 0)};
}

void view_init(struct view *view, struct history *history, struct id account,
               const struct payment *payment, const struct successes *successes)
{
    *view = (struct view){
        .history = history,
        .account = account,
        .payment = payment,
        .successes = successes,
        .is_in_flight = payment->message.kind != MESSAGE_STATUS,
        .current = ledger_transfer_of(payment),
    };
    /* One side of a self-payment can be judged before the other side has been recorded. */
    bool is_own_status = !view->is_in_flight && view_includes_current(view, OUTGOING) &&
                         view_includes_current(view, INCOMING);
    for (enum side side = 0; is_own_status && (int)side < SIDES; side++)
        history_record(history, payment, side);
}

static bool is_stand_in(const struct member *member)
{
    return member->transfer == &member->view->current;
}

static const struct ledger *ledger_of(const struct member *member)
{
    return &member->view->history->ledgers[member->direction];
}

static uint32_t number_of(const struct member *member)
{
    return (uint32_t)(member->transfer - ledger_of(member)->transfers.items);
}

struct id member_counterparty(const struct member *member)
{
    if (is_stand_in(member))
        return member->view->payment->accounts[member->direction == OUTGOING ? INCOMING : OUTGOING];
    return ledger_counterparty(ledger_of(member), number_of(member));
}

bool member_point(const struct member *member, struct point *point)
{
    if (is_stand_in(member))
        return point_of(&member->view->payment->message.transfer.location, point);
    *point = ledger_point(ledger_of(member), number_of(member));
    return !isnan(point->latitude);
}

struct text member_field(const struct member *member, enum rule_field field)
{
    if (is_stand_in(member))
        return rule_field_text(&member->view->payment->message, field);
    return ledger_field(ledger_of(member), number_of(member), field);
}
