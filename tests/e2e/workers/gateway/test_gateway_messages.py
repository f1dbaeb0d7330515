"""Messages over HTTP, and their verdicts."""

import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest

from harness.builders import header, status, transfer, velocity_pack, with_header
from harness.fleet import new_fleet
from harness.gateway import REPORT, Client, Gateway, route_of
from harness.verdicts import counts

TRANSFERS = route_of(transfer(0))
JSON = {"Content-Type": "application/json"}
MEBIBYTE = 1024 * 1024


@pytest.fixture(scope="module")
def shared(servers, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gateway")
    with new_fleet(servers, folder) as fleet:
        fleet.doria("config", "apply", velocity_pack(folder))
        fleet.doria("config", "apply", velocity_pack(folder, tenant="a b", route="pacs.002"))
        fleet.start("all")
        yield fleet


@pytest.fixture(scope="module")
def gateway(shared):
    return Gateway(shared)


def batch(name, numbers, debtor):
    transactions = [transfer(n, debtor)["FIToFICstmrCdtTrf"]["CdtTrfTxInf"] for n in numbers]
    return {"FIToFICstmrCdtTrf": {"GrpHdr": header(name, 0), "CdtTrfTxInf": transactions}}


def test_200_means_that_kafka_has_the_message(gateway, shared):
    message = transfer(1, "first")
    trace = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01"
    reply = gateway.call("POST", TRANSFERS, json=message, headers={"traceparent": trace})
    assert reply.json() == {"message": "Transaction is valid", "data": message}
    (record,) = [each for each in shared.read("ingress") if each.key == b"e1"]
    assert record.raw == reply.request.body
    assert record.headers == {"tenant": b"DEFAULT", "traceparent": trace.encode()}


def test_xml_is_judged(gateway):
    document = """<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.008.001.08">
      <FIToFICstmrCdtTrf><GrpHdr><MsgId>x1</MsgId><CreDtTm>2026-01-05T10:00:00Z</CreDtTm></GrpHdr>
      <CdtTrfTxInf><IntrBkSttlmAmt Ccy="EUR">7.50</IntrBkSttlmAmt>
      <DbtrAcct><Id><IBAN>DE89370400440532013000</IBAN></Id></DbtrAcct></CdtTrfTxInf>
      </FIToFICstmrCdtTrf></Document>"""
    xml = {"Content-Type": "application/xml"}
    reply = gateway.call("POST", f"{TRANSFERS}?wait=30s", data=document, headers=xml).json()
    assert counts([reply["evaluation"]]) == {"x1": 1}
    assert reply["data"]["FIToFICstmrCdtTrf"]["GrpHdr"]["MsgId"] == "x1"
    assert "TenantId" not in reply["data"]
    refusal = gateway.call("POST", TRANSFERS, 400, data=document[:-20], headers=xml).json()
    assert "XML" in refusal["message"]


def test_one_after_another_with_one_date_counts_exactly(gateway, shared):
    clients = [gateway, Gateway(shared)]
    for number in range(100, 200):
        message = transfer(number, "same-date")
        message["FIToFICstmrCdtTrf"]["GrpHdr"] = header(f"t{number}", 0)
        clients[number % 2].submit(message)
    gateway.judge(message)
    reports = [gateway.get(REPORT, msgid=f"t{number}")["data"] for number in range(100, 200)]
    assert counts(reports) == {f"t{number}": number - 99 for number in range(100, 200)}


def test_a_resend_gets_the_stored_verdict_and_other_content_never_does(gateway):
    replies = [gateway.judge(transfer(number, "resent")) for number in range(201, 206)]
    assert [each["decision"] for each in replies] == ["PASS", "PASS", "ALERT", "ALERT", "BLOCK"]
    assert gateway.judge(transfer(203, "resent")) == replies[2]
    refusal = gateway.judge(transfer(201, "resent", amount="999"), status=409)
    assert "new MsgId" in refusal["message"]
    assert "decision" not in refusal


def test_of_two_contents_sent_at_once_only_one_is_judged(gateway):
    def send(amount):
        message = transfer(210, "raced", amount=amount)
        return Client(gateway.address).call("POST", f"{TRANSFERS}?wait=30s", None, json=message)

    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(send, range(1, 9)))
    assert sorted(each.status_code for each in replies) == [200] + [409] * 7
    (judged,) = [each.json() for each in replies if each.ok]
    assert judged["evaluation"]["transaction"] == {**judged["data"], "TenantId": "DEFAULT"}


