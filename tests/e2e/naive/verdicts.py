"""The verdicts that the model expects, and the configuration that asks Doria for them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from harness.packs import altered, measuring, rule
from harness.project import Json
from naive.admission import Account, Admission, Attempt, Moment, Report
from naive.history import Entry, history_for
from naive.messages import FAMILIES, Message

SHORT, LONG = 20, 600  # seconds
POSITIVE_CODES = ("ACCC", "ACSC", "ACSP", "ACWP", "ACCP")
PENDING_CODES = ("PDNG", "RCVD")


@dataclass(frozen=True)
class Map:
    routes: tuple[str, ...]
    successes: tuple[str, ...] = ("ACCC",)


# By tenant.
MAPS = {
    "statuses": Map(("pacs.002",), ("ACCC", "ACSC")),
    "transfers": Map(("pacs.008", "pacs.003")),
    "everything": Map(tuple(FAMILIES), POSITIVE_CODES),
}

# An exit such as ".x00", or else the value.
Result = str | int | Decimal


@dataclass(frozen=True)
class Subject:
    """What a rule is given: one side of the payment that is being judged."""

    moment: Moment
    attempt: Attempt
    account: Account
    holder: str
    history: list[Entry]
    attempts: list[Attempt]

    @cached_property
    def now(self) -> int:
        return self.moment[0]

    def sent(self, window: int | None, any_status: bool = False) -> list[Entry]:
        return [each for each in self.recent(window, any_status) if each.debtor == self.account]

    def received(self, window: int | None, any_status: bool = False) -> list[Entry]:
        return [each for each in self.recent(window, any_status) if each.creditor == self.account]

    def recent(self, window: int | None, any_status: bool) -> list[Entry]:
        counted = [each for each in self.history if any_status or each.is_success]
        if window is None:
            return counted
        return [each for each in counted if each.second >= self.now - window]

    def amounts(self, entries: list[Entry]) -> list[Decimal]:
        return [each.amount for each in entries if each.currency == self.attempt.transfer.currency]


def others(entries: list[Entry]) -> list[Entry]:
    return [each for each in entries if not each.is_current]


def multiple_of(subject: Subject, baseline: Callable[[list[Decimal]], Decimal]) -> Result:
    amounts = subject.amounts(others(subject.sent(LONG)))
    return subject.attempt.transfer.amount / baseline(amounts) if any(amounts) else ".x01"


def average(amounts: list[Decimal]) -> Decimal:
    return sum(amounts, Decimal()) / len(amounts)


def accounts_held(subject: Subject) -> Result:
    if not subject.holder:
        return ".err"
    held = {
        account
        for each in subject.attempts
        for party, account in (
            (each.transfer.debtor, each.debtor),
            (each.transfer.creditor, each.creditor),
        )
        if party.holder == subject.holder and each.moment <= subject.moment
    }
    # Its own account counts even for a status that is dated before its transfer.
    return len((held | {subject.account}) - {None})


def payers_fan_out(subject: Subject) -> Result:
    payers = {each.debtor for each in subject.received(SHORT, any_status=True) if each.debtor}
    recent = subject.recent(LONG, any_status=True)
    payees = [{each.creditor for each in recent if each.debtor == payer} for payer in payers]
    return max((len(each - {None}) for each in payees), default=0)


def time_since_last(subject: Subject) -> Result:
    seconds = [each.second for each in others(subject.sent(None))]
    return 1000 * (subject.now - max(seconds)) if seconds else ".x01"


@dataclass(frozen=True)
class Rule:
    document: Json
    side: str
    measure: Callable[[Subject], Result]
    needs_success: bool = False

    @cached_property
    def name(self) -> str:
        return name_of(self.document)


def name_of(document: Json) -> str:
    return f"{document['id'].partition('@')[0]}/{document['cfg']}"


def windowed(name: str, window: int) -> Json:
    return rule(name, cfg=f"{window}s", maxQueryRange=window * 1000)


def declared(
    aggregate: str,
    side: str,
    window: int | None,
    measure: Callable[[Subject], Result],
    **members: object,
) -> Rule:
    """Over what the debtor sent, or what the creditor received."""
    value = {
        "aggregate": aggregate,
        "subject": side,
        "direction": "outgoing" if side == "debtor" else "incoming",
        "window": f"{window}s" if window else "all",
        **members,
    }
    document = rule(aggregate, cfg=f"{side}-{value['window']}")
    return Rule(altered(document, parameters=None, definition={"value": value}), side, measure)


RULES = [
    Rule(windowed("901", SHORT), "debtor", lambda it: len(it.sent(SHORT, True)), True),
    Rule(windowed("902", LONG), "creditor", lambda it: len(it.received(LONG, True)), True),
    Rule(windowed("002", LONG), "debtor", lambda it: len(it.received(LONG))),
    Rule(windowed("016", SHORT), "creditor", lambda it: len(it.received(SHORT))),
    Rule(windowed("017", LONG), "debtor", lambda it: len(it.sent(LONG))),
    Rule(rule("045"), "creditor", lambda it: len(it.received(None))),
    Rule(windowed("018", LONG), "debtor", lambda it: multiple_of(it, average), True),
    Rule(
        rule("018", cfg="maximum", maxQueryRange=LONG * 1000, baseline="maximum"),
        "debtor",
        lambda it: multiple_of(it, max),
        True,
    ),
    Rule(rule("083"), "debtor", accounts_held),
    Rule(rule("084"), "creditor", accounts_held),
    Rule(
        rule("090", maxQueryRangeUpstream=SHORT * 1000, maxQueryRangeDownstream=LONG * 1000),
        "debtor",
        payers_fan_out,
    ),
    declared("sum", "debtor", LONG, lambda it: sum(it.amounts(it.sent(LONG)))),
    declared(
        "sum", "creditor", None, lambda it: sum(it.amounts(it.received(None, True))), status="any"
    ),
    declared(
        "count",
        "debtor",
        None,
        lambda it: sum(amount >= 50 for amount in it.amounts(others(it.sent(None)))),
        where=[{"field": "amount", "atLeast": 50}],
        includeCurrent=False,
    ),
    declared(
        "distinctCounterparties",
        "creditor",
        LONG,
        lambda it: len({each.debtor for each in it.received(LONG)} - {None}),
    ),
    declared("timeSinceLast", "debtor", None, time_since_last),
]


def write_configuration(folder: Path) -> Path:
    for tenant, routing in MAPS.items():
        pack = measuring(*(each.document for each in RULES), routes=routing.routes)
        replace(pack, successes=routing.successes).write(folder, tenant)
    return folder


class Verdict(NamedTuple):
    tenant: str
    message_id: str
    serial: int  # of its transfer
    caveats: list[str]  # sorted
    results: list[str]  # in the order of RULES


def shown(result: Result | float) -> str:
    """Doria reports a value as a double."""
    return result if isinstance(result, str) else f"{float(result):.12g}"


@dataclass
class Outcome:
    """Of one seed's messages."""

    verdicts: list[Verdict]
    refused: set[Message]


