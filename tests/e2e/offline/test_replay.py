"""replay on untidy input: repeats, early and unlisted statuses, and several tenants."""

import pytest

from harness.builders import STATUS, account_condition, status, transfer, velocity_pack, write_json
from harness.judging import run_replay
from harness.packs import FLOW_RULE, MINUTE_MS, Pack, rule, typology, weighing
from harness.project import parse_lines
from harness.verdicts import counts


@pytest.fixture
def pack(tmp_path):
    return velocity_pack(tmp_path, route=STATUS)


def test_a_resend_is_not_judged_again_and_counts_once(pack):
    messages = [transfer(1), transfer(1), status(1), status(1), transfer(2), status(2), status(1)]
    assert counts(parse_lines(run_replay(pack, messages).stdout)) == {"s1": 1, "s2": 2}


def test_other_content_under_a_used_id_is_refused_and_the_first_stands(pack):
    messages = [transfer(1), transfer(1, debtor="chausiku"), status(1), transfer(2), status(2)]
    result = run_replay(pack, messages, status=1)
    assert ":2: " in result.stderr
    assert counts(parse_lines(result.stdout)) == {"s1": 1, "s2": 2}


def test_a_status_waits_for_its_transfer(pack):
    messages = [status(1), transfer(1), transfer(2), status(2)]
    assert counts(parse_lines(run_replay(pack, messages).stdout)) == {"s1": 1, "s2": 2}


def test_a_status_whose_transfer_never_comes_is_reported(pack):
    result = run_replay(pack, [transfer(1), status(1), status(2)], status=1)
    assert ":3: " in result.stderr
    assert counts(parse_lines(result.stdout)) == {"s1": 1}


def test_tenants_with_the_same_names_share_no_history_configuration_or_condition(tmp_path):
    for tenant, cut in (("north", 2), ("south", 3)):
        count = weighing(rule("901", cuts=[cut], maxQueryRange=MINUTE_MS), b02=1)
        terms = {"count": count, "flow": (FLOW_RULE, {"none": 0})}
        scoring = typology("burst", terms, ["Add", "count"], alertThreshold=1)
        Pack([scoring]).write(tmp_path / "config", tenant)
    block = {**account_condition("overridable-block", "chausiku"), "tenantId": "south"}
    messages = [
        {**message, "TenantId": tenant}
        for message in (transfer(1), transfer(2), transfer(3, "chausiku"))
        for tenant in ("north", "south", "unconfigured")
    ]
    conditions = write_json(tmp_path / "conditions.json", [block])
    result = run_replay(tmp_path / "config", messages, "--conditions", conditions)
    assert [
        (each["tenantId"], *counts([each]).values(), each["decision"])
        for each in parse_lines(result.stdout)
    ] == [
        ("north", 1, "PASS"),
        ("south", 1, "PASS"),
        ("north", 2, "ALERT"),
        ("south", 2, "PASS"),
        ("north", 1, "PASS"),
        ("south", 1, "BLOCK"),
    ]


def test_a_positive_status_that_the_map_does_not_list_is_reported_once(pack):
    messages = [each for number in (1, 2) for each in (transfer(number), status(number, "ACSP"))]
    result = run_replay(pack, messages)
    assert counts(parse_lines(result.stdout)) == {"s1": 0, "s2": 0}
    assert result.stderr.count("successStatuses") == 1
