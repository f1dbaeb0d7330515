"""Agreement with Tazama, on its own configurations and on recorded cases."""

import json
import os
import sys
from collections import Counter
from datetime import UTC, datetime

import pytest

from harness.agreement import replayed_and_strained
from harness.builders import write_json
from harness.fleet import ROLES, new_fleet
from harness.project import DORIA, REFERENCE, format_lines, parse_lines, run
from harness.verdicts import counts, essence

CASES = sorted((REFERENCE / "conformance/cases").glob("*")) if REFERENCE else []
BURSTS = int(os.environ.get("DORIA_TEST_BURSTS", "3"))


def check(*words):
    return run(sys.executable, REFERENCE / "conformance/check", *words).stdout


def time_of(message):
    body = next(
        value for value in message.values() if isinstance(value, dict) and "GrpHdr" in value
    )
    time = datetime.fromisoformat(body["GrpHdr"]["CreDtTm"])
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def lines_of(path):
    return parse_lines(path.read_text())


def is_chronological(case):
    last = {}
    for message in lines_of(case / "input.jsonl"):
        tenant, time = message.get("TenantId"), time_of(message)
        if time < last.get(tenant, time):
            return False
        last[tenant] = time
    return True


CHRONOLOGICAL = [case for case in CASES if is_chronological(case)]


def tenant_for(case, document, member):
    """Cases share one fleet, so each of their tenants is prefixed with the case's name."""
    return f"{case.name}:{document.get(member, 'DEFAULT')}"


def with_own_tenants(case, value):
    if isinstance(value, list):
        return [with_own_tenants(case, item) for item in value]
    if not isinstance(value, dict):
        return value
    copy = {name: with_own_tenants(case, member) for name, member in value.items()}
    if "tenantId" in value:
        copy["tenantId"] = tenant_for(case, value, "tenantId")
    return copy


def install(fleet, case):
    folder = fleet.folder / case.name
    for path in (case / "config").rglob("*.json"):
        document = {"tenantId": "DEFAULT", **json.loads(path.read_text())}
        write_json(folder / path.relative_to(case), with_own_tenants(case, document))
    # Some cases are about broken configuration.
    fleet.doria("config", "apply", "--force", folder / "config")
    if (case / "conditions.json").exists():
        conditions = json.loads((case / "conditions.json").read_text())
        own = [{**each, "tenantId": tenant_for(case, each, "tenantId")} for each in conditions]
        fleet.doria("conditions", "add", write_json(folder / "conditions.json", own))


@pytest.fixture(scope="module")
def fleet_evaluations(reference, servers, tmp_path_factory):
    with new_fleet(servers, tmp_path_factory.mktemp("conformance")) as fleet:
        for case in CHRONOLOGICAL:
            install(fleet, case)
        fleet.start()
        fleet.send(
            [
                {**message, "TenantId": tenant_for(case, message, "TenantId")}
                for case in CHRONOLOGICAL
                for message in lines_of(case / "input.jsonl")
            ]
        )
        expected = sum(len(lines_of(case / "expected.jsonl")) for case in CHRONOLOGICAL)
        return fleet.tail("evaluations", expected)


def test_replay_passes_every_case(reference):
    assert CASES, f"no cases in {reference}"
    assert f"{len(CASES)} passed, 0 failed" in check(DORIA)


@pytest.mark.parametrize("case", CHRONOLOGICAL, ids=lambda case: case.name)
def test_the_fleet_passes_a_chronological_case(case, fleet_evaluations, tmp_path):
    prefix = f"{case.name}:"
    own = [
        {**each, "tenantId": each["tenantId"].removeprefix(prefix)}
        for each in fleet_evaluations
        if each["tenantId"].startswith(prefix)
    ]
    (tmp_path / "evaluations").write_text(format_lines(own))
    assert "1 passed, 0 failed" in check("--compare", case.name, tmp_path / "evaluations")


@pytest.mark.parametrize("burst", range(BURSTS))
def test_a_burst_from_kcat_is_counted_exactly(burst, reference, servers, tmp_path):
    case = reference / "conformance/cases/fds-velocity-pacs008"
    keyed = "".join(
        f"{each['FIToFICstmrCdtTrf']['CdtTrfTxInf']['PmtId']['EndToEndId']}\t{json.dumps(each)}\n"
        for each in lines_of(case / "input.jsonl")
    )
    with new_fleet(servers, tmp_path, partitions=6) as fleet:
        fleet.doria("config", "apply", case / "config")
        fleet.start(*ROLES, *ROLES)
        run("kcat", "-P", "-b", fleet.brokers, "-t", fleet.topic("ingress"), "-K\t", stdin=keyed)
        evaluations = fleet.tail("evaluations", 40)
        assert len({record.partition for record in fleet.read("ingress")}) == 6
        assert len(fleet.read("alerts")) == 38
    assert counts(evaluations) == {f"tx-{number:04}": number for number in range(1, 41)}
    assert Counter(each["report"]["status"] for each in evaluations) == {"NALT": 2, "ALRT": 38}


@pytest.mark.parametrize(
    ("name", "tenant"),
    [
        ("public", "DEFAULT"),
        ("fds", "DEFAULT"),
        ("multitenant/tenant-001", "tenant-001"),
        ("multitenant/tenant-002", "tenant-002"),
    ],
)
def test_tazama_configuration_loads_unchanged(name, tenant, reference, fleet):
    folder = reference / "data/tazama-config" / name
    fleet.doria("config", "check", folder)
    fleet.doria("config", "apply", folder)
    fleet.start("all")
    payments = fleet.doria("simulate", "velocity", "--tenant", tenant).stdout
    replayed = fleet.doria("replay", "--config", folder, "--format=json", "-", stdin=payments)
    expected = parse_lines(replayed.stdout)
    assert expected
    fleet.doria("send", "-", stdin=payments)
    assert sorted(map(essence, fleet.tail("evaluations", len(expected)))) == sorted(
        map(essence, expected)
    )


def test_tazamas_31_typologies_agree_with_replay_through_eviction_and_a_restart(fleet, reference):
    replayed, strained = replayed_and_strained(fleet, reference / "data/tazama-config/full-31")
    assert strained == replayed