def test_an_unrouted_message_is_answered_without_a_verdict(gateway):
    gateway.submit(transfer(220, "unrouted"))
    reply = gateway.judge(status(220))
    assert reply["evaluations"] == []
    assert "decision" not in reply
    gateway.call("GET", f"{REPORT}?msgid=s220", 204)
    assert gateway.call("GET", f"{REPORT}?msgid=never-sent", 204).content == b""


def test_a_batch_gets_every_verdict_and_the_gravest_in_full(gateway):
    reply = gateway.judge(batch("batch", range(230, 236), "batched"))
    expected = list(enumerate(["PASS", "PASS", "ALERT", "ALERT", "BLOCK", "BLOCK"]))
    assert [(each["position"], each["decision"]) for each in reply["evaluations"]] == expected
    assert (reply["decision"], reply["evaluation"]["position"]) == ("BLOCK", 4)
    report = gateway.get(REPORT, msgid="batch")
    assert (report["data"]["position"], report["evaluations"]) == (4, reply["evaluations"])


def test_a_batch_larger_than_one_load_is_answered_in_order(gateway):
    reply = gateway.judge(batch("long", range(2000, 2450), "long"))
    assert [each["position"] for each in reply["evaluations"]] == list(range(450))


def test_a_group_status_gets_a_verdict_for_each_transfer(gateway):
    gateway.submit({**batch("group", range(240, 243), "grouped"), "TenantId": "a b"})
    original = {"OrgnlMsgId": "group", "GrpSts": "ACCC"}
    message = {"FIToFIPmtSts": {"GrpHdr": header("all-done", 5), "OrgnlGrpInfAndSts": original}}
    reply = gateway.submit(message, wait="30s", tenantId="a b")
    assert [each["position"] for each in reply["evaluations"]] == [0, 1, 2]


def test_when_time_runs_out_the_reply_points_to_the_report(gateway):
    early = {**status(250), "TenantId": "a b"}
    reply = gateway.call("POST", f"{route_of(early)}?wait=50ms", 202, json=early)
    address = f"{REPORT}?msgid=s250&tenantId=a%20b"
    assert reply.json()["report"] == reply.headers["Location"] == address
    gateway.submit({**transfer(250), "TenantId": "a b"})
    assert gateway.judge(early)["decision"] == gateway.get(address)["data"]["decision"] == "PASS"


def test_the_reports_address_escapes_only_what_it_must(gateway):
    early = with_header({**status(251), "TenantId": "a b"}, MsgId="s-2_5.1~/&")
    reply = gateway.submit(early, 202, wait="50ms")
    assert reply["report"] == f"{REPORT}?msgid=s-2_5.1~%2F%26&tenantId=a%20b"


def test_many_waiters_each_get_their_own_verdict(gateway):
    def judge(number):
        return Client(gateway.address).judge(transfer(number, f"payer-{number}"))["evaluation"]

    with ThreadPoolExecutor(200) as pool:
        evaluations = list(pool.map(judge, range(1000, 1400)))
    assert list(counts(evaluations).items()) == [(f"t{number}", 1) for number in range(1000, 1400)]


