"""backtest, over files and over stored history."""

import json
import re
from collections import Counter

import pytest

from harness.builders import STATUS, account_condition, status, transfer, velocity_pack, write_json
from harness.project import DORIA, ROOT, format_lines, parse_lines, run

# Amina pays six times and Chipo three: the packs count each debtor's payments.
PAYMENTS = [transfer(number) for number in range(1, 7)] + [
    transfer(number, debtor="chipo", creditor="dede") for number in range(7, 10)
]


def backtest(*flags, messages=PAYMENTS, status=0):
    return run(DORIA, "backtest", *flags, "-", stdin=format_lines(messages), status=status)


def report_of(*flags, **named):
    return json.loads(backtest("--format=json", *flags, **named).stdout)


def confusion(accuracy):
    return accuracy["truePositives"], accuracy["falsePositives"], accuracy["falseNegatives"]


@pytest.fixture
def pack(tmp_path):
    return f"--config={velocity_pack(tmp_path)}"


def labels(folder, text):
    (folder / "labels.csv").write_text(text)
    return f"--labels={folder / 'labels.csv'}"


def test_rates_outcomes_and_scores(pack):
    (only,) = report_of(pack)["configurations"]
    assert (only["payments"], only["alerted"], only["blocked"]) == (9, 3, 2)
    assert (only["alertRate"], only["blockRate"]) == (3 / 9, 2 / 9)
    outcomes = {each["subRuleRef"]: each["count"] for each in only["rules"][0]["outcomes"]}
    assert outcomes == {".01": 4, ".02": 3, ".03": 2}
    scores = only["typologies"][0]["scores"]
    assert {each["lowest"]: each["count"] for each in scores["bins"]} == {0: 4, 100: 3, 200: 2}
    assert (scores["median"], scores["p90"]) == (100, 200)
    assert re.search(r"\b9 +3 +33\.33% +2 +22\.22%", backtest(pack).stdout)


def test_changes_are_per_payment_whichever_message_is_judged(pack, tmp_path):
    other = velocity_pack(tmp_path, cfg="2.0.0", route=STATUS, alert_at=4, block_at=5)
    messages = [each for number in range(9) for each in (PAYMENTS[number], status(number + 1))]
    changes = report_of(pack, "--config", other, messages=messages)["changes"]
    assert [
        (each["endToEndId"], each["from"], each["to"], each["fromCause"])
        for each in changes["payments"]
    ] == [(name, "ALERT", "PASS", "velocity@1.0.0 = 100") for name in ("e3", "e9")]
    assert changes["matrix"]["BLOCK"]["BLOCK"] == 2
    limited = report_of(pack, "--config", other, "--changes=1", messages=messages)["changes"]
    assert (limited["count"], len(limited["payments"])) == (2, 1)


def test_a_list_of_frauds_makes_the_other_payments_genuine(pack, tmp_path):
    flag = labels(tmp_path, "endToEndId,label\ne2,1\ne5,yes\ne6,fraud\nelsewhere,1\n")
    report = report_of(pack, flag)
    (only,) = report["configurations"]
    assert (report["labels"]["genuine"], report["labels"]["unseenFraud"]) == (6, 1)
    assert confusion(only["accuracy"]) == (2, 3, 1)
    assert (only["accuracy"]["precision"], only["accuracy"]["recall"]) == (2 / 5, 2 / 3)
    sweep = {each["threshold"]: confusion(each) for each in only["typologies"][0]["sweep"]}
    assert sweep == {0: (3, 6, 0), 100: (2, 3, 1), 200: (2, 0, 1)}
    assert only["typologies"][0]["best"]["threshold"] == 200


def test_labels_per_account(pack, tmp_path):
    flags = [
        labels(tmp_path, "Konto;Betrug\r\namina;1\r\nbaraka;0\r\nchipo;0\r\n"),
        "--label-column=account=Konto",
        "--label-column=label=Betrug",
    ]

    def measure(*more):
        return confusion(report_of(pack, *flags, *more)["configurations"][0]["accuracy"])

    assert measure() == (1, 2, 0)
    assert measure("--unlisted=genuine") == (1, 3, 0)
    assert measure("--label-side=debtor") == (1, 1, 0)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("id,fraud\ne1,1\n", "no header has"),
        ("msgId,label\n", "no labels"),
        ("msgId,label\nt1,maybe\n", 'labels.csv:2: label "maybe"'),
        ("msgId,label\nt1,1\nt1,0\n", "labels.csv:3: msgId"),
        ("msgId,label\nt1,1,2\n", "3 cells"),
        ("msgId,label\n,1\n", "is empty"),
    ],
)
def test_bad_labels_are_refused(pack, tmp_path, text, complaint):
    assert complaint in backtest(pack, labels(tmp_path, text), status=2).stderr


