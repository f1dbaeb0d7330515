"""status, redrive and prune, and what workers refuse and keep out of their logs."""

import io
import json
import socket

import pytest
from confluent_kafka import Producer
from confluent_kafka.admin import AdminClient, AlterConfigOpType, ConfigEntry, ConfigResource
from fastavro import schemaless_writer

from harness.builders import status, transfer, velocity_pack
from harness.fleet import ROLES
from harness.project import parse_lines
from harness.topics import FINGERPRINT_BYTES, SINGLE_OBJECT_MARKER, schemas
from harness.waiting import WAIT_LIMIT_SECONDS


def look(fleet, *flags):
    result = fleet.doria("status", "--format=json", "--timeout=10s", *flags, status=None)
    report = json.loads(result.stdout)
    assert result.returncode == (0 if report["healthy"] else 1), result.stderr
    return report


def codes(remarks):
    return sorted(remark["code"] for remark in remarks)


def redrive(fleet, *flags, status=0):
    lines = parse_lines(fleet.doria("redrive", "--format=json", *flags, status=status).stdout)
    return sorted((line["code"], line["result"]) for line in lines)


def prune(fleet, *flags):
    report = json.loads(fleet.doria("prune", "--format=json", *flags).stdout)
    return {kind: part["rows"] for kind, part in report.items() if isinstance(part, dict)}


def count(fleet, table):
    return fleet.sql(f"SELECT count(*) FROM {table}")[0]["count"]


def wait_until_older(fleet, seconds=1):
    aged = "SELECT max(decided_at) < now() - make_interval(secs => %s) AS aged FROM evaluations"
    fleet.wait_until(lambda: fleet.sql(aged, seconds)[0]["aged"], "the rows to age")


def test_status_says_what_is_missing_until_nothing_is(fleet, tmp_path):
    fleet.send([transfer(1), transfer(2)])
    report = look(fleet)
    assert codes(report["problems"]) == ["no-active-map"] + ["no-worker"] * 4
    assert [group["lag"] for group in report["groups"]] == [2, 0, 0, 0]
    assert "Start `doria worker rules`" in fleet.doria("status", status=1).stdout

    fleet.doria("config", "apply", velocity_pack(tmp_path))
    fleet.start()
    fleet.produce(b"junk")
    fleet.send([status(9)])
    fleet.read("evaluations", 2)
    fleet.read("dead-letters", 1)
    fleet.wait_until(lambda: count(fleet, "waiting_statuses"), "the status to wait")
    fleet.sql("UPDATE evaluations SET incomplete = true WHERE message_id = 't1'")
    report = look(fleet)
    assert report["problems"] == []
    assert codes(report["notes"]) == ["dead-letters", "incomplete"]
    assert [(each["role"], each["workers"]) for each in report["groups"]] == [
        (role, 1) for role in ROLES
    ]
    assert [(each["tenantId"], each["cfg"]) for each in report["activeMaps"]] == [
        ("DEFAULT", "1.0.0")
    ]
    assert (report["deadLetters"], report["waitingStatuses"]) == (1, 1)
    assert report["recent"] == {"evaluations": 2, "incomplete": 1, "partialHistory": 0}


def test_transaction_markers_and_aborted_records_are_not_lag(fleet):
    settings = {"bootstrap.servers": fleet.brokers, "transactional.id": fleet.namespace}
    with Producer(settings) as producer:
        producer.init_transactions()
        for number, end in enumerate([producer.abort_transaction, producer.commit_transaction]):
            producer.begin_transaction()
            producer.produce(fleet.topic("ingress"), json.dumps(transfer(number)), partition=0)
            producer.flush()
            end()
    fleet.wait_until(lambda: look(fleet)["groups"][0]["lag"] == 1, "the one committed record")
    fleet.start("ingest")
    fleet.wait_until(lambda: look(fleet)["groups"][0]["lag"] == 0, "no lag")


def test_status_finds_wrong_topics(fleet):
    admin = AdminClient({"bootstrap.servers": fleet.brokers})
    entry = ConfigEntry(
        "message.timestamp.type", "CreateTime", incremental_operation=AlterConfigOpType.SET
    )
    change = ConfigResource("topic", fleet.topic("ingress"), incremental_configs=[entry])
    admin.incremental_alter_configs([change])[change].result(WAIT_LIMIT_SECONDS)

    def found():
        return set(codes(look(fleet, "--topic-alerts", fleet.topic("absent"))["problems"]))

    fleet.wait_until(lambda: {"producer-timestamps", "topic-missing"} <= found(), "both problems")


