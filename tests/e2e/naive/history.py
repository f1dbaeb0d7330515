"""The payments as a rule sees them when one message is judged."""

from decimal import Decimal
from typing import NamedTuple

from naive.admission import Account, Attempt, Payment, Report


class Entry(NamedTuple):
    second: int
    is_success: bool
    is_current: bool
    amount: Decimal
    currency: str
    debtor: Account
    creditor: Account


def history_for(judged: Attempt | Report, payments: list[Payment]) -> list[Entry]:
    return [entry for payment in payments if (entry := entry_of(payment, judged))]


def deciding_status(statuses: list[Report]) -> Report | None:
    final = [each for each in statuses if each.result != "pending"]
    return max(final or statuses, key=lambda each: each.moment, default=None)


def entry_of(payment: Payment, judged: Attempt | Report) -> Entry | None:
    first = payment.attempts[0]
    whole = first.transfer.amount
    known = [each for each in payment.reports if each.moment <= judged.moment]
    status = deciding_status([each for each in known if each.result != "return"])
    returns = [each.status.amount for each in known if each.result == "return"]
    left = whole - sum(whole if amount is None else amount for amount in returns)
    is_undone = bool(returns) and left <= 0

    if isinstance(judged, Report):
        if status is None:
            return None
        is_current = payment is judged.attempt.payment
        second, is_success = status.message.second, status.result == "success" and not is_undone
    elif is_current := payment is judged.payment:
        second, is_success, left, is_undone = judged.message.second, True, whole, False
    elif first.moment <= judged.moment:
        has_failed = is_undone or (status is not None and status.result == "failure")
        second, is_success = first.message.second, not has_failed
    else:
        return None
    amount = whole if is_undone else left
    currency = first.transfer.currency
    return Entry(second, is_success, is_current, amount, currency, first.debtor, first.creditor)
