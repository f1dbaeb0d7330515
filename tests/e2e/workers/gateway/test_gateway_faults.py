"""The gateway when it is killed, stopped or overloaded, and when its servers are away."""

import itertools
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import requests

from harness.builders import transfer, velocity_pack
from harness.fleet import new_fleet
from harness.gateway import REPORT, Client, Gateway, route_of
from harness.stack import private_stack

TRANSFERS = route_of(transfer(0))
SENDERS = 16


def assert_unavailable(client, method, path, **options):
    reply = client.call(method, path, 503, **options)
    assert reply.headers["Retry-After"] == "1"
    assert reply.json()["message"].startswith("The gateway is overloaded, or Kafka")


@pytest.mark.parametrize("ending", ["kill", "stop"])
def test_ending_it_under_load_loses_no_acknowledged_message(ending, fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    fleet.start("all")
    gateway = Gateway(fleet)
    numbers, acknowledged = itertools.count(), []

    def send():
        client = Client(gateway.address)
        with suppress(requests.RequestException):
            for number in numbers:
                if client.call("POST", TRANSFERS, None, json=transfer(number, f"p{number}")).ok:
                    acknowledged.append(f"t{number}")

    with ThreadPoolExecutor(SENDERS) as pool:
        senders = [pool.submit(send) for _ in range(SENDERS)]
        try:
            fleet.wait_until(lambda: len(acknowledged) >= 1000, "load")
            if ending == "stop":
                fleet.stop(gateway.worker)
        finally:
            gateway.worker.kill()
    for sender in senders:
        sender.result()

    def evaluated():
        return {row["message_id"] for row in fleet.sql("SELECT message_id FROM evaluations")}

    fleet.wait_until(lambda: evaluated() >= set(acknowledged), "every acknowledged message")


def test_too_many_waiters_are_turned_away_and_other_messages_still_get_in(fleet):
    gateway = Gateway(fleet, "--http-connections=16")

    def wait(number):
        return Client(gateway.address).call(
            "POST", f"{TRANSFERS}?wait=30s", 503, json=transfer(number)
        )

    with ThreadPoolExecutor(10) as pool:
        waiters = [pool.submit(wait, number) for number in range(10)]
        fleet.read("ingress", 10)
        assert_unavailable(gateway, "POST", f"{TRANSFERS}?wait=30s", json=transfer(10))
        gateway.submit(transfer(11))
        assert len(fleet.read("ingress")) == 11
        assert not any(waiter.done() for waiter in waiters)
        fleet.stop()
    assert all(waiter.result().headers["Retry-After"] for waiter in waiters)


def test_outages_give_503_and_the_gateway_recovers(tmp_path):
    with private_stack() as stack, new_fleet(stack.variables(), tmp_path) as fleet:
        gateway = Gateway(fleet, "--report-wait=100ms")
        gateway.get("/v1/evaluations")

        stack.control("kill", "postgres")
        gateway.submit(transfer(1))
        assert_unavailable(gateway, "GET", "/v1/evaluations")
        assert_unavailable(gateway, "GET", f"{REPORT}?msgid=t1")
        assert_unavailable(gateway, "POST", f"{TRANSFERS}?wait=30s", json=transfer(1))
        late = Gateway(fleet, until="listening")
        assert_unavailable(late, "POST", TRANSFERS, json=transfer(1))
        stack.control("start", "postgres")
        for _ in range(5):
            gateway.get("/v1/evaluations")
        gateway.call("GET", f"{REPORT}?msgid=t1", 204)
        fleet.wait_until(lambda: late.worker.events("serving"), "the late gateway")

        kafka = int(stack.control("pid", "kafka"))
        os.kill(kafka, signal.SIGSTOP)
        try:
            assert_unavailable(gateway, "POST", TRANSFERS, json=transfer(2))
            assert_unavailable(gateway, "POST", TRANSFERS, json=transfer(3))
            assert gateway.get("/health") == {"status": "UP"}
        finally:
            os.kill(kafka, signal.SIGCONT)
        fleet.wait_until(
            lambda: gateway.call("POST", TRANSFERS, None, json=transfer(4)).ok, "Kafka"
        )
        keys = {record.key for record in fleet.read("ingress")}
        assert keys - {b"e2"} == {b"e1", b"e4"}