def test_status_reports_the_one_server_that_answers(fleet):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nowhere = f"127.0.0.1:{closed.getsockname()[1]}"
        without_kafka = look(fleet, "--brokers", nowhere, "--timeout=1s")
        without_database = look(fleet, "--database-url", f"postgresql://u:hush@{nowhere}/d")
    assert codes(without_kafka["problems"]) == ["kafka-away", "no-active-map"]
    assert "groups" not in without_kafka
    assert "database-away" in codes(without_database["problems"])
    assert len(without_database["groups"]) == 4
    assert "hush" not in json.dumps(without_database)


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        ("INSERT INTO migrations (version) VALUES (9999)", "upgrade Doria"),
        ("DELETE FROM migrations WHERE version > 1", "out of date: run `doria init`"),
        ("DROP TABLE migrations", "not set up: run `doria init`"),
    ],
)
def test_workers_refuse_a_schema_that_they_do_not_know(fleet, change, advice):
    fleet.sql(change)
    for role in ROLES:
        assert advice in fleet.doria("worker", role, status=2).stderr
    (problem,) = (each for each in look(fleet)["problems"] if each["code"] == "schema-unknown")
    assert advice in problem["message"]


def test_logs_hold_no_secret_and_no_message_body(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path))
    secrets = {"DORIA_DATABASE_PASSWORD": "hush-1", "DORIA_KAFKA_SASL_PASSWORD": "hush-2"}
    worker = fleet.spawn("all", settings=secrets)
    fleet.produce(transfer(1, debtor="hush-debtor"))
    fleet.produce(transfer(2, debtor="hush-debtor", amount="hush-amount"))
    fleet.produce(b'{"hush-broken')
    fleet.produce(b"hush-inner", topic="rule-results")
    fleet.read("evaluations", 1)
    fleet.read("dead-letters", 3)
    fleet.stop()
    log = worker.log.read_text()
    assert "hush" not in log.lower()
    assert {"assigned"} <= {entry["event"] for entry in parse_lines(log)}


def test_a_redriven_status_joins_the_transfer_that_came_late(fleet, tmp_path):
    fleet.doria("config", "apply", velocity_pack(tmp_path, route="pacs.002.001.12"))
    fleet.spawn("all", "--status-wait=200ms")
    fleet.produce(status(1))
    fleet.read("dead-letters", 1)
    fleet.produce(transfer(1))
    assert redrive(fleet, "--dry-run") == [("unmatched", "redriven")]
    assert len(fleet.read("ingress")) == 2
    assert redrive(fleet) == [("unmatched", "redriven")]
    assert [each["transactionID"] for each in fleet.tail("evaluations", 1)] == ["s1"]


def test_a_record_is_redriven_once_as_it_was_and_not_for_ever(fleet):
    message = transfer(1, amount="much")
    body = message["FIToFICstmrCdtTrf"]
    body["CdtTrfTxInf"] = [body["CdtTrfTxInf"]] * 3
    fleet.start("ingest")
    fleet.produce(message, key="k", headers={"tenant": "north"})
    fleet.read("dead-letters", 3)

    assert redrive(fleet) == [("invalid", "redriven")]
    first, second = fleet.read("ingress", 2)
    assert (second.raw, second.key, second.headers) == (first.raw, b"k", {"tenant": b"north"})
    fleet.read("dead-letters", 6)
    assert redrive(fleet) == [("invalid", "known")] * 2
    assert redrive(fleet, "--again") == [("invalid", "known"), ("invalid", "redriven")]
    assert len(fleet.read("ingress")) == 3


def test_redrive_filters_and_names_what_it_cannot_send(fleet):
    fleet.start("ingest", "typology")
    fleet.produce(transfer(1, amount="much"), headers={"tenant": "north"})
    fleet.produce(b"junk")
    fleet.produce(b"junk", topic="rule-results")
    fleet.read("dead-letters", 3)
    invalid, malformed = ("invalid", "redriven"), ("malformed", "redriven")
    assert redrive(fleet, "--dry-run", status=1) == [("corrupt", "inner"), invalid, malformed]
    assert redrive(fleet, "--dry-run", "--code=malformed", "--from=1h") == [malformed]
    assert redrive(fleet, "--dry-run", "--tenant=north") == [invalid]
    assert redrive(fleet, "--dry-run", "--message=t1") == [invalid]
    assert redrive(fleet, "--until=1h") == []
    assert "unmatched" in fleet.doria("redrive", "--code=typo", status=2).stderr


