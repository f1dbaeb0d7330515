"""/healthz, /readyz and /metrics."""

import socket
import urllib.error
import urllib.request

import pytest

from harness.builders import transfer, velocity_pack


def start_probed(fleet, role, **settings):
    worker = fleet.spawn(role, settings={"DORIA_METRICS_LISTEN": "127.0.0.1:0", **settings})
    fleet.wait_until(lambda: worker.events("probes_listening"), "the probes")
    return worker.events("probes_listening")[0]["message"].split()[-1]


def get(url):
    try:
        with urllib.request.urlopen(url, timeout=10) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as refusal:
        return refusal.code, refusal.read().decode()


def metrics(address):
    lines = get(f"{address}/metrics")[1].splitlines()
    samples = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
    return {name: float(value) for name, value in samples}


def test_metrics_count_the_traffic(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    address = start_probed(fleet, "all")
    fleet.wait_until(lambda: get(f"{address}/readyz") == (200, "ok\n"), "readiness")
    fleet.send([transfer(number) for number in (1, 2, 3, 4, 5, 5)])
    fleet.produce(b"nonsense")
    expected = {
        'doria_records_total{role="ingest"}': 7,
        'doria_assigned_partitions{role="rules"}': 3,
        'doria_evaluations_total{decision="PASS"}': 2,
        'doria_evaluations_total{decision="ALERT"}': 2,
        'doria_evaluations_total{decision="BLOCK"}': 1,
        'doria_dead_letters_total{role="ingest",reason="malformed"}': 1,
        'doria_latency_seconds_count{until="evaluation"}': 5,
    }
    fleet.wait_until(lambda: expected.items() <= metrics(address).items(), f"{expected}")
    assert get(f"{address}/healthz") == (200, "ok\n")
    assert get(f"{address}/other")[0] == 404


@pytest.mark.parametrize(
    ("variable", "form", "absent"),
    [
        ("DORIA_BROKERS", "127.0.0.1:{}", "Kafka"),
        ("DORIA_DATABASE_URL", "postgresql://doria@127.0.0.1:{}/doria", "PostgreSQL"),
    ],
)
def test_an_outage_leaves_a_worker_alive_but_not_ready(fleet, variable, form, absent):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = start_probed(fleet, "rules", **{variable: form.format(deaf.getsockname()[1])})
        expected = (503, f"rules is waiting for {absent}\n")
        fleet.wait_until(lambda: get(f"{address}/readyz") == expected, "the reason")
        assert get(f"{address}/healthz") == (200, "ok\n")
        fleet.stop()


def test_an_address_that_cannot_be_used_is_named(fleet):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        refusal = fleet.doria("worker", "rules", "--metrics-listen", address, status=2).stderr
    assert f"--metrics-listen: cannot listen on {address}: Address already in use" in refusal
    refusal = fleet.doria("worker", "rules", "--metrics-listen", "9090", status=2).stderr
    assert '"9090" is not an address like' in refusal
