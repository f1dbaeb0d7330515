"""Messages that Doria does not read are named, and skipped where the user says so."""

import json

import pytest

from harness.builders import transfer, velocity_pack
from harness.gateway import Client, Gateway, route_of
from harness.iso20022 import at, credit_transfer, document, group_header
from harness.project import DORIA, parse_lines, run
from harness.verdicts import counts

CANCELLATION = document("camt.056.001.08", at("FIToFIPmtCxlReq", group_header()))
UNKNOWN = at("Novel/Id", 1)
FORMS = {
    "a namespace": (CANCELLATION, "camt.056.001.08"),
    "a namespace alone": (document("seev.031.001.10", UNKNOWN), "seev.031.001.10"),
    "a header": (
        at("Post", at("AppHdr/MsgDefIdr", "admi.998.001.02") + UNKNOWN),
        "admi.998.001.02",
    ),
    "a header and a root": (
        at("Post", at("AppHdr/MsgDefIdr", "camt.029.001.09") + at("RsltnOfInvstgtn/Id", 1)),
        "camt.029.001.09",
    ),
    "a root": (at("Document/CstmrPmtStsRpt", group_header()), "pain.002"),
    "a root of 2006": (at("Document/camt.007.002.02/Id", 1), "camt.007.002.02"),
    "a root in JSON": (json.dumps({"sender": "x", "Document": {"BkToCstmrStmt": {}}}), "camt.053"),
    "TxTp": (json.dumps({"TxTp": "camt.110.001.01", "Novel": {}}), "camt.110.001.01"),
    "a flat record": (json.dumps({"txTp": "camt.056", "msgId": "c", "status": "x"}), "camt.056"),
    "an unknown root": (at("Post/Document", UNKNOWN), "Novel"),
    "an empty root": ("<Heartbeat/>", "Heartbeat"),
    "an unknown root in JSON": (json.dumps({"at": 1, "Novel": {"Id": 1}}), "Novel"),
}
XML = {"Content-Type": "application/xml"}


@pytest.mark.parametrize(("text", "kind"), FORMS.values(), ids=FORMS)
def test_a_kind_is_named_and_can_be_skipped_by_that_name(text, kind):
    refused = run(DORIA, "inspect", "--ignore-kinds=remt", "-", stdin=text, status=1)
    assert f"{kind} is not a pacs.008" in refused.stderr
    skipped = run(
        DORIA, "inspect", f"--ignore-kinds={kind[:8] if '.' in kind else kind}", "-", stdin=text
    )
    assert (skipped.stdout, "skipped 1 " in skipped.stderr) == ("", True)


@pytest.mark.parametrize(
    "text",
    [
        document("pacs.008.001.08", at("Misspelt", group_header())),
        json.dumps({**transfer(1), "TxTp": "camt.056"}),
    ],
)
def test_what_may_be_a_payment_is_never_skipped(text):
    result = run(DORIA, "inspect", "--ignore-kinds=camt,Misspelt", "-", stdin=text, status=1)
    assert "skipped" not in result.stderr


def test_another_kind_in_a_payments_envelope_is_named_too():
    result = run(
        DORIA, "inspect", "-", stdin=at("Post", CANCELLATION + credit_transfer()), status=1
    )
    assert [each["msgId"] for each in parse_lines(result.stdout)] == ["m-1"]
    assert "camt.056.001.08 is not" in result.stderr


def test_a_payment_in_another_kinds_namespace_is_only_a_payment():
    result = run(DORIA, "inspect", "-", stdin=document("camt.056.001.08", credit_transfer()))
    assert [each["msgId"] for each in parse_lines(result.stdout)] == ["m-1"]


@pytest.mark.parametrize("command", ["replay", "backtest"])
def test_replay_and_backtest_count_what_they_skip(command, tmp_path):
    words = [DORIA, command, "--config", velocity_pack(tmp_path), "-"]
    if command == "backtest":
        words += ["--config", velocity_pack(tmp_path, cfg="2.0.0")]
    text = CANCELLATION + credit_transfer() + CANCELLATION + FORMS["a root"][0]
    result = run(*words, stdin=text, settings={"DORIA_IGNORE_KINDS": "camt.056, pain.002"})
    assert "skipped 2 camt.056 messages" in result.stderr
    assert "skipped 1 pain.002 message" in result.stderr
    assert "pain.002 is not" in run(*words, "--ignore-kinds=camt.056", stdin=text, status=1).stderr


def test_a_kind_that_is_read_cannot_be_listed():
    result = run(DORIA, "inspect", "--ignore-kinds=camt.056,pacs.004", "-", status=2)
    assert "--ignore-kinds: pacs.004 covers messages that Doria reads" in result.stderr


def skipped_by(worker):
    address = worker.events("probes_listening")[0]["message"].split()[-1]
    lines = Client(address).call("GET", "/metrics").text.splitlines()
    return [line for line in lines if line.startswith("doria_skipped_messages_total")]


def test_the_fleet_send_and_the_gateway_skip_what_is_listed(fleet, tmp_path):
    fleet.settings |= {"DORIA_IGNORE_KINDS": "camt.056", "DORIA_METRICS_LISTEN": "127.0.0.1:0"}
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    [worker] = fleet.start("all")
    gateway, route = Gateway(fleet), route_of(transfer(0))
    report = FORMS["a root"][0]

    assert "skipped 1 camt.056" in fleet.doria("send", "-", stdin=CANCELLATION).stderr
    reply = gateway.call("POST", f"{route}?wait=30s", data=CANCELLATION, headers=XML).json()
    assert reply == {"message": "Message is skipped", "data": {}, "skipped": "camt.056.001.08"}
    refusal = gateway.call("POST", route, 400, data=report, headers=XML).json()
    assert refusal["message"].startswith("body: pain.002 is not a pacs.008")
    assert skipped_by(gateway.worker) == ['doria_skipped_messages_total{kind="camt.056"} 1']
    assert fleet.read("ingress") == []

    mixed = at("Post", CANCELLATION + credit_transfer())
    assert "decision" in gateway.call("POST", f"{route}?wait=30s", data=mixed, headers=XML).json()
    for value in (CANCELLATION.encode(), report.encode(), transfer(1)):
        fleet.produce(value, key="same")
    assert counts(fleet.tail("evaluations", 2))["t1"] == 1
    [letter] = [each.value for each in fleet.read("dead-letters", 1)]
    assert (letter["code"], letter["reason"][:8]) == ("unsupported", "pain.002")
    assert skipped_by(worker) == ['doria_skipped_messages_total{kind="camt.056"} 2']


def test_a_csv_row_of_another_kind_gives_no_status_to_a_payment():
    rows = (
        "txTp,endToEndId,creDtTm,amount,currency,status\n"
        "camt.056,e,2026-03-04T09:01:00Z,150,EUR,RJCT\n"
        "camt.056,f,2026-03-04T09:02:00Z,,,\n"
    )
    result = run(DORIA, "inspect", "--ignore-kinds=camt.056", "-", stdin=rows)
    assert (result.stdout, "skipped 2 camt.056" in result.stderr) == ("", True)