def test_redrive_needs_whole_bytes_from_any_letter_of_the_record(fleet):
    fleet.start("ingest")
    fleet.produce(b"junk")
    (real,) = fleet.read("dead-letters", 1)
    header = real.raw[: len(SINGLE_OBJECT_MARKER) + FINGERPRINT_BYTES]
    for changes in (
        {"code": "invalid", "value": b""},
        {"code": "too-large", "value": b"ju", "offset": 77},
        {"code": "undeliverable", "topic": fleet.topic("alerts")},
    ):
        body = io.BytesIO()
        schemaless_writer(body, schemas()[header[-FINGERPRINT_BYTES:]], {**real.value, **changes})
        fleet.produce(header + body.getvalue(), topic="dead-letters")

    assert redrive(
        fleet, "--code=invalid", "--code=too-large", "--code=undeliverable", status=1
    ) == [
        ("invalid", "redriven"),
        ("too-large", "cut"),
        ("undeliverable", "undeliverable"),
    ]
    assert [each.raw for each in fleet.read("ingress")] == [b"junk", b"junk"]


def test_prune_keeps_history_unless_asked(running):
    running.send([transfer(1), transfer(2)])
    running.read("evaluations", 2)
    wait_until_older(running)
    assert prune(running, "--older-than=1d") == {"evaluations": 0, "documents": 0}
    planned = prune(running, "--older-than=1s", "--dry-run")
    assert planned["evaluations"] == count(running, "evaluations") == 2
    assert planned["documents"] == count(running, "document_blocks") > 0
    assert prune(running, "--older-than=1s") == planned
    assert count(running, "evaluations") == count(running, "document_blocks") == 0
    assert set(look(running)["prunedBefore"]) == {"evaluations", "documents"}

    running.send([transfer(1), transfer(3)])
    decisions = {each["transactionID"]: each["decision"] for each in running.tail("evaluations", 3)}
    assert decisions == {"t1": "PASS", "t2": "PASS", "t3": "ALERT"}
    assert len(running.read("evaluations")) == 3


def test_history_that_rules_read_goes_only_by_force_and_is_remembered(running, tmp_path):
    running.send([transfer(number) for number in range(2100)])
    running.read("evaluations", 2100)
    wait_until_older(running)
    refusal = running.doria("prune", "--older-than=1s", "--history", status=1)
    assert "reads back 1 day" in refusal.stderr
    assert count(running, "evaluations") == 2100
    assert prune(running, "--older-than=1d", "--history")["history"] == 0

    forced = running.doria("prune", "--older-than=1s", "--history", "--force")
    assert "is judged as new" in forced.stdout
    assert count(running, "messages") == 0
    assert running.sql("SELECT row_count FROM prunings WHERE kind = 'history'") == [
        {"row_count": 2100}
    ]
    assert codes(look(running)["notes"]) == ["history-pruned", "history-short"]
    backtest = running.doria("backtest", "--config", velocity_pack(tmp_path), "--from=2026-01-01")
    assert "has been pruned" in backtest.stdout


def test_prune_spares_waiting_statuses_and_payments_in_flight(running):
    running.send([status(9), transfer(1)])
    running.read("evaluations", 1)
    running.wait_until(lambda: count(running, "waiting_statuses"), "the status to wait")
    wait_until_older(running)
    assert prune(running, "--older-than=1s") == {"evaluations": 0, "documents": 0}

    running.stop(running.workers[ROLES.index("tadp")])
    running.send([transfer(9)])
    running.wait_until(lambda: not count(running, "waiting_statuses"), "the join")
    refusal = running.doria("prune", "--older-than=1s", "--wait=3s", status=1)
    assert "in flight" in refusal.stderr
    assert count(running, "evaluations") == 1


def test_a_retention_period_needs_its_unit(fleet):
    assert "needs a unit" in fleet.doria("prune", "--older-than=90", status=2).stderr