def test_refused_messages_are_reported_once_and_noted(pack):
    result = backtest(pack, pack, messages=[transfer(1), status(2)], status=1)
    assert result.stderr.count("no transfer with") == 1
    assert "refused, and so not judged: 1" in result.stdout


def test_the_page_keeps_users_text_as_text_and_needs_nothing_else(pack, tmp_path):
    name = "</script><!--<img src=x>"
    messages = [transfer(number, debtor=name) for number in range(3)]
    other = velocity_pack(tmp_path, cfg="2.0.0", alert_at=4)
    page = tmp_path / "report.html"
    report = report_of(pack, "--config", other, "--html", page, messages=messages)
    assert report["changes"]["payments"][0]["debtorAccount"] == name
    held = re.search(r'type="application/json">([^<]*)</script>', page.read_text())
    assert json.loads(held[1]) == report
    assert not re.search(r"<[^>]*\b(src|href)=", page.read_text())


def test_it_agrees_with_replay():
    pack, payments = ROOT / "rules/packs/starter", run(DORIA, "simulate", "all").stdout
    replayed = run(DORIA, "replay", "--config", pack, "--format=json", "-", stdin=payments)
    decisions = Counter(each["decision"] for each in parse_lines(replayed.stdout))
    (only,) = report_of("--config", pack, messages=parse_lines(payments))["configurations"]
    assert (only["alerted"], only["blocked"]) == (decisions["ALERT"], decisions["BLOCK"])


def test_stored_history_is_warmed_and_keeps_its_joins(fleet, tmp_path):
    fleet.start("ingest")
    fleet.send([each for number in range(9) for each in (PAYMENTS[number], status(number + 1))])
    fleet.wait_until(lambda: len(fleet.sql("SELECT id FROM messages")) == 18, "the history")
    # A status joins the newest transfer with its EndToEndId, and this one came too late for it.
    impostor = transfer(3, debtor="eve")
    impostor["FIToFICstmrCdtTrf"]["GrpHdr"].update(MsgId="late", CreDtTm="2026-01-05T10:00:03.2Z")
    fleet.send([impostor])
    fleet.wait_until(lambda: len(fleet.sql("SELECT id FROM messages")) == 19, "the impostor")
    fleet.sql("DELETE FROM document_blocks")
    pack = velocity_pack(tmp_path, route=STATUS)

    def figures():
        span = ("--from=2026-01-05T10:00:03", "--until=2026-01-05T10:00:08")
        report = json.loads(
            fleet.doria("backtest", "--config", pack, "--format=json", *span).stdout
        )
        (only,) = report["configurations"]
        return report["warmingMessages"], only["payments"], only["alerted"], only["blocked"]

    assert figures() == (4, 5, 2, 2)
    block = account_condition("non-overridable-block", "chipo")
    block["body"]["incptnDtTm"] = "2026-01-01T00:00:00Z"
    fleet.doria("conditions", "add", write_json(tmp_path / "block.json", block))
    assert figures() == (4, 5, 2, 3)
    assert fleet.sql("SELECT id FROM evaluations") == []


def test_stored_history_gives_what_its_files_give(fleet):
    payments = run(DORIA, "simulate", "all", "--count=400").stdout
    fleet.start("ingest")
    fleet.doria("send", "-", stdin=payments)
    fleet.wait_until(lambda: len(fleet.sql("SELECT id FROM messages")) == 800, "the history")
    packs = [f"--config={ROOT / 'rules/packs' / name}" for name in ("starter", "scams-and-mules")]
    stored = fleet.doria("backtest", *packs, "--format=json", "--from=2026-01-01")
    from_files = report_of(*packs, messages=parse_lines(payments))
    assert {**json.loads(stored.stdout), "source": "-"} == from_files


def test_the_laundering_pack_flags_the_third_instalment():
    messages = [each for number in range(3) for each in (transfer(number), status(number))]
    report = report_of("--config", ROOT / "rules/packs/laundering", messages=messages)
    typologies = report["configurations"][0]["typologies"]
    assert {each["cfg"]: each["reviews"] for each in typologies if each["reviews"]} == {
        "instalments@1.0.0": 1
    }
