"""The rules, where the judged message is a return or its payment has been returned in part."""

from harness.judging import run_replay
from harness.packs import DAY_MS, altered, catalogue, measuring, rule
from harness.project import parse_lines
from harness.verdicts import by_message, result_of


def outflow(name, **members):
    value = {"subject": "debtor", "direction": "outgoing", "window": DAY_MS, "aggregate": "sum"}
    return altered(rule(name), definition={"value": {**value, **members}})


RULES = [*catalogue(), outflow("all"), outflow("before", includeCurrent=False)]
NEEDS_SUCCESS = "006 007 008 010 011 018 020 021 024 025 026 027 030 048 054 063 901 902"


def message(kind, name, minute, payment, **members):
    time = f"2026-02-03T10:{minute:02}:00Z"
    return {"txTp": kind, "msgId": name, "creDtTm": time, "endToEndId": payment, **members}


def paid(payment, minute, amount):
    money = {"amount": amount, "currency": "EUR"}
    return message(
        "pacs.008", payment, minute, payment, **money, debtorAccount="A", creditorAccount="B"
    )


def settled(name, minute, payment):
    return message("pacs.002", name, minute, payment, status="ACCC")


def returned(name, minute, payment, amount):
    return message("pacs.004", name, minute, payment, amount=amount, currency="EUR")


def test_every_rule_reads_a_returned_payment(tmp_path):
    config = measuring(*RULES, routes=["pacs.002", "pacs.004"]).write(tmp_path)
    messages = [
        paid("first", 0, "100"),
        returned("before-any-status", 1, "first", "40"),
        settled("what-is-left", 2, "first"),
        paid("second", 3, "300"),
        settled("whole", 4, "second"),
        returned("part", 5, "second", "240"),
        settled("again", 6, "second"),
        returned("the-rest", 7, "second", "60"),
        settled("too-late", 8, "second"),
    ]
    verdicts = by_message(parse_lines(run_replay(config, messages).stdout))

    def read(name, *rules):
        """Each rule's value, or its outcome if that is no band."""
        found = {each["id"].split("@")[0]: result_of(verdicts[name], each) for each in RULES}
        return [
            found[each]["indpdntVarbl"]
            if found[each]["reason"].startswith("In band")
            else found[each]["subRuleRef"]
            for each in rules
        ]

    assert {name: read(name, "all", "before", "017", "045", "091") for name in verdicts} == {
        "before-any-status": [0, 0, 0, 0, 100],
        "what-is-left": [60, 0, 1, 1, 100],
        "whole": [360, 60, 2, 2, 300],
        "part": [120, 60, 2, 2, 300],
        "again": [120, 60, 2, 2, 300],
        "the-rest": [60, 60, 1, 1, 300],
        "too-late": [60, 60, 1, 1, 300],
    }
    for name in ("before-any-status", "part", "the-rest", "too-late"):
        assert set(read(name, *NEEDS_SUCCESS.split())) == {".x00"}
    # The payment is 5 times the 60 that is left of the first, and leaves 60 itself.
    assert read("again", "018", "006", "021", "901") == [5, 2, 2, 2]
    minutes = [value / 60_000 for value in read("part", "001", "003", "004", "076")]
    assert minutes == [5, 5, 5, 3]
    assert read("before-any-status", "001", "003", "004", "076") == [".x01"] * 4