def expected_outcome(messages: list[Message]) -> Outcome:
    tenants = {tenant: Admission(each.successes) for tenant, each in MAPS.items()}
    verdicts = [
        judge(each, tenants[message.tenant])
        for message in messages
        for each in tenants[message.tenant].admit(message)
        if each.message.family in MAPS[message.tenant].routes
    ]
    refused = {message for each in tenants.values() for message in each.refused}
    unmatched = {message for each in tenants.values() for message, _, _ in each.waiting}
    return Outcome(verdicts, refused | unmatched)


def judge(judged: Attempt | Report, admission: Admission) -> Verdict:
    attempt = judged.attempt if isinstance(judged, Report) else judged
    history = history_for(judged, admission.payments)
    is_success = any(each.is_current and each.is_success for each in history) and (
        isinstance(judged, Attempt) or judged.result == "success"
    )
    subjects = {
        side: Subject(judged.moment, attempt, account, party.holder, history, admission.attempts)
        for side, account, party in (
            ("debtor", attempt.debtor, attempt.transfer.debtor),
            ("creditor", attempt.creditor, attempt.transfer.creditor),
        )
    }
    results = [shown(result_of(each, subjects[each.side], is_success)) for each in RULES]
    caveats = {
        "retry": attempt is not attempt.payment.attempts[0],
        "no-account": not (attempt.debtor and attempt.creditor),
        "rule-error": ".err" in results,
    }
    if isinstance(judged, Report):
        code = judged.status.code.upper()
        caveats |= {
            "guessed-join": judged.is_guess,
            "no-status": judged.result == "pending" and not code,
            "unlisted-status": judged.result == "pending" and code not in ("", *PENDING_CODES),
        }
    given = sorted(name for name, applies in caveats.items() if applies)
    message = judged.message
    return Verdict(message.tenant, message.id, attempt.transfer.serial, given, results)


def result_of(rule: Rule, subject: Subject, is_success: bool) -> Result:
    if not subject.account and rule.measure is not accounts_held:
        return ".err"
    return ".x00" if rule.needs_success and not is_success else rule.measure(subject)
