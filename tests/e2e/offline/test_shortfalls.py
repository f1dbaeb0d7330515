"""The notes with which replay and backtest end: what was not seen, and what was not judged."""

import json
import re

import pytest

from harness.builders import STATUS, TRANSFER, velocity_pack
from harness.judging import run_replay
from harness.packs import DAY_MS, measuring, rule
from harness.project import DORIA, STARTER_PACK, format_lines, parse_lines, run

DETAILS_MAX = 8
RULES_MAX = 8


def paid(number, **members):
    """A flat transfer, which with a `status` is its status too."""
    record = {
        "msgId": f"m{number}",
        "endToEndId": f"e{number}",
        "creDtTm": f"2026-02-03T10:{number:02}:00Z",
        "amount": "25",
        "currency": "EUR",
        "debtorAccount": "A",
        "creditorAccount": "B",
        **members,
    }
    return {name: value for name, value in record.items() if value is not None}


def reported(number, code="ACCC", **members):
    time = f"2026-02-03T10:{number:02}:30Z"
    record = {"txTp": STATUS, "msgId": f"s{number}", "endToEndId": f"e{number}", "creDtTm": time}
    return {**record, "status": code, **members}


def backtest(config, messages, *flags):
    return run(DORIA, "backtest", "--config", config, *flags, "-", stdin=format_lines(messages))


def summarize(notes):
    return {
        note["code"]: (note["count"], {each["subject"]: each["count"] for each in note["details"]})
        for note in notes
    }


def notes(config, messages):
    """The backtest's, once both commands have been found to print the same on standard error."""
    result = backtest(config, messages, "--format=json")
    (only,) = json.loads(result.stdout)["configurations"]
    assert run_replay(config, messages).stderr == result.stderr
    for note in only["notes"]:
        details = [f"{each['count']} × {each['subject']}" for each in note["details"]]  # noqa: RUF001
        assert all(line in result.stderr for line in (note["message"], *details, note["advice"]))
    return summarize(only["notes"]), result.stderr


@pytest.fixture
def on_statuses(tmp_path):
    return velocity_pack(tmp_path, cfg="1", route=STATUS)


@pytest.fixture
def on_transfers(tmp_path):
    return velocity_pack(tmp_path, cfg="2", route=TRANSFER)


def test_tidy_input_gets_no_note(on_statuses, on_transfers):
    traffic = parse_lines(run(DORIA, "simulate", "all", "--count=100").stdout)
    assert notes(STARTER_PACK, traffic) == ({}, "")
    early = reported(2, "RJCT", creDtTm=paid(2)["creDtTm"])
    lives = [paid(1), reported(1, "PDNG"), early, paid(2)]
    assert notes(on_statuses, lives) == notes(on_transfers, lives) == ({}, "")


def test_missing_accounts_and_the_rules_that_they_stop(tmp_path):
    rules = [rule(name, maxQueryRange=DAY_MS) for name in ("901", "017", "902")]
    config = measuring(*rules).write(tmp_path)
    messages = [
        paid(1),
        paid(2, debtorAccount=None),
        paid(3, debtorAccount="NOTPROVIDED", creditorAccount=None),
    ]
    found, said = notes(config, messages)
    assert found == {
        "no-account": (2, {"the debtor": 2, "the creditor": 1}),
        "rule-error": (
            2,
            {
                "The payment names no debtor account (rules 901, 017)": 2,
                "The payment names no creditor account (rule 902)": 1,
            },
        ),
    }
    assert "no-account on 2 of 3 verdicts" in said
    assert "--column debtorAccount=TITLE" in said


def test_a_backtest_counts_rule_errors_in_each_form(on_transfers, tmp_path):
    messages = [paid(1), paid(2, debtorAccount=None), paid(3, debtorAccount=None)]
    page = tmp_path / "report.html"
    tables = backtest(on_transfers, messages, "--html", page)
    assert re.search(r"ERRORS .*\nvelocity@2 +100 +200 +0 +0 +2 ", tables.stdout)
    assert tables.stdout.endswith(tables.stderr)
    assert "rule-error on 2 of 3 verdicts" in tables.stderr
    held = re.search(r'type="application/json">([^<]*)</script>', page.read_text())
    (only,) = json.loads(held[1])["configurations"]
    assert [(each["errors"], each["ruleErrors"]) for each in only["typologies"]] == [(2, 2)]
    assert summarize(only["notes"])["rule-error"][0] == 2


