"""What Tazama's own clients and test collections expect."""

import json
import sys
import uuid
from datetime import UTC, datetime, timedelta

import pytest
from test_conformance import CASES, CHRONOLOGICAL, install, lines_of, tenant_for

from harness.fleet import new_fleet
from harness.gateway import CONFIGURATION, REPORT, Gateway, route_of
from harness.project import format_lines, run
from harness.verdicts import rule_results

AMOUNT = 250
FULL_VALUES = {"001": 300_000, "028": 25, "091": AMOUNT} | dict.fromkeys(
    ["016", "017", "030", "044", "045", "083", "084"], 1
)


@pytest.fixture(scope="module")
def shared(reference, servers, tmp_path_factory):
    with new_fleet(servers, tmp_path_factory.mktemp("tazama")) as fleet:
        fleet.start("all")
        yield fleet


@pytest.fixture(scope="module")
def gateway(shared):
    return Gateway(shared, "--report-wait=10s")


def recorded(reference, name):
    return json.loads((reference / "data/tazama-outputs" / f"{name}.json").read_text())


def upload(gateway, tenant, folder, map_name):
    def post(kind, document):
        path = f"{CONFIGURATION}/{kind}"
        gateway.call("POST", path, 201, json=document, params={"tenantId": tenant})

    for kind, name in (("rule", "rules"), ("typology", "typologies")):
        post(kind, [json.loads(path.read_text()) for path in (folder / name).glob("*.json")])
    post("network_map", json.loads((folder / map_name).read_text()))


def fresh_payment(reference):
    """By a debtor of 25, concluded five minutes later."""
    transfer = recorded(reference, "http-ok-pacs008")["request"]["body"]
    status = recorded(reference, "http-ok-pacs002")["request"]["body"]
    now, end_to_end = datetime.now(UTC), uuid.uuid4().hex
    for body, time in (
        (transfer["FIToFICstmrCdtTrf"], now - timedelta(minutes=5)),
        (status["FIToFIPmtSts"], now),
    ):
        body["GrpHdr"].update(MsgId=uuid.uuid4().hex, CreDtTm=time.isoformat())
    payment = transfer["FIToFICstmrCdtTrf"]["CdtTrfTxInf"]
    payment["PmtId"]["EndToEndId"] = end_to_end
    payment["Purp"]["Cd"] = "MP2P"
    payment["InstdAmt"]["Amt"]["Amt"] = AMOUNT
    born = (now - timedelta(days=365.25 * 25.5)).date().isoformat()
    payment["Dbtr"]["Id"]["PrvtId"]["DtAndPlcOfBirth"]["BirthDt"] = born
    status["FIToFIPmtSts"]["TxInfAndSts"].update(OrgnlEndToEndId=end_to_end, TxSts="ACCC")
    return transfer, status


@pytest.mark.parametrize(
    ("folder", "map_name", "rule_count", "values"),
    [
        pytest.param("public", "network-map-901-only.json", 2, {"901": 1}, id="1.1"),
        pytest.param("public", "network-map.json", 3, {"901": 1, "902": 1}, id="2.1"),
        pytest.param("full", "network-map.json", 34, FULL_VALUES, id="3.1"),
    ],
)
def test_the_newman_collections(folder, map_name, rule_count, values, gateway, reference):
    tenant = f"newman-{rule_count}"
    upload(gateway, tenant, reference / "data/tazama-config" / folder, map_name)
    transfer, status = fresh_payment(reference)

    assert gateway.call("GET", "/", json={"ignored": True}).json() == {"status": "UP"}
    for message in (transfer, status):
        reply = gateway.submit(message, tenantId=tenant)
        assert reply == {"message": "Transaction is valid", "data": message}
    query = {"msgid": status["FIToFIPmtSts"]["GrpHdr"]["MsgId"], "tenantId": tenant}
    found = gateway.call("GET", REPORT, params=query, data="ignored").json()

    assert found["message"] == "Report was found"
    report, rules = found["data"]["report"], rule_results(found["data"])
    (typology,) = report["tadpResult"]["typologyResult"]
    assert (report["status"], len(rules), typology["review"]) == ("NALT", rule_count, False)
    assert typology["result"] == sum(rule["wght"] for rule in rules)
    assert typology["result"] < typology["workflow"]["alertThreshold"]
    assert typology["workflow"]["interdictionThreshold"] > 0
    assert min(report["metaData"]["prcgTmDP"], report["metaData"]["prcgTmED"]) > 0
    assert all(each["prcgTm"] > 0 for each in (report["tadpResult"], typology, *rules))
    assert not any("reason" in rule or "desc" in rule for rule in rules)
    measured = {rule["id"].split("@")[0]: rule["indpdntVarbl"] for rule in rules}
    assert measured == dict.fromkeys(measured, 0) | values


@pytest.mark.parametrize(
    "name",
    [
        "http-ok-pacs008",
        "http-invalid-json",
        "admin-condition-past-inception",
        "admin-condition-override-without-expiry",
    ],
)
def test_an_answer_equals_the_recorded_one(name, gateway, reference):
    request, expected = (recorded(reference, name)[part] for part in ("request", "response"))
    body = request["body"]
    reply = gateway.call(
        request["method"],
        request["path"],
        expected["status"],
        data=body if isinstance(body, str) else json.dumps(body),
        headers={"Content-Type": "application/json"},
    )
    assert reply.headers.get("Content-Type") == expected["contentType"]
    assert reply.json() == expected["body"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_conformance_case_one_message_at_a_time(case, gateway, shared, reference, tmp_path):
    """Only a case that goes back in time has to wait for each verdict."""
    install(shared, case)
    messages = [
        {**each, "TenantId": tenant_for(case, each, "TenantId")}
        for each in lines_of(case / "input.jsonl")
    ]

    def send_all(wait):
        return [gateway.call("POST", f"{route_of(m)}?wait={wait}", None, json=m) for m in messages]

    # A status without a transfer takes the whole wait.
    send_all("0s" if case in CHRONOLOGICAL else "5s")
    replies = send_all("5s")

    refused = [each for each in replies if each.status_code != 200]
    assert len(refused) == json.loads((case / "case.json").read_text()).get("rejects", 0)
    judged = (each.json().get("evaluation") for each in replies)
    evaluations = {each["report"]["evaluationID"]: each for each in judged if each}
    own = [
        {**each, "tenantId": each["tenantId"].removeprefix(f"{case.name}:")}
        for each in evaluations.values()
    ]
    (tmp_path / "evaluations").write_text(format_lines(own))
    check = (reference / "conformance/check", "--compare", case.name, tmp_path / "evaluations")
    assert "1 passed, 0 failed" in run(sys.executable, *check).stdout


def test_jakarta_bandung_and_yogyakarta_in_the_reply(gateway, shared, reference):
    case = reference / "conformance/cases/fds-geo"
    shared.doria("config", "apply", case / "config")
    replies = [gateway.judge(message) for message in lines_of(case / "input.jsonl")]
    transfers = [each for each in replies if "FIToFICstmrCdtTrf" in each["data"]]
    assert [each["decision"] for each in transfers[:3]] == ["BLOCK", "ALERT", "PASS"]
    assert "Jakarta" in json.dumps(rule_results(transfers[0]["evaluation"]))
