"""Which messages are let in, which payment each belongs to, and who the parties are."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from naive.messages import (
    ABSENT,
    RETURN,
    STATUS_REPORT,
    Message,
    Party,
    References,
    Status,
    Transfer,
)

PLACEHOLDERS = ("NOTPROVIDED", "NULL", "\\N", "N/A", "NaN")
FAILURES = ("RJCT", "CANC", "BLCK")

Account = tuple[str, ...] | None
# A place in history: by date, and among equal dates by arrival.
Moment = tuple[int, ...]
Result = Literal["success", "failure", "pending", "return"]


def account_of(party: Party) -> Account:
    if party.iban:
        return ("iban", "".join(party.iban.split()).upper())
    bank = party.sort_code or party.bic.upper().removesuffix("XXX")
    if party.number and party.number not in PLACEHOLDERS:
        return ("number", party.number, party.scheme, party.branch, bank)
    return ("proxy", party.proxy, bank) if party.proxy else None


@dataclass(eq=False)
class Payment:
    """A transfer, its retries, and all that was reported of any of them."""

    attempts: list["Attempt"] = field(default_factory=list)
    reports: list["Report"] = field(default_factory=list)


@dataclass(eq=False)
class Attempt:
    message: Message
    arrival: int
    transfer: Transfer
    payment: Payment
    debtor: Account
    creditor: Account

    @cached_property
    def references(self) -> References:
        return replace(self.transfer.references, message=self.message.id)

    @cached_property
    def moment(self) -> Moment:
        return (self.message.second, self.arrival)


@dataclass(eq=False)
class Report:
    """A status or a return, joined to one transfer."""

    message: Message
    arrival: int
    status: Status
    attempt: Attempt
    result: Result
    is_guess: bool

    @cached_property
    def moment(self) -> Moment:
        """A group status concludes its payments in the order in which they were sent."""
        return (self.message.second, self.arrival, *self.attempt.payment.attempts[0].moment)


def compared(ours: References, theirs: References) -> list[bool]:
    """For each reference that both give, whether it is the same."""
    pairs = zip(vars(ours).values(), vars(theirs).values(), strict=True)
    return [one == other for one, other in pairs if not {one, other} & ABSENT]


class Admission:
    """One tenant's."""

    def __init__(self, successes: tuple[str, ...]) -> None:
        self.successes = successes
        self.contents: dict[tuple[str, str, int], object] = {}
        self.attempts: list[Attempt] = []
        self.payments: list[Payment] = []
        self.waiting: list[tuple[Message, int, int]] = []
        self.arrivals = 0
        self.refused: set[Message] = set()  # in whole or in part

    def admit(self, message: Message) -> list[Attempt | Report]:
        """Returns what is new in history, which includes statuses that waited for this message."""
        admitted: list[Attempt | Report] = []
        for position, transaction in enumerate(message.transactions):
            self.arrivals += 1
            if self.is_copy(message, position):
                continue
            if isinstance(transaction, Transfer):
                self.claim(message, position)
                admitted.append(self.add_transfer(message, transaction))
            else:
                admitted += self.add_status(message, position, self.arrivals)
        if message.family not in (STATUS_REPORT, RETURN):
            waited, self.waiting = self.waiting, []
            for each in waited:
                admitted += self.add_status(*each)
        return admitted

    def claim(self, message: Message, position: int) -> None:
        self.contents[message.sender, message.id, position] = content_of(message, position)

    def is_copy(self, message: Message, position: int) -> bool:
        first = self.contents.get((message.sender, message.id, position))
        if first not in (None, content_of(message, position)):
            self.refused.add(message)
        return first is not None

    def add_transfer(self, message: Message, transfer: Transfer) -> Attempt:
        debtor, creditor = account_of(transfer.debtor), account_of(transfer.creditor)
        repeated = [
            each.payment
            for each in self.attempts
            if transfer.references.uetr
            and each.transfer.references.uetr == transfer.references.uetr
            and each.message.id != message.id
            and (each.debtor, each.creditor) == (debtor, creditor)
            and each.transfer.amount == transfer.amount
            and each.transfer.currency == transfer.currency
        ]
        if not repeated:
            self.payments.append(Payment())
        payment = (repeated or self.payments)[-1]
        attempt = Attempt(message, self.arrivals, transfer, payment, debtor, creditor)
        payment.attempts.append(attempt)
        self.attempts.append(attempt)
        return attempt

    def add_status(self, message: Message, position: int, arrival: int) -> list[Report]:
        """A status takes its identity only when it joins, so a copy may have overtaken it."""
        status = message.transactions[position]
        assert isinstance(status, Status)
        joined, is_guess = self.join(status, arrival)
        if not joined:
            self.waiting.append((message, position, arrival))
        if not joined or self.is_copy(message, position):
            return []
        # A returned amount must be of one transfer, and in its currency.
        if status.amount is not None and [status.currency] != [
            each.transfer.currency for each in joined
        ]:
            self.refused.add(message)
            return []
        self.claim(message, position)
        result = self.result_of(message, status)
        reports = [Report(message, arrival, status, each, result, is_guess) for each in joined]
        for report in reports:
            report.attempt.payment.reports.append(report)
        return reports

    def result_of(self, message: Message, status: Status) -> Result:
        if message.family == RETURN:
            return "return"
        if status.code.upper() in self.successes:
            return "success"
        return "failure" if status.code.upper() in FAILURES else "pending"

    def join(self, status: Status, arrival: int) -> tuple[list[Attempt], bool]:
        """The transfers that the status is about, and whether that is a guess."""
        named = status.references
        if named.names_only_message:
            fitting = [each for each in self.attempts if each.message.id == named.message]
            if not fitting:
                return [], False
            # Two senders can use one MsgId.
            sender = self.choose(fitting, arrival).message.sender
            covered = [each for each in fitting if each.message.sender == sender]
            return covered, covered != fitting or (len(covered) > 1 and not status.is_group)

        if not (fitting := self.fitting(named)):
            return [], False
        most = max(sum(compared(named, each.references)) for each in fitting)
        best = [each for each in fitting if sum(compared(named, each.references)) == most]
        chosen = self.choose(best, arrival)
        is_tie = len({each.payment for each in best}) > 1
        by_uetr = bool(named.uetr) and named.uetr == chosen.references.uetr
        return [chosen], is_tie or not (by_uetr or all(compared(named, chosen.references)))

    def fitting(self, named: References) -> list[Attempt]:
        """By the first way of naming a transfer that finds any."""
        possible = [
            each
            for each in self.attempts
            if not named.uetr or each.references.uetr in ("", named.uetr)
        ]
        in_message = [each for each in possible if each.message.id == named.message]
        for name, among in (
            ("uetr", possible),
            ("end_to_end", possible),
            ("transaction", in_message),
            ("instruction", in_message),
        ):
            value = getattr(named, name)
            found = [each for each in among if getattr(each.references, name) == value]
            if found and value not in ABSENT:
                return found
        return []

    def choose(self, equals: list[Attempt], arrival: int) -> Attempt:
        """The last to arrive that had no final status, or else the last."""
        still_open = [
            each
            for each in equals
            if not any(
                report.result != "pending" and report.arrival < arrival
                for report in each.payment.reports
            )
        ]
        return (still_open or equals)[-1]


def content_of(message: Message, position: int) -> object:
    return (replace(message, transactions=()), message.transactions[position])
