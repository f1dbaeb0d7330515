"""`doria simulate --untidy`: all the kinds are there, and Doria reads every message."""

import hashlib
from collections import Counter

from harness.packs import measuring, rule
from harness.project import DORIA, parse_lines, run
from harness.verdicts import values

PAYMENTS = 1500


def simulate(*words):
    return run(DORIA, "simulate", *words).stdout


def test_tidy_traffic_is_what_the_first_release_printed():
    assert hashlib.sha256(simulate("all").encode()).hexdigest().startswith("94510f183a2a0543")


def test_the_same_options_give_the_same_bytes_and_share_no_message_with_a_tidy_run():
    untidy = simulate("all", "--untidy")
    assert untidy == simulate("all", "--untidy")
    runs = [
        {each["msgId"] for each in parse_lines(run(DORIA, "inspect", "-", stdin=text).stdout)}
        for text in (untidy, simulate("all"))
    ]
    assert not runs[0] & runs[1]


def test_every_kind_of_untidiness_is_there(tmp_path):
    text = simulate("normal", "--untidy", "--count", PAYMENTS)
    records = parse_lines(run(DORIA, "inspect", "-", stdin=text).stdout)
    assert {each["txTp"][:8] for each in records} == {"pacs.008", "pacs.002", "pacs.004"}
    assert {each.get("status") for each in records} == {None, "ACCC", "RJCT", "PDNG", "RCVD"}
    assert any(each.get("groupStatus") for each in records)
    references = Counter(each["endToEndId"] for each in records if "debtorName" in each)
    assert references["NOTPROVIDED"] > 0
    assert any(count > 2 for name, count in references.items() if name.startswith("invoice"))
    assert all(each in text for each in ('"DE', '"de', "\u00a0", '"BICFI"', '"N/A"'))

    config = measuring(rule("091"), routes=["pacs.002"]).write(tmp_path)
    replay = run(DORIA, "replay", "--config", config, "--format=json", "-", stdin=text)
    verdicts = parse_lines(replay.stdout)
    assert len(verdicts) == sum(each["txTp"].startswith("pacs.002") for each in records)
    caveats = {caveat for each in verdicts for caveat in each["caveats"]}
    assert caveats == {"retry", "guessed-join", "no-account"}


def test_an_account_is_one_account_however_it_is_written(tmp_path):
    held = rule("083")
    config = measuring(held).write(tmp_path)
    text = simulate("normal", "--untidy", "--count", PAYMENTS)
    replay = run(DORIA, "replay", "--config", config, "--format=json", "-", stdin=text)
    verdicts = parse_lines(replay.stdout)
    assert sum("retry" not in each["caveats"] for each in verdicts) == PAYMENTS
    assert max(values(verdicts, held)) == 1
