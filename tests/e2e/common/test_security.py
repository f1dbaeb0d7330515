"""TLS and SASL to Kafka and TLS to PostgreSQL, with every secret in a file."""

import json
from urllib.parse import urlsplit

import pytest
from confluent_kafka.admin import AdminClient

from harness.builders import transfer, velocity_pack
from harness.fleet import new_fleet
from harness.project import parse_lines
from harness.stack import private_stack
from harness.waiting import WAIT_LIMIT_SECONDS


@pytest.fixture(scope="module")
def secure():
    with private_stack(secure=True) as stack:
        yield stack.variables()


@pytest.fixture
def fleet(secure, tmp_path):
    """The harness itself stays on the plain listeners."""
    with new_fleet(secure, tmp_path) as fleet:
        yield fleet


def secret(path, text):
    path.write_text(text + "\n")
    return path


def database_flags(secure, folder, password=None):
    url = secure["DORIA_STACK_TLS_DATABASE_URL"]
    stored = urlsplit(url).password
    return [
        f"--database-url-file={secret(folder / 'url', url.replace(f':{stored}@', '@'))}",
        f"--database-password-file={secret(folder / 'database', password or stored)}",
    ]


def kafka_flags(secure, folder, listener, password=None):
    properties = {"security.protocol": "SSL", "ssl.ca.location": secure["DORIA_STACK_CA_FILE"]}
    if listener == "MTLS":
        properties["ssl.certificate.location"] = secure["DORIA_STACK_CERTIFICATE_FILE"]
        properties["ssl.key.location"] = secure["DORIA_STACK_KEY_FILE"]
    if listener in ("PLAIN", "SCRAM"):
        properties |= {
            "security.protocol": "SASL_SSL",
            "sasl.mechanisms": "PLAIN" if listener == "PLAIN" else "SCRAM-SHA-512",
            "sasl.username": secure["DORIA_STACK_USER"],
            "sasl.password.file": secret(
                folder / "kafka", password or secure["DORIA_STACK_PASSWORD"]
            ),
        }
    flags = [f"--kafka={name}={value}" for name, value in properties.items()]
    return [f"--brokers={secure[f'DORIA_STACK_{listener}_BROKERS']}", *flags]


def problems(fleet, *flags):
    result = fleet.doria("status", "--format=json", "--timeout=5s", *flags, status=1)
    assert "hush" not in result.stdout + result.stderr
    found = {each["code"]: each["message"] for each in json.loads(result.stdout)["problems"]}
    return found, result.stderr


@pytest.mark.parametrize("listener", ["TLS", "MTLS", "PLAIN"])
def test_a_payment_is_judged_over_secure_connections(secure, fleet, tmp_path, listener):
    kafka, database = kafka_flags(secure, tmp_path, listener), database_flags(secure, tmp_path)
    fleet.doria("config", "apply", velocity_pack(tmp_path), *database)
    worker = fleet.spawn("all", *kafka, *database)
    fleet.doria("send", "-", *kafka, stdin=json.dumps(transfer(1)))
    fleet.read("evaluations", 1)
    tail = fleet.doria(
        "tail", "evaluations", "--from-start", "--until-idle=0.5", "--format=json", *kafka
    )
    assert [each["transactionID"] for each in parse_lines(tail.stdout)] == ["t1"]
    connections = fleet.sql(
        "SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid)"
        " WHERE application_name = 'doria'"
    )
    assert {each["ssl"] for each in connections} == {True}
    fleet.stop()
    assert secure["DORIA_STACK_PASSWORD"] not in worker.log.read_text()


def test_wrong_passwords_are_refused_and_not_shown(secure, fleet, tmp_path):
    found, _ = problems(
        fleet,
        *kafka_flags(secure, tmp_path, "PLAIN", password="hush-1"),
        *database_flags(secure, tmp_path, password="hush-2"),
    )
    assert "Authentication failed" in found["kafka-away"]
    assert "password authentication failed" in found["database-away"]


def test_both_ends_check_certificates(secure, fleet, tmp_path):
    brokers, protocol, authority = kafka_flags(secure, tmp_path, "TLS")
    untrusted, _ = problems(fleet, brokers, protocol)
    assert "certificate verify failed" in untrusted["kafka-away"]
    strict = f"--brokers={secure['DORIA_STACK_MTLS_BROKERS']}"
    anonymous, _ = problems(fleet, strict, protocol, authority)
    assert "kafka-away" in anonymous


def test_scram_works_or_names_the_librdkafka_that_it_needs(secure, fleet, tmp_path):
    newer_client = {
        "bootstrap.servers": secure["DORIA_STACK_SCRAM_BROKERS"],
        "security.protocol": "SASL_SSL",
        "ssl.ca.location": secure["DORIA_STACK_CA_FILE"],
        "sasl.mechanisms": "SCRAM-SHA-512",
        "sasl.username": secure["DORIA_STACK_USER"],
        "sasl.password": secure["DORIA_STACK_PASSWORD"],
    }
    assert AdminClient(newer_client).list_topics(timeout=WAIT_LIMIT_SECONDS).brokers

    found, warnings = problems(fleet, *kafka_flags(secure, tmp_path, "SCRAM"))
    assert ("kafka-away" in found) == ("librdkafka 2.6.1 or later" in warnings)
    assert "Authentication failed" in found.get("kafka-away", "Authentication failed")
