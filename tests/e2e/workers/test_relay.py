"""`doria worker relay`. DORIA_TEST_OUTAGE_SECONDS lengthens the receiver's outage."""

import hmac
import json
import os
import threading
import time
from contextlib import closing

import pytest

from harness.builders import transfer, velocity_pack
from harness.web_servers import WebServer

OUTAGE_SECONDS = float(os.environ.get("DORIA_TEST_OUTAGE_SECONDS", "2"))
TRACEPARENT = "00-0123456789abcdef0123456789abcdef-0123456789abcdef-01"
OK = (200, {}, {})


@pytest.fixture
def receiver():
    with closing(WebServer(lambda _: OK)) as server:
        yield server


def start_relay(fleet, receiver, *flags):
    urls = [f"--webhook-{name}-url={receiver.url}/{name}" for name in ("alerts", "interdictions")]
    relay = fleet.spawn("relay", *urls, *flags)
    fleet.wait_until(lambda: len(relay.events("assigned")) >= 2, "the relay's partitions")
    return relay


def delivered(receiver, path="/alerts"):
    return {each.json["transactionID"] for each in receiver.answered(200, path)}


def send(fleet, count):
    """Returns the messages that alert."""
    fleet.send([transfer(number) for number in range(1, count + 1)])
    return {f"t{number}" for number in range(3, count + 1)}


@pytest.mark.parametrize("output", ["avro", "json"])
def test_outputs_arrive_signed_as_json(fleet, receiver, tmp_path, output):
    fleet.settings["DORIA_OUTPUT_FORMAT"] = output
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    fleet.start("all")
    start_relay(fleet, receiver, "--webhook-secret=key", "--webhook-token=token")
    send(fleet, 2)
    # A payer must not be able to stop the alert, or to add a header.
    odd = json.dumps(transfer(3))[:-1] + ', "x": 1, "x": 1e999}'
    fleet.produce(odd.encode(), headers={"traceparent": "00\r\nInjected: yes"})
    fleet.produce(transfer(4))
    fleet.produce(transfer(5), headers={"traceparent": TRACEPARENT})
    fleet.wait_until(lambda: len(receiver.exchanges) >= 4, "three alerts and an interdiction")

    alerts = {each.json["transactionID"]: each for each in receiver.answered(200, "/alerts")}
    assert {name: each.json for name, each in alerts.items()} == {
        each["transactionID"]: each for each in fleet.tail("alerts", 3)
    }
    assert alerts["t5"].headers["Idempotency-Key"] == alerts["t5"].json["report"]["evaluationID"]
    assert alerts["t5"].headers["traceparent"] == TRACEPARENT
    block = receiver.answered(200, "/interdictions")[0]
    assert block.headers["Idempotency-Key"] == block.json["interdictionID"]
    assert block.json["typologyResult"]["cfg"] == "velocity@1.0.0"
    for request in receiver.answered(200):
        signed = request.headers["Doria-Timestamp"].encode() + b"." + request.body
        assert (
            request.headers["Doria-Signature"]
            == "sha256=" + hmac.new(b"key", signed, "sha256").hexdigest()
        )
        assert request.headers["Authorization"] == "Bearer token"
        assert f"/{request.headers['Doria-Event']}s" == request.path
        assert "Injected" not in request.headers


def test_an_outage_loses_nothing_of_a_backlog_larger_than_the_queue(running, receiver):
    relay = start_relay(running, receiver, "-X", "max.poll.interval.ms=10000")
    receiver.close()
    back_at = time.monotonic() + OUTAGE_SECONDS
    expected = send(running, 2500)
    running.read("alerts", len(expected))
    running.wait_until(
        lambda: relay.events("webhook_failing") and time.monotonic() > back_at,
        "the outage",
        OUTAGE_SECONDS + 60,
    )
    receiver.start()
    running.wait_until(lambda: len(receiver.answered(200, "/alerts")) >= len(expected), "alerts")
    assert delivered(receiver) == expected
    assert relay.events("lost") == relay.events("recovering") == []
    assert running.read("dead-letters") == []


def test_the_next_relay_takes_over_what_was_not_delivered(running, receiver):
    receiver.answer = lambda each: (500, {}, {}) if each.json["transactionID"] == "t3" else OK
    first = start_relay(running, receiver)
    expected = send(running, 12)
    running.wait_until(lambda: delivered(receiver) == expected - {"t3"}, "the other alerts")
    running.stop(first)
    receiver.answer = lambda _: OK
    start_relay(running, receiver)
    running.wait_until(lambda: delivered(receiver) == expected, "the last alert")


def test_only_a_refusal_of_the_body_is_final(running, receiver):
    elsewhere = {"Location": f"{receiver.url}/elsewhere"}
    troubles = iter(
        [(429, {"Retry-After": "1"}, {}), (401, {}, {}), (404, {}, {}), (307, elsewhere, {})]
    )
    refusal = (422, {}, "no such account")
    receiver.answer = lambda each: next(
        troubles, refusal if each.json["transactionID"] == "t3" else OK
    )
    start_relay(running, receiver, "--webhook-concurrency=1")
    send(running, 4)
    [letter] = [each.value for each in running.read("dead-letters", 1)]
    running.wait_until(lambda: delivered(receiver) == {"t4"}, "the other alert")

    assert (letter["code"], letter["msgId"]) == ("undeliverable", "t3")
    assert letter["reason"] == 'the receiver answered HTTP status 422: "no such account"'
    assert letter["value"] in [each.raw for each in running.read("alerts")]
    (first, _), (second, _), *_ = receiver.exchanges
    assert second.time - first.time >= 0.99
    assert {each.path for each, _ in receiver.exchanges} == {"/alerts"}


def test_interdictions_pass_alerts_that_hang(running, receiver):
    hanging, release = [], threading.Event()

    def answer(request):
        if request.path == "/alerts":
            hanging.append(request)
            release.wait()
        return OK

    receiver.answer = answer
    start_relay(running, receiver, "--webhook-concurrency=3", "--webhook-timeout=5m")
    try:
        send(running, 20)
        running.wait_until(
            lambda: len(delivered(receiver, "/interdictions")) == 16 and len(hanging) >= 3,
            "interdictions",
        )
        assert len(hanging) == 3
    finally:
        release.set()


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ([], "no webhook"),
        (["--webhook-alerts-url=cases"], "http:// or https://"),
        (["--webhook-alerts-url={url}", "--tenant-topics"], "one for each tenant"),
        (["--webhook-alerts-url={url}", "--topic-alerts=a", "--topic-evaluations=a"], "without"),
    ],
)
def test_a_relay_that_cannot_work_says_why(fleet, receiver, flags, reason):
    flags = [flag.format(url=receiver.url) for flag in flags]
    assert reason in fleet.doria("worker", "relay", *flags, status=2).stderr
