"""Wherever a block shows as in force, a map that does not apply it is reported."""

import json
from copy import deepcopy

import pytest

from harness.builders import (
    STATUS,
    TRANSFER,
    account_condition,
    status,
    transfer,
    velocity_pack,
    write_json,
)
from harness.gateway import CONFIGURATION, FLOW, Gateway
from harness.judging import run_replay
from harness.project import DORIA, format_lines, parse_lines, run

BLOCK = account_condition("non-overridable-block", "amina")["body"]
PARTLY = (
    "1 block of tenant DEFAULT is not applied to every message, "
    f"because map 1.0.0 does not list EFRuP for {STATUS}."
)


def with_routes(pack, change):
    path = pack / "network-map.json"
    document = json.loads(path.read_text())
    change(document["messages"])
    write_json(path, document)
    return pack


def add_status_route_without_efrup(routes):
    routes.append(deepcopy(routes[0]) | {"txTp": STATUS})
    routes[1]["typologies"][0]["rules"].pop()


@pytest.fixture
def partly(tmp_path):
    return with_routes(velocity_pack(tmp_path), add_status_route_without_efrup)


def replay(pack, condition, *flags):
    file = write_json(pack.parent / "conditions.json", condition)
    done = run_replay(pack, [transfer(1), status(1)], "--conditions", file, *flags)
    verdicts = [(each["decision"], each["caveats"]) for each in parse_lines(done.stdout)]
    return verdicts, done.stderr


def test_replay_backtest_and_check_name_the_route_that_lacks_efrup(partly, tmp_path):
    verdicts, said = replay(partly, BLOCK)
    assert verdicts == [("BLOCK", []), ("PASS", ["block-not-applied"])]
    assert PARTLY in said
    flags = ("--config", partly, "--conditions", tmp_path / "conditions.json")
    assert PARTLY in run(DORIA, "backtest", *flags, "-", stdin=format_lines([transfer(1)])).stderr
    findings = parse_lines(run(DORIA, "config", "check", "--format=json", partly).stdout)
    assert [
        (each["severity"], each["path"])
        for each in findings
        if f"EFRuP, so blocks are not applied to {STATUS}" in each["message"]
    ] == [("warning", "messages[1]")]


@pytest.mark.parametrize(
    "members", [{"evtTp": [TRANSFER]}, {"evtTp": [TRANSFER, "pain.001"]}, {"condTp": "override"}]
)
def test_nothing_is_said_where_no_block_misses_a_judged_message(members, partly):
    assert "EFRuP" not in replay(partly, BLOCK | members)[1]


def test_a_block_on_a_type_or_a_tenant_that_is_never_judged_is_reported(tmp_path):
    pack = velocity_pack(tmp_path)
    assert "EFRuP for any type of message in evtTp" in replay(pack, BLOCK | {"evtTp": [STATUS]})[1]
    said = replay(pack, BLOCK | {"tenantId": "north"})[1]
    assert "tenant north is not applied, because it has no active map" in said


def test_efrup_in_a_shadow_typology_applies_blocks(tmp_path):
    pack = velocity_pack(tmp_path)
    with_routes(pack, lambda routes: routes[0]["typologies"][0].update(shadow=True))
    verdicts, said = replay(pack, BLOCK)
    assert verdicts == [("BLOCK", [])]
    assert "not applied" not in said + run(DORIA, "config", "check", pack).stdout


def test_the_tenant_of_a_replay_is_that_of_conditions_which_name_none(tmp_path):
    verdicts, _ = replay(velocity_pack(tmp_path, tenant="north"), BLOCK, "--tenant=north")
    assert verdicts == [("BLOCK", [])]


def test_the_commands_and_the_gateway_report_stored_blocks_until_they_end(fleet, partly, tmp_path):
    def problems():
        report = json.loads(fleet.doria("status", "--format=json", status=1).stdout)
        return [each["message"] for each in report["problems"] if "block" in each["code"]]

    assert "not applied" not in fleet.doria("config", "apply", partly).stderr
    file = write_json(tmp_path / "block.json", BLOCK)
    added = fleet.doria("conditions", "add", file, "--format=json")
    assert PARTLY in added.stderr
    assert PARTLY in fleet.doria("conditions", "list").stderr
    assert "not applied" not in fleet.doria("conditions", "list", "--tenant=north").stderr
    assert PARTLY in fleet.doria("config", "apply", partly).stderr
    assert problems() == [PARTLY]

    sound = velocity_pack(tmp_path, cfg="2.0.0")
    assert "not applied" not in fleet.doria("config", "apply", sound).stderr
    assert problems() == []
    gateway = Gateway(fleet)
    assert "warnings" not in gateway.get("/v1/conditions/account")
    activated = gateway.call("POST", f"{CONFIGURATION}/network_map/1.0.0/activate", json={})
    assert activated.json()["warnings"] == [PARTLY]
    assert PARTLY in fleet.doria("config", "activate", "1.0.0").stderr
    assert gateway.get("/v1/conditions/entity")["warnings"] == [PARTLY]
    listed = gateway.get(f"{FLOW}/account", id="amina", schmenm="MSISDN", agt="bank-1")
    assert listed["warnings"] == [PARTLY]

    fleet.doria("conditions", "end", json.loads(added.stdout)["condId"])
    assert problems() == []
    body = BLOCK | {"forceCret": True, "xprtnDtTm": "2090-01-01T00:00:00.000Z"}
    assert gateway.call("POST", f"{FLOW}/account", json=body).json()["warnings"] == [PARTLY]
