"""The schema registry. DORIA_TEST_REGISTRY_URL names a real one for the tests that can use it."""

import base64
import json
import os
import subprocess
import sys
from contextlib import closing

import pytest
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

from harness.avro_writing import flat_transfer, producers_schema, schema_named
from harness.builders import transfer, velocity_pack
from harness.project import ROOT, environment, run
from harness.topics import decode
from harness.verdicts import counts
from harness.web_servers import Registry, WebServer, self_signed

UNKNOWN_ID = b"\0\0\x0f\xff\xffbody"


@pytest.fixture
def server():
    with closing(WebServer(Registry())) as server:
        yield server


@pytest.fixture
def url(server):
    return os.environ.get("DORIA_TEST_REGISTRY_URL", server.url)


@pytest.fixture
def configured(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    return fleet


def context(fleet, topic):
    return SerializationContext(fleet.topic(topic), MessageField.VALUE)


def serialized(fleet, url, schema, number):
    serialize = AvroSerializer(SchemaRegistryClient({"url": url}), json.dumps(schema))
    return serialize(flat_transfer(number), context(fleet, "ingress"))


def test_confluents_clients_write_ingress_and_read_every_topic(configured, url):
    fleet = configured
    fleet.settings["DORIA_REGISTRY_URL"] = url
    fleet.start()
    for number in range(1, 6):
        schema = producers_schema() if number % 2 else schema_named("ingress")
        fleet.produce(serialized(fleet, url, schema, number))
    fleet.produce(UNKNOWN_ID)
    assert counts(fleet.tail("evaluations", 5)) == {f"t{n}": n for n in range(1, 6)}

    deserialize = AvroDeserializer(SchemaRegistryClient({"url": url}))
    topics = "rule-requests rule-results typology-results alerts interdictions dead-letters"
    read = {
        topic: [deserialize(each.raw, context(fleet, topic)) for each in fleet.read(topic, 1)]
        for topic in topics.split()
    }
    assert sorted(each["transactionId"] for each in read["alerts"]) == ["t3", "t4", "t5"]
    [letter] = read["dead-letters"]
    assert (letter["code"], letter["value"]) == ("unknown-schema", UNKNOWN_ID)
    assert "ID 1048575" in letter["reason"]

    stored = [decode(row["record"]) for row in fleet.sql("SELECT record FROM evaluations")]
    assert len({decode(each["payment"])["message"]["msgId"] for each in stored}) == 5


def test_switching_the_framing_strands_nothing(configured, url):
    fleet = configured
    with_registry = {"DORIA_REGISTRY_URL": url}
    fleet.send([transfer(1), transfer(2)])
    # Each stage finds records in the other framing than its own.
    for role, settings in (("ingest", {}), ("rules", with_registry), ("typology", {})):
        fleet.spawn(role, settings=settings)
    fleet.spawn("tadp", settings=with_registry)
    framings = {
        topic: {each.raw[0] for each in fleet.read(topic, 2)}
        for topic in ("rule-requests", "rule-results", "typology-results", "evaluations")
    }
    assert list(framings.values()) == [{0xC3}, {0}, {0xC3}, {0}]

    # A producer goes on while ingest gains the registry and loses it. `tail` never has it.
    ingest = fleet.workers[0]
    for number, settings in ((3, with_registry), (4, {})):
        fleet.stop(ingest)
        fleet.produce(serialized(fleet, url, producers_schema(), number))
        ingest = fleet.spawn("ingest", settings=settings)
        fleet.read("evaluations", number)
    assert counts(fleet.tail("evaluations", 4)) == {f"t{n}": n for n in range(1, 5)}
    assert fleet.read("dead-letters") == []


def test_the_documented_producer_and_consumer(configured, url, tmp_path):
    fleet = configured
    fleet.settings["DORIA_REGISTRY_URL"] = url
    fleet.start("all")
    clients, printed = ROOT / "examples/clients", tmp_path / "alerts"
    with printed.open("w") as output:
        command = [sys.executable, clients / "alerts.py"]
        consumer = subprocess.Popen(command, env=environment(fleet.settings), stdout=output)
    try:
        for name in ("m1", "m2", "m3"):
            words = (name, "111", "222", "12.50", "EUR")
            run(sys.executable, clients / "produce.py", *words, settings=fleet.settings)
        fleet.wait_until(lambda: printed.read_text().startswith("ALERT m3 "), "the alert")
    finally:
        consumer.kill()
        consumer.wait()


def test_an_outage_is_waited_out(configured, server):
    fleet, registry = configured, server.answer
    fleet.settings["DORIA_REGISTRY_URL"] = server.url
    ingest, *_ = fleet.start()
    record = serialized(fleet, server.url, producers_schema(), 1)
    server.close()
    fleet.produce(record)
    fleet.wait_until(lambda: ingest.events("registry_away"), "the worker to notice")
    fleet.wait_until(lambda: ingest.events("recovering"), "the worker to start over")
    # A proxy's 404 does not say that the schema is unknown.
    troubles = iter([(404, {}, "no route"), (401, {}, {}), (200, {}, "a login page")])
    server.answer = lambda request: next(troubles, None) or registry(request)
    server.start()
    assert counts(fleet.tail("evaluations", 1)) == {"t1": 1}
    assert next(troubles, None) is None
    assert fleet.read("dead-letters") == []


@pytest.mark.parametrize("scheme", ["Basic", "Bearer"])
def test_tls_and_credentials_from_files(fleet, tmp_path, scheme):
    secret = tmp_path / "secret"
    secret.write_text("hunter2\n")
    expected, flags = {
        "Basic": (
            base64.b64encode(b"doria:hunter2").decode(),
            ["--registry-user=doria", f"--registry-password-file={secret}"],
        ),
        "Bearer": ("hunter2", [f"--registry-token-file={secret}"]),
    }[scheme]
    registry, pem = Registry(), self_signed(tmp_path)

    def guarded(request):
        is_known = request.headers["Authorization"] == f"{scheme} {expected}"
        return registry(request) if is_known else (401, {}, {"message": "Unauthorized"})

    with closing(WebServer(guarded, pem)) as server:
        init, trust = ["init", f"--registry-url={server.url}"], f"--registry-ca={pem}"
        untrusted = fleet.doria(*init, *flags, status=2).stderr
        assert "certificate" in untrusted
        assert "hunter2" not in untrusted
        assert "401" in fleet.doria(*init, trust, status=2).stderr
        fleet.doria(*init, trust, *flags)
    assert fleet.topic("alerts-value") in registry.subjects


def test_a_conflict_is_final_only_if_it_lasts(fleet, server):
    registry, conflict = server.answer, (409, {}, {"error_code": 409, "message": "Incompatible"})
    init = ("init", f"--registry-url={server.url}")
    server.answer = lambda _: conflict
    assert "rule-requests-value" in fleet.doria(*init, status=2).stderr
    conflicts = iter([conflict])
    server.answer = lambda each: ("alerts" in each.path and next(conflicts, None)) or registry(each)
    fleet.doria(*init)


def test_a_redirect_is_not_followed(fleet, server):
    server.answer = lambda _: (307, {"Location": f"{server.url}/elsewhere"}, {})
    assert "307" in fleet.doria("init", f"--registry-url={server.url}", status=2).stderr
    assert len(server.exchanges) == 1


def test_unusable_schemas_are_dead_letters(fleet, server):
    registry = server.answer
    answers = {
        "/schemas/ids/101": {"schema": "x" * 3_000_000},
        "/schemas/ids/102": {"schema": "message M {}", "schemaType": "PROTOBUF"},
        "/schemas/ids/103": {"schema": '"Referenced"'},
    }
    server.answer = lambda each: (
        (200, {}, answers[each.path]) if each.path in answers else registry(each)
    )
    fleet.settings["DORIA_REGISTRY_URL"] = server.url
    fleet.start("ingest")
    for number in (101, 102, 103):
        fleet.produce(number.to_bytes(5), key="one partition")
    reasons = [each["reason"] for each in fleet.tail("dead-letters", 3)]
    for reason, part in zip(reasons, ("larger than", "not Avro", "not defined"), strict=True):
        assert part in reason
