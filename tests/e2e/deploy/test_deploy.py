"""The local stack and the demo."""

import os
import socket

import psycopg
import pytest
from confluent_kafka import KafkaException
from confluent_kafka.admin import AdminClient, NewTopic

from harness.project import DORIA, ROOT, run
from harness.stack import STACK, private_stack


@pytest.fixture(scope="module")
def stack():
    with private_stack(secure=True) as stack:
        yield stack


def topics(brokers, properties=None, seconds=30):
    admin = AdminClient({"bootstrap.servers": brokers, "log_level": 0, **(properties or {})})
    return admin.list_topics(timeout=seconds).topics


def test_up_is_repeatable_and_keeps_data_through_a_crash(stack):
    variables = stack.variables()
    admin = AdminClient({"bootstrap.servers": variables["DORIA_BROKERS"], "log_level": 0})
    admin.create_topics([NewTopic("kept", 1)])["kept"].result()
    with psycopg.connect(variables["DORIA_DATABASE_URL"]) as database:
        database.execute("CREATE TABLE kept AS SELECT 7")

    before = stack.control("status")
    stack.control("up")
    assert stack.control("status") == before

    for server in ("kafka", "postgres"):
        stack.control("kill", server)
        # As after a reboot: the number now belongs to another process.
        (stack.folder / f"{server}.pid").write_text(f"{os.getpid()}\n")
        stack.control("pid", server, status=1)
    stack.control("up")
    assert "kept" in topics(variables["DORIA_BROKERS"])
    with psycopg.connect(variables["DORIA_DATABASE_URL"]) as database:
        assert database.execute("TABLE kept").fetchall() == [(7,)]


def test_a_server_stops_and_starts_alone(stack):
    kafka = stack.control("pid", "kafka")
    stack.control("stop", "postgres")
    assert "postgres  down" in stack.control("status", status=1)
    stack.control("start", "postgres")
    stack.control("status")
    assert stack.control("pid", "kafka") == kafka


@pytest.mark.parametrize("listener", ["MTLS", "PLAIN", "SCRAM"])
def test_a_secure_listener_admits_only_the_right_credentials(listener, stack):
    variables = stack.variables()
    tls = {"security.protocol": "ssl", "ssl.ca.location": variables["DORIA_STACK_CA_FILE"]}
    if listener == "MTLS":
        wrong = tls
        right = {
            **tls,
            "ssl.certificate.location": variables["DORIA_STACK_CERTIFICATE_FILE"],
            "ssl.key.location": variables["DORIA_STACK_KEY_FILE"],
        }
    else:
        wrong = {
            **tls,
            "security.protocol": "sasl_ssl",
            "sasl.mechanism": "PLAIN" if listener == "PLAIN" else "SCRAM-SHA-512",
            "sasl.username": variables["DORIA_STACK_USER"],
            "sasl.password": "wrong",
        }
        right = {**wrong, "sasl.password": variables["DORIA_STACK_PASSWORD"]}
    brokers = variables[f"DORIA_STACK_{listener}_BROKERS"]
    assert topics(brokers, right).keys() == topics(variables["DORIA_STACK_TLS_BROKERS"], tls).keys()
    with pytest.raises(KafkaException):
        topics(brokers, wrong, seconds=1)


def test_postgres_takes_tls_with_the_right_password(stack):
    url = stack.variables()["DORIA_STACK_TLS_DATABASE_URL"]
    with psycopg.connect(url) as database:
        assert database.pgconn.ssl_in_use
    with pytest.raises(psycopg.OperationalError, match="password"):
        psycopg.connect(url, password="wrong")


def test_up_names_a_port_that_is_taken(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        settings = {
            "DORIA_STACK_DIR": str(tmp_path),
            "DORIA_STACK_KAFKA_PORT": str(port),
            "DORIA_STACK_POSTGRES_PORT": "free",
        }
        refusal = run(STACK, "up", settings=settings, status=2).stderr
    assert f"port {port}, wanted for kafka, is taken" in refusal


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "settings").write_text("mine")
    settings = {"DORIA_STACK_DIR": str(tmp_path)}
    assert "holds other files" in run(STACK, "up", settings=settings, status=2).stderr
    run(STACK, "destroy", settings=settings)
    assert (tmp_path / "settings").read_text() == "mine"


def test_the_demo_shows_the_same_verdicts_with_and_without_kafka(tmp_path):
    real = run(ROOT / "deploy/demo", DORIA)
    assert "back from Kafka" in real.stderr
    assert all(f"\n{verdict} " in real.stdout for verdict in ("PASS", "ALERT", "BLOCK"))

    (tmp_path / "mvn").symlink_to("/bin/false")
    offline = {"XDG_CACHE_HOME": str(tmp_path), "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    fallback = run(ROOT / "deploy/demo", DORIA, settings=offline)
    assert "doria replay" in fallback.stderr
    assert fallback.stdout == real.stdout