def test_status_words_are_named_whether_or_not_they_are_judged(on_statuses, on_transfers):
    words = ["Booked", "ACSP", "Booked", "ACCC", "RJCT"]
    messages = [each for n, word in enumerate(words) for each in (paid(n), reported(n, word))]
    for config, where in ((on_statuses, "3 of 5 verdicts"), (on_transfers, "3 of the messages")):
        found, said = notes(config, messages)
        assert found == {"unlisted-status": (3, {"Booked": 2, "ACSP": 1})}
        assert where in said
        assert "--value status:WRITTEN=ACCC" in said


def test_a_status_word_cannot_steer_the_terminal(on_statuses):
    said = run_replay(on_statuses, [paid(1), reported(1, "ok\x1b[2J")]).stderr
    assert "ok\\x1b[2J" in said


@pytest.mark.parametrize("more", [0, 1, 2])
def test_details_past_the_limit_are_counted_together(on_statuses, more):
    numbers = range(DETAILS_MAX + more)
    messages = [each for n in numbers for each in (paid(n), reported(n, f"word{n}"))]
    _, details = notes(on_statuses, messages)[0]["unlisted-status"]
    assert details.pop("others", 0) == more
    assert details == {f"word{n}": 1 for n in range(DETAILS_MAX)}


@pytest.mark.parametrize(("more", "ending"), [(0, "030)"), (1, "030 and more)")])
def test_only_the_first_rules_of_a_reason_are_named(tmp_path, more, ending):
    names = ["004", "007", "008", "044", "048", "076", "017", "030", "901"][: RULES_MAX + more]
    windows = {"017": {"maxQueryRange": DAY_MS}, "901": {"maxQueryRange": DAY_MS}}
    config = measuring(*(rule(name, **windows.get(name, {})) for name in names)).write(tmp_path)
    (subject,) = notes(config, [paid(1, debtorAccount=None)])[0]["rule-error"][1]
    assert subject.endswith(ending)


def test_transfers_that_get_no_status(on_statuses):
    found, said = notes(on_statuses, [paid(1), paid(2)])
    assert found == {"without-status": (2, {"pacs.008": 2}), "nothing-judged": (2, {})}
    assert "--default status=ACCC" in said
    debits = [paid(n, txTp="pacs.003") for n in (3, 4)]
    found, _ = notes(on_statuses, [paid(1), paid(2), *debits, reported(1), reported(3)])
    assert found == {"without-status": (2, {"pacs.008": 1, "pacs.003": 1})}


def test_other_tenants_and_types_that_the_map_does_not_route(on_transfers):
    messages = [paid(1), paid(2, txTp="pacs.009"), paid(3, TenantId="east"), reported(1)]
    assert notes(on_transfers, messages)[0] == {
        "no-map": (1, {"east": 1}),
        "not-routed": (1, {"pacs.009": 1}),
    }


def test_guesses_and_retries(on_statuses, on_transfers):
    uetr = "6d1f0c0e-3b5a-4c7d-9e21-0a1b2c3d4e5f"
    reused = [paid(1), paid(2, endToEndId="e1", debtorAccount="C"), reported(3, endToEndId="e1")]
    retried = [paid(4, uetr=uetr), paid(5, endToEndId="e4", uetr=uetr), reported(5, uetr=uetr)]
    expected = {"guessed-join": (1, {}), "retry": (1, {})}
    assert notes(on_transfers, reused + retried)[0] == expected
    assert notes(on_statuses, [*retried, *reused])[0]["without-status"] == (1, {"pacs.008": 1})


def test_each_configuration_has_its_own_notes(on_statuses, on_transfers):
    said = backtest(on_transfers, [paid(1)], "--config", on_statuses).stderr
    assert "note on A" not in said
    assert "note on B  Nothing was judged" in said


def test_stored_statuses_are_placed_by_the_map_under_test(fleet, on_statuses, tmp_path):
    fleet.doria("config", "apply", on_statuses)
    fleet.start("ingest")
    fleet.send([paid(1), reported(1, "ACSP"), paid(2), reported(2), paid(3), reported(3)])
    fleet.wait_until(lambda: len(fleet.sql("SELECT id FROM messages")) == 6, "the history")
    draft = velocity_pack(tmp_path, cfg="3", route=STATUS)
    network_map = json.loads((draft / "network-map.json").read_text())
    (draft / "network-map.json").write_text(
        json.dumps({**network_map, "successStatuses": ["ACSP"]})
    )
    configs = ("--config", on_statuses, "--config", draft)
    result = fleet.doria("backtest", *configs, "--format=json", "--from=2026-01-01")
    assert [summarize(each["notes"]) for each in json.loads(result.stdout)["configurations"]] == [
        {"unlisted-status": (1, {"ACSP": 1})},
        {"unlisted-status": (2, {"ACCC": 2})},
    ]
