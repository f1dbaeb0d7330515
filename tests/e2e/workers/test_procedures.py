"""The procedures of docs/operations.md, step by step."""

import json
from collections import Counter

from confluent_kafka import ConsumerGroupTopicPartitions, TopicPartition
from confluent_kafka.admin import AdminClient, NewPartitions

from harness.builders import transfer
from harness.waiting import WAIT_LIMIT_SECONDS

INPUTS = ("ingress", "rule-requests", "rule-results", "typology-results")
DEBTORS = 10


def payments(start, end):
    return [transfer(number, debtor=f"debtor-{number % DEBTORS}") for number in range(start, end)]


def drain_and_stop(fleet, sent):
    def lags():
        report = json.loads(fleet.doria("status", "--format=json", status=None).stdout)
        return [group["lag"] for group in report.get("groups", [])]

    fleet.read("evaluations", sent)
    fleet.wait_until(lambda: lags()[:1] == [0], "ingest to catch up")
    fleet.stop(*(each for each in fleet.workers if each.role == "ingest" and each.should_run))
    fleet.wait_until(lambda: lags() == [0] * 4, "the other roles to finish")
    fleet.stop()


def check_counts(fleet, total):
    rows = fleet.sql("SELECT message_id, value FROM rule_results WHERE rule = '901'")
    assert {row["message_id"]: row["value"] for row in rows} == {
        f"t{number}": number // DEBTORS + 1 for number in range(total)
    }
    assert fleet.sql("SELECT id FROM evaluations WHERE incomplete OR partial_history") == []


def test_adding_partitions_keeps_counts_exact(running):
    running.send(payments(0, 100))
    drain_and_stop(running, 100)
    running.send(payments(100, 150))

    admin = AdminClient({"bootstrap.servers": running.brokers})
    grown = admin.create_partitions([NewPartitions(running.topic(name), 5) for name in INPUTS])
    for result in grown.values():
        result.result(WAIT_LIMIT_SECONDS)
    running.wait_until(
        lambda: (
            running.doria("status", "--format=json", status=1).stdout.count('"partitions":5')
            == len(INPUTS)
        ),
        "the new partitions",
    )
    running.send(payments(150, 200))
    running.start("ingest", "rules", "rules", "typology", "tadp")
    running.send(payments(200, 300))

    assert len(running.read("evaluations", 300)) == 300
    check_counts(running, 300)
    requests = [each for each in running.read("rule-requests") if each.key]
    assert {each.partition for each in requests} & {3, 4}, "no account moved to a new partition"


def test_rereading_ingress_rebuilds_a_database_that_was_restored_to_an_earlier_point(running):
    tables = ("document_blocks", "messages", "holdings", "evaluations")
    running.send(payments(0, 30))
    running.read("evaluations", 30)
    for table in tables:
        running.sql(f"CREATE TABLE saved_{table} AS TABLE {table}")
    running.send(payments(30, 50))
    drain_and_stop(running, 50)
    for table in tables:
        running.sql(f"TRUNCATE {table}; INSERT INTO {table} TABLE saved_{table}")

    starts = [TopicPartition(running.topic("ingress"), number, 0) for number in range(3)]
    admin = AdminClient({"bootstrap.servers": running.brokers})
    group = ConsumerGroupTopicPartitions(running.topic("ingest"), starts)
    for result in admin.alter_consumer_group_offsets([group]).values():
        result.result(WAIT_LIMIT_SECONDS)
    running.start()
    running.send(payments(50, 60))

    copies = Counter(each.key for each in running.read("evaluations", 80))
    assert copies == {f"t{number}".encode(): 1 + (30 <= number < 50) for number in range(60)}
    check_counts(running, 60)