def test_what_cannot_be_read_is_refused_whole(gateway, shared):
    def refusal(expected=400, path=TRANSFERS, **options):
        body = gateway.call("POST", path, expected, **options).json()
        assert body["statusCode"] == expected
        return body.get("code"), body["message"]

    before = len(shared.read("ingress"))
    assert refusal(data='{"TxTp":', headers=JSON)[0] == "FST_ERR_CTP_INVALID_JSON_BODY"
    assert refusal(data="", headers=JSON)[0] == "FST_ERR_CTP_EMPTY_JSON_BODY"
    assert refusal(415, data={"a": "form"})[0] == "FST_ERR_CTP_INVALID_MEDIA_TYPE"
    assert refusal(json=status(1))[1] == "body must be a pacs.008, but is a pacs.002"
    assert refusal(path=f"{TRANSFERS}?wait=31s", json=transfer(2))[1].startswith("querystring/wait")
    assert refusal(404, "/v1/evaluate/iso20022/pacs.008")[1].startswith("Route POST:/v1/")
    nameless = transfer(2)
    del nameless["FIToFICstmrCdtTrf"]["GrpHdr"]["MsgId"]
    assert refusal(json=nameless) == (
        "FST_ERR_VALIDATION",
        "body/FIToFICstmrCdtTrf/GrpHdr must have required property 'MsgId'",
    )
    partly = batch("partly", range(2), "partly")
    partly["FIToFICstmrCdtTrf"]["CdtTrfTxInf"][1]["InstdAmt"]["Amt"]["Amt"] = "lots"
    assert refusal(json=partly)[1].startswith("body: transaction 2 of 2: ")
    assert len(shared.read("ingress")) == before


def test_a_body_may_be_as_large_as_the_limit_and_no_larger(gateway):
    body = gateway.call("POST", TRANSFERS, json=transfer(260, "large")).request.body
    gateway.call("POST", TRANSFERS, data=body.ljust(MEBIBYTE), headers=JSON)
    for oversized in (body.ljust(MEBIBYTE + 1), iter([body, b" " * MEBIBYTE])):
        reply = gateway.call("POST", TRANSFERS, 413, data=oversized, headers=JSON)
        assert reply.json()["code"] == "FST_ERR_CTP_BODY_TOO_LARGE"

    address = urlsplit(gateway.address)
    with socket.create_connection((address.hostname, address.port), timeout=30) as connection:
        announcement = f"Host: localhost\r\nContent-Length: {1000 * MEBIBYTE}"
        connection.sendall(f"POST {TRANSFERS} HTTP/1.1\r\n{announcement}\r\n\r\n".encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize(
    ("number", "root", "item"),
    [(300, "FIToFICstmrDrctDbt", "DrctDbtTxInf"), (310, "FICdtTrf", "CdtTrfTxInf")],
)
def test_other_transfers_and_their_returns_have_routes_with_verdicts(
    gateway, shared, number, root, item
):
    body = transfer(number)["FIToFICstmrCdtTrf"]
    message = {root: {"GrpHdr": body["GrpHdr"], item: body["CdtTrfTxInf"]}}
    returned = {
        "PmtRtr": {
            "GrpHdr": header(f"r{number}", number + 1),
            "TxInf": {"OrgnlEndToEndId": f"e{number}"},
        }
    }
    for cfg, each in (("1.0.0", message), ("2.0.0", returned)):
        kind = route_of(each).rsplit("/", 1)[1]
        shared.doria("config", "apply", velocity_pack(shared.folder, cfg, tenant=root, route=kind))
        reply = gateway.submit(each, wait="30s", tenantId=root)
        assert reply["decision"] == "PASS"
        assert reply["evaluation"]["transaction"] == {**each, "TxTp": kind, "TenantId": root}
        refusal = gateway.call("POST", TRANSFERS, 400, json=each).json()
        assert refusal["message"] == f"body must be a pacs.008, but is a {kind[:8]}"


def test_a_negative_amount_is_refused_by_its_field(gateway):
    assert gateway.submit(transfer(320, amount=-5), 400)["message"] == (
        'body/FIToFICstmrCdtTrf/CdtTrfTxInf/InstdAmt/Amt/Amt "-5" is negative'
    )
