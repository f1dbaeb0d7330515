"""What a client written for Tazama relies on: its order of calls, and the exact answers."""

import pytest

from harness.builders import (
    STATUS,
    account_condition,
    dated,
    located,
    party,
    status,
    transfer,
    with_details,
)
from harness.fleet import new_fleet
from harness.gateway import CONFIGURATION, FLOW, REPORT, Gateway, route_of
from harness.packs import catalogue_pack
from harness.verdicts import typology_results

JSON_TYPE = "application/json; charset=utf-8"
# By docs/rules.md, for the first payment of two new accounts, concluded 40 s after it was sent.
FIRST_OUTCOMES = {
    "002 090": (".01", 0),
    "016 017 030 044 045 083 084 901 902": (".01", 1),
    "001": (".03", 40_000),
    "028": (".03", 41),
    "091": (".02", 3.25),
    "078": (".02", 0),
    "903": (".02", 1),
    "003 004 006 007 008 010 011 018 020 021 024 025 026 027 048 054 063 074 075 076": (".x01", 0),
    "EFRuP": ("none", 0),
}


@pytest.fixture(scope="module")
def gateway(servers, tmp_path_factory):
    with new_fleet(servers, tmp_path_factory.mktemp("clients")) as fleet:
        fleet.start("all")
        yield Gateway(fleet, "--report-wait=30s")


def test_a_client_uploads_the_whole_catalogue_pays_and_reads_the_report(gateway):
    tenant = {"tenantId": "uploaded"}
    documents = catalogue_pack(STATUS).documents(tenant["tenantId"])
    (network_map,) = documents["network_map"]
    for kind, body in {**documents, "network_map": network_map}.items():
        gateway.call("POST", f"{CONFIGURATION}/{kind}", 201, json=body, params=tenant)

    debtor = party("Dbtr", "amina")["Dbtr"]
    debtor["Id"]["PrvtId"]["DtAndPlcOfBirth"] = {"BirthDt": "1984-11-30"}
    payment = with_details(
        transfer(0, amount=3.25),
        Dbtr=debtor,
        Purp={"Cd": "RENT"},
        SplmtryData=located(Lat="-6.35", Long="106.9"),
    )
    for message in (payment, dated(status(0), 40)):
        reply = gateway.call("POST", route_of(message), json=message, params=tenant)
        assert reply.headers["Content-Type"] == JSON_TYPE
        assert reply.json() == {"message": "Transaction is valid", "data": message}
    found = gateway.get(REPORT, msgid="s0", **tenant)

    assert found["message"] == "Report was found"
    report, together = found["data"]["report"], typology_results(found["data"])["all"]
    rules = together["ruleResults"]
    assert {
        each["id"].split("@")[0]: (each["subRuleRef"], each["indpdntVarbl"]) for each in rules
    } == {name: result for names, result in FIRST_OUTCOMES.items() for name in names.split()}
    assert (report["status"], together["result"], together["review"]) == ("NALT", 30, False)
    assert not any("reason" in each for each in rules)
    timed = (report["tadpResult"], together, *rules)
    assert min(*report["metaData"].values(), *(each["prcgTm"] for each in timed)) >= 1


def test_a_get_may_carry_a_body(gateway):
    assert gateway.call("GET", "/", json={"unread": 1}).json() == {"status": "UP"}
    gateway.judge(transfer(1))
    gateway.call("GET", f"{REPORT}?msgid=t1", 204, data="unread")


def test_broken_json_is_refused_with_the_whole_error_object(gateway):
    headers = {"Content-Type": "application/json"}
    reply = gateway.call("POST", route_of(status(1)), 400, data='{"a": [1,', headers=headers)
    assert reply.headers["Content-Type"] == JSON_TYPE
    body = reply.json()
    assert "not valid JSON" in body.pop("message")
    assert body == {
        "statusCode": 400,
        "code": "FST_ERR_CTP_INVALID_JSON_BODY",
        "error": "Bad Request",
    }


@pytest.mark.parametrize(
    ("kind", "times", "cause"),
    [
        ("overridable-block", {"incptnDtTm": "2011-11-11T11:11:11.000Z"}, "before current date"),
        ("override", {}, "Expiration date needs to be provided"),
    ],
)
def test_a_condition_with_senseless_times_gets_500_and_is_not_stored(kind, times, cause, gateway):
    body = account_condition(kind, "senseless")["body"]
    del body["xprtnDtTm"]
    reply = gateway.call("POST", f"{FLOW}/account", 500, json={**body, **times, "forceCret": True})
    assert reply.headers["Content-Type"] == JSON_TYPE
    error = reply.json()
    assert cause in error.pop("message")
    assert error == {"statusCode": 500, "error": "Internal Server Error"}
    assert gateway.get("/v1/conditions/account")["data"] == []
