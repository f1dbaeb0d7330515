#include "rules/history/view.h"

#include <math.h>

void view_init(struct view *view, struct history *history, struct id account,
               const struct payment *payment, const struct status_codes *statuses)
{
    *view = (struct view){
        .history = history,
        .account = account,
        .payment = payment,
        .statuses = statuses,
        .is_in_flight = payment->message.kind != MESSAGE_STATUS,
        .current = ledger_transfer_of(payment),
    };
    /* Under other successes, other statuses are final. */
    for (size_t side = 0; history->status_digest != statuses->digest && side < SIDES; side++)
        ledger_rewind(&history->ledgers[side]);
    history->status_digest = statuses->digest;
    if (view->is_in_flight)
        view->current.moment = payment_moment(payment); /* a retry too is judged at its own time */
    /* One side of a self-payment can be judged before the other side has been recorded. */
    bool is_own_status = !view->is_in_flight && view_includes_current(view, OUTGOING) &&
                         view_includes_current(view, INCOMING);
    for (enum side side = 0; is_own_status && (int)side < SIDES; side++)
        history_record(history, payment, side);
}

bool view_is_returned(const struct view *view, enum direction direction)
{
    struct ledger *ledger = &view->history->ledgers[direction];
    if (view->is_in_flight || !ledger->details || ledger->details->returns.count == 0)
        return false;
    ledger_move_to(ledger, view->payment, view->statuses);
    const struct ledger_transfer *transfer = ledger_find_payment(ledger, view->payment);
    return transfer && transfer->is_returned;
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

struct field_values member_field(const struct member *member, enum rule_field field)
{
    if (is_stand_in(member))
        return rule_field_values(&member->view->payment->message, field);
    return ledger_field(ledger_of(member), number_of(member), field);
}
